using System.Runtime.InteropServices;

namespace PixelBridge.Output.Boards;

/// <summary>A file's owner, group and mode. .NET has no way to read the first two.</summary>
/// <param name="HasAcl">Whether the file has an access control list, which may let in users whom the mode keeps out.</param>
internal sealed partial record Ownership(uint User, uint Group, int Mode, bool HasAcl)
{
    // These are sets of rights, with the bits that they have in one octal digit of a mode.
    public const int Read = 4;
    public const int ReadAndWrite = 6;

    private const int OwnerShift = 6;
    private const int GroupShift = 3;
    private const int OthersShift = 0;
    private const int PermissionBits = 0b111_111_111;

    /// <summary>The permissions as chmod takes them, such as "0660".</summary>
    public string OctalPermissions => Convert.ToString(Mode & PermissionBits, toBase: 8).PadLeft(4, '0');

    /// <returns>The file's ownership, or null if the file is missing or this process may not look at it.</returns>
    public static Ownership? Of(string path)
    {
        const int FromWorkingFolder = -100;
        const uint ModeUserAndGroup = 0x1A;
        if (Statx(FromWorkingFolder, path, flags: 0, ModeUserAndGroup, out var status) != 0)
        {
            return null;
        }

        var hasAcl = AttributeSize(path, "system.posix_acl_access", value: 0, size: 0) > 0;
        return new Ownership(status.User, status.Group, status.Mode, hasAcl);
    }

    public bool GroupMay(int rights) => Grants(GroupShift, rights);

    /// <summary>
    /// Whether the mode alone gives a user these rights, as it would for a process with no capabilities. Only one digit of the mode
    /// counts: the owner's for the owner, else the group's for a member of the group, and else that of the others.
    /// </summary>
    public bool Allows(Account account, int rights)
    {
        if (account.Id == User)
        {
            return Grants(OwnerShift, rights);
        }

        return account.Groups.Contains(Group) ? GroupMay(rights) : Grants(OthersShift, rights);
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint mask, out Status status);

    [LibraryImport("libc", EntryPoint = "getxattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint AttributeSize(string path, string name, nint value, nint size);

    private bool Grants(int digitShift, int rights) => ((Mode >> digitShift) & rights) == rights;

    /// <summary>The fields of the kernel's struct statx that are needed here.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Status
    {
        [FieldOffset(20)]
        public uint User;

        [FieldOffset(24)]
        public uint Group;

        [FieldOffset(28)]
        public ushort Mode;
    }
}
