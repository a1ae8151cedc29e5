using System.Globalization;
using System.Runtime.InteropServices;

namespace PixelBridge.Output.Boards;

/// <summary>A user, with the groups that a process would have if it were started as that user now.</summary>
internal sealed partial record Account(string Name, uint Id, IReadOnlyList<uint> Groups)
{
    private const string UsersFile = "/etc/passwd";
    private const string GroupsFile = "/etc/group";

    // A line of /etc/passwd starts with name:password:id:group, and a line of /etc/group is name:password:id:members.
    private const int NameField = 0;
    private const int IdField = 2;
    private const int PrimaryGroupField = 3;
    private const int MembersField = 3;
    private const int FewestFields = 4;

    /// <summary>Linux gives this ID to no user and no group.</summary>
    private const uint InvalidId = uint.MaxValue;

    public static Account OfThisProcess(SystemFiles files) =>
        Named(Environment.UserName, files) ?? new Account(Environment.UserName, EffectiveUserId(), []);

    /// <returns>The account, or null if /etc/passwd has no such user.</returns>
    public static Account? Named(string name, SystemFiles files)
    {
        var user = ReadTable(files, UsersFile).FirstOrDefault(fields => fields[NameField] == name);
        if (user is null)
        {
            return null;
        }

        var otherGroups = ReadTable(files, GroupsFile)
            .Where(fields => fields[MembersField].Split(',').Contains(name))
            .Select(fields => ParseId(fields[IdField]));
        return new Account(name, ParseId(user[IdField]), [ParseId(user[PrimaryGroupField]), .. otherGroups]);
    }

    /// <returns>The name, or null if /etc/group has no such group.</returns>
    public static string? GroupName(uint id, SystemFiles files)
    {
        var group = ReadTable(files, GroupsFile).FirstOrDefault(fields => ParseId(fields[IdField]) == id);
        return group?[NameField];
    }

    private static IEnumerable<string[]> ReadTable(SystemFiles files, string path)
    {
        var lines = (files.Read(path) ?? "").Split('\n');
        return lines.Select(line => line.Split(':')).Where(fields => fields.Length >= FewestFields);
    }

    private static uint ParseId(string text) => uint.TryParse(text, CultureInfo.InvariantCulture, out var id) ? id : InvalidId;

    [LibraryImport("libc", EntryPoint = "geteuid")]
    private static partial uint EffectiveUserId();
}
