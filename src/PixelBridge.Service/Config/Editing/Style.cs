using System.Text;
using System.Text.Json;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Editing;

/// <summary>A file's habits, and new values written by them.</summary>
/// <param name="Step">One level of indentation.</param>
internal sealed record Style(Encoding Encoding, string NewLine, string Step, bool TrailingCommas)
{
    private const int LongestLine = 100;

    public static Style Of(string text, Encoding encoding, Syntax root)
    {
        var newLine =
            text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n"
            : text.Contains('\r') ? "\r"
            : "\n";
        var step = root.Entries.Select(entry => Gap.Indent(entry.Before)).FirstOrDefault(indent => indent is { Length: > 0 and <= 8 });
        return new Style(encoding, newLine, step ?? "  ", root.HasTrailingComma);
    }

    public string Label(string key) => $"{Quote(key)}: ";

    /// <param name="indent">That of the line where the value starts.</param>
    /// <param name="oneLine">Null to go by the value's size.</param>
    public string Write(ConfigNode value, string indent, bool? oneLine = null)
    {
        var line = OnOneLine(value);
        if (value.Children.Count == 0 || (!HasRows(value) && (oneLine ?? indent.Length + line.Length <= LongestLine)))
        {
            return line;
        }

        var inner = indent + Step;
        var entries = value.Children.Select(child => NewLine + inner + LabelIn(value, child) + Write(child, inner));
        return $"{line[0]}{string.Join(',', entries)}{(TrailingCommas ? "," : "")}{NewLine}{indent}{line[^1]}";
    }

    /// <summary>Outputs and segments are easiest to read one under another.</summary>
    private static bool HasRows(ConfigNode value) => value.Children.Any(child => (value.IsList && child.IsObject) || HasRows(child));

    private string LabelIn(ConfigNode parent, ConfigNode child) => parent.IsObject ? Label(child.Key) : "";

    private string OnOneLine(ConfigNode value)
    {
        var entries = string.Join(", ", value.Children.Select(child => LabelIn(value, child) + OnOneLine(child)));
        return value.Kind switch
        {
            JsonTokenType.StartObject => entries.Length == 0 ? "{}" : $"{{ {entries} }}",
            JsonTokenType.StartArray => $"[{entries}]",
            JsonTokenType.String => Quote(value.Text),
            _ => value.Text,
        };
    }

    /// <summary>Letters stay letters, where the file's encoding has them.</summary>
    private string Quote(string text) =>
        $"\"{string.Concat(text.Select(sign => sign is '"' or '\\' ? $"\\{sign}" : CanHold(sign) ? $"{sign}" : $"\\u{(int)sign:X4}"))}\"";

    private bool CanHold(char sign) =>
        Words.IsPrintable(sign) && (!Encoding.IsSingleByte || Encoding.GetString(Encoding.GetBytes([sign]))[0] == sign);
}
