using System.Text.Json;
using System.Text.RegularExpressions;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Editing;

/// <summary>One step of a JSON Patch (RFC 6902).</summary>
/// <param name="Path">The names in a JSON Pointer (RFC 6901). For "/outputs/0" they are "outputs" and "0".</param>
/// <param name="From">The source of a move or a copy. The other operations have none.</param>
/// <param name="Value">The value of an add, a replace or a test. The other operations need none.</param>
internal sealed partial record JsonPatchOperation(string Op, string[] Path, string[]? From, ConfigNode? Value)
{
    /// <summary>This many operations are enough to give a new address to every universe that a config may have.</summary>
    public const int MostInOneRequest = 5000;

    public static readonly string[] Ops = ["add", "remove", "replace", "move", "copy", "test"];

    private const int LongestQuotedPath = 80;

    /// <returns>Null when the text is not a JSON Patch, and then <paramref name="problems"/> says why.</returns>
    public static JsonPatchOperation[]? ReadAll(string text, Problems problems)
    {
        // The parser would call an empty text an empty config file. Read as null, it gets the message below.
        var list = ConfigParser.Parse(string.IsNullOrWhiteSpace(text) ? "null" : text, problems);
        if (list is null)
        {
            return null;
        }

        if (!list.IsList || list.Children.Count > MostInOneRequest)
        {
            const string Example = """[{"op": "replace", "path": "/outputs/0/pixels", "value": 50}]""";
            problems.Error(list, $"A patch is a list of up to {MostInOneRequest} operations, such as {Example}.");
            return null;
        }

        var operations = new List<JsonPatchOperation>();
        foreach (var node in list.Children)
        {
            if (Read(node, problems) is { } operation)
            {
                operations.Add(operation);
            }
        }

        return problems.ErrorCount == 0 ? [.. operations] : null;
    }

    /// <summary>Writes a path as a JSON Pointer in quotes, for a message.</summary>
    public static string QuotePath(IEnumerable<string> names)
    {
        var pointer = string.Concat(names.Select(name => "/" + Escape(name)));
        return Words.Quote(pointer, LongestQuotedPath);
    }

    private static JsonPatchOperation? Read(ConfigNode node, Problems problems)
    {
        ConfigNode[] members = node.IsObject ? [.. Section.DistinctMembers(node, problems)] : [];
        var op = Member("op")?.Text;
        if (op is null || !Ops.Contains(op))
        {
            problems.Error(node, $"An operation is an object whose \"op\" is {Words.List(Ops, "or")}.");
            return null;
        }

        var value = Member("value");
        if (value is null && op is "add" or "replace" or "test")
        {
            problems.Error(node, $"\"{op}\" needs a \"value\".");
        }

        var path = ReadPath("path");
        var from = op is "move" or "copy" ? ReadPath("from") : null;
        return new JsonPatchOperation(op, path, from, value);

        ConfigNode? Member(string key) => members.FirstOrDefault(member => member.HasKey(key));

        string[] ReadPath(string key)
        {
            var pointer = Member(key);
            if (pointer is { Kind: JsonTokenType.String } && JsonPointer().IsMatch(pointer.Text))
            {
                return [.. pointer.Text.Split('/').Skip(1).Select(name => Unescape(name).Trim())];
            }

            problems.Error(
                pointer ?? node,
                $"\"{op}\" needs a \"{key}\" such as \"/outputs/0/pixels\", of up to 16 names. In a name, write ~ as ~0 and / as ~1."
            );
            return [];
        }
    }

    private static string Escape(string name) => name.Replace("~", "~0").Replace("/", "~1");

    private static string Unescape(string name) => name.Replace("~1", "/").Replace("~0", "~");

    [GeneratedRegex(@"^(/(?>[^/~]+|~[01])*){0,16}\z")]
    private static partial Regex JsonPointer();
}
