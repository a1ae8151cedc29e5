using System.Text;
using System.Text.Json;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Editing;

/// <summary>How a new object or list is spread over lines.</summary>
internal enum ValueLayout
{
    /// <summary>It goes on one line if it fits.</summary>
    BySize,
    OneLine,
    SeveralLines,
}

/// <summary>The way that a config file is written. It writes new values in the same way.</summary>
/// <param name="IndentStep">One level of indentation.</param>
internal sealed record FileStyle(Encoding Encoding, string NewLine, string IndentStep, bool UsesTrailingCommas)
{
    private const int LongestLine = 100;
    private const int LongestIndentStep = 8;
    private const string UsualIndentStep = "  ";

    public static FileStyle Of(string text, Encoding encoding, SyntaxValue root)
    {
        var indents = root.Entries.Select(entry => Trivia.LastIndent(entry.LeadingTrivia));
        var step = indents.FirstOrDefault(indent => indent is { Length: > 0 and <= LongestIndentStep });
        return new FileStyle(encoding, NewLineOf(text), step ?? UsualIndentStep, root.HasTrailingComma);
    }

    /// <summary>Writes what comes before a member's value, such as <c>"pixels": </c>.</summary>
    public string Label(string key) => $"{Quote(key)}: ";

    /// <param name="indent">The indentation of the line on which the value starts.</param>
    /// <param name="layout">The wanted layout. A value that has a list of objects in it always takes several lines.</param>
    public string Write(ConfigNode value, string indent, ValueLayout layout = ValueLayout.BySize)
    {
        var oneLine = WriteOnOneLine(value);
        var fits = indent.Length + oneLine.Length <= LongestLine;
        var wantsOneLine = layout == ValueLayout.OneLine || (layout == ValueLayout.BySize && fits);
        if (value.Children.Count == 0 || (wantsOneLine && !HasListOfObjects(value)))
        {
            return oneLine;
        }

        var innerIndent = indent + IndentStep;
        var lines = value.Children.Select(child => NewLine + innerIndent + LabelIn(value, child) + Write(child, innerIndent));
        var trailingComma = UsesTrailingCommas ? "," : "";
        var inside = string.Join(',', lines) + trailingComma + NewLine + indent;
        return value.IsObject ? $"{{{inside}}}" : $"[{inside}]";
    }

    private static string NewLineOf(string text)
    {
        if (text.Contains("\r\n", StringComparison.Ordinal))
        {
            return "\r\n";
        }

        return text.Contains('\r') ? "\r" : "\n";
    }

    /// <summary>Such a list holds outputs or segments, which are easiest to read one under another.</summary>
    private static bool HasListOfObjects(ConfigNode value) =>
        value.Children.Any(child => (value.IsList && child.IsObject) || HasListOfObjects(child));

    private string LabelIn(ConfigNode parent, ConfigNode child) => parent.IsObject ? Label(child.Key) : "";

    private string WriteOnOneLine(ConfigNode value)
    {
        var entries = string.Join(", ", value.Children.Select(child => LabelIn(value, child) + WriteOnOneLine(child)));
        return value.Kind switch
        {
            JsonTokenType.StartObject => entries.Length == 0 ? "{}" : $"{{ {entries} }}",
            JsonTokenType.StartArray => $"[{entries}]",
            JsonTokenType.String => Quote(value.Text),
            _ => value.Text,
        };
    }

    private string Quote(string text) => $"\"{string.Concat(text.Select(Escape))}\"";

    /// <summary>A letter such as é is written as itself if the file's encoding has it.</summary>
    private string Escape(char character)
    {
        if (character is '"' or '\\')
        {
            return $"\\{character}";
        }

        return Words.IsPrintable(character) && EncodingHas(character) ? $"{character}" : $"\\u{(int)character:X4}";
    }

    private bool EncodingHas(char character) =>
        !Encoding.IsSingleByte || Encoding.GetString(Encoding.GetBytes([character]))[0] == character;
}
