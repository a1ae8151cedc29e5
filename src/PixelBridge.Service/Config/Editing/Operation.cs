using System.Text.Json;
using System.Text.RegularExpressions;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Editing;

/// <summary>One step of a JSON Patch (RFC 6902).</summary>
/// <param name="Path">The names in a JSON Pointer (RFC 6901).</param>
internal sealed partial record Operation(string Op, string[] Path, string[]? From, ConfigNode? Value)
{
    /// <summary>Enough to give a new address to every universe that a config may have.</summary>
    public const int Most = 5000;

    public static readonly string[] Ops = ["add", "remove", "replace", "move", "copy", "test"];

    /// <returns>Null when it is not a patch, and then <paramref name="problems"/> says why.</returns>
    public static Operation[]? ReadAll(string text, Problems problems)
    {
        if (ConfigParser.Parse(string.IsNullOrWhiteSpace(text) ? "null" : text, problems) is not { } list)
        {
            return null;
        }

        if (!list.IsList || list.Children.Count > Most)
        {
            problems.Error(
                list,
                $$"""A patch is a list of up to {{Most}} operations, such as [{"op": "replace", "path": "/outputs/0/pixels", "value": 50}]."""
            );
            return null;
        }

        var operations = list.Children.Select(node => Read(node, problems)).ToArray();
        return problems.ErrorCount == 0 ? operations : null;
    }

    public static string Pointer(IEnumerable<string> names) =>
        Words.Quote(string.Concat(names.Select(name => "/" + name.Replace("~", "~0").Replace("/", "~1"))), 80);

    private static Operation Read(ConfigNode node, Problems problems)
    {
        var members = Section.Unrepeated(node.IsObject ? node : node with { Children = [] }, problems).ToArray();
        var op = Member("op")?.Text ?? "";
        if (!Ops.Contains(op))
        {
            problems.Error(node, $"An operation is an object whose \"op\" is {Words.List(Ops, "or")}.");
            return new Operation(op, [], null, null);
        }

        if (op is "add" or "replace" or "test" && Member("value") is null)
        {
            problems.Error(node, $"\"{op}\" needs a \"value\".");
        }

        return new Operation(op, Names("path"), op is "move" or "copy" ? Names("from") : null, Member("value"));

        ConfigNode? Member(string key) => members.FirstOrDefault(member => member.Key.Equals(key, StringComparison.OrdinalIgnoreCase));

        string[] Names(string key)
        {
            if (Member(key) is { Kind: JsonTokenType.String } pointer && PointerSyntax().IsMatch(pointer.Text))
            {
                return [.. pointer.Text.Split('/').Skip(1).Select(name => name.Replace("~1", "/").Replace("~0", "~").Trim())];
            }

            problems.Error(
                Member(key) ?? node,
                $"\"{op}\" needs a \"{key}\" such as \"/outputs/0/pixels\", of up to 16 names. In a name, write ~ as ~0 and / as ~1."
            );
            return [];
        }
    }

    [GeneratedRegex(@"^(/(?>[^/~]+|~[01])*){0,16}\z")]
    private static partial Regex PointerSyntax();
}
