using System.Text;
using System.Text.Json;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Reading;

/// <summary>Reads JSON with comments and trailing commas into nodes with line numbers.</summary>
internal sealed class ConfigParser
{
    private const int DeepestNesting = 16;
    private const string NeedsQuotes =
        "Keys and words need double quotes, a colon comes between key and value, and true and false are in lower case.";

    private readonly byte[] _json;
    private int _line = 1;
    private int _counted;

    private ConfigParser(string text) => _json = Encoding.UTF8.GetBytes(text);

    public static ConfigNode? Parse(string text, Problems problems)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            problems.Error(new Problem(1, "", "The file is empty. 'pixelbridge init' writes one to start from."));
            return null;
        }

        var parser = new ConfigParser(text);
        var reader = new Utf8JsonReader(
            parser._json,
            new JsonReaderOptions
            {
                CommentHandling = JsonCommentHandling.Skip,
                AllowTrailingCommas = true,
                MaxDepth = DeepestNesting,
            }
        );
        ConfigNode? root = null;
        try
        {
            if (!reader.Read())
            {
                throw new JsonException(null, null, text.Count('\n'), int.MaxValue);
            }

            root = parser.ReadValue(ref reader, "", "");
            reader.Read(); // Throws if anything but comments follows.
            return root;
        }
        catch (JsonException error)
        {
            problems.Error(
                Explain(
                    text.Split('\n'),
                    error,
                    root is not null
                            ? "The config has already ended before this. Remove what follows it, or the } that closes it too early."
                        : reader.CurrentDepth >= DeepestNesting - 1
                            ? "Brackets are nested deeper than any setting needs. Remove the extra ones."
                        : null
                )
            );
        }
        catch (InvalidOperationException)
        {
            problems.Error(new Problem(parser._line, "", "A \\u escape here is half of a pair. Write the character itself."));
        }

        return null;
    }

    private static Problem Explain(string[] lines, JsonException error, string? knownCure)
    {
        var index = (int)Math.Min(error.LineNumber ?? 0, lines.Length - 1);
        var bytes = Encoding.UTF8.GetBytes(lines[index]);
        var column = (int)Math.Min(error.BytePositionInLine ?? 0, bytes.Length);
        var (before, rest) = (Encoding.UTF8.GetString(bytes, 0, column), Encoding.UTF8.GetString(bytes.AsSpan(column)));

        // The reader stops inside a bare word: it takes the t of tm1809 for the start of true, and the 2000 of 2000mA for a number.
        var word =
            before.Count('"') % 2 == 0
                ? string.Concat(before.Reverse().TakeWhile(sign => char.IsAsciiLetterOrDigit(sign) || sign == '.').Reverse())
                : "";
        var isBare =
            word is [>= 'a' and <= 'z', ..] && (word is not ("true" or "false" or "null") || char.IsLetterOrDigit(rest.FirstOrDefault()));
        var previous = string.Concat(lines[..index].Append(before)).TrimEnd();
        var cure =
            knownCure
            ?? rest.FirstOrDefault() switch
            {
                _ when rest.Length == 0 && lines[(index + 1)..].All(string.IsNullOrWhiteSpace) =>
                    "The file ends too early: a closing }, ] or \" is missing, or it was cut off while being saved.",
                _ when isBare => NeedsQuotes,
                '\0' when rest.Length == 0 => "The line ends inside quotes. Add the closing \".",
                '“' or '”' or '„' or '‘' or '’' => "These are curly quotes, as a word processor makes them. Use straight ones: \".",
                '\'' => "Use double quotes (\"), not single ones.",
                '#' or ';' => "A comment starts with //, and a colour needs quotes around it.",
                '`' => "These backticks were copied along with the config. Remove this line.",
                (> '\u007F' or < '\t' or '\e') and var odd when !char.IsLetter(odd) =>
                    $"There is a special character here (U+{(int)odd:X4}), perhaps an invisible one from pasting. Type this part again.",
                _ when previous.EndsWith('\\') => "A backslash in quotes must be doubled. Device paths use /.",
                '}' or ']' => "This bracket closes nothing, or a value is missing before it. Check that the brackets pair up.",
                ',' => "There is a comma too many, or a value is missing before it.",
                >= '0' and <= '9' when previous.EndsWith(',') =>
                    "A key in quotes belongs here. If this is part of a number, write it as 2.2 or 1000, with no comma.",
                >= '0' and <= '9' when before.EndsWith('0') => "A number may not start with 0.",
                '"' or '{' or '[' or (>= '0' and <= '9') =>
                    "A comma or a colon is missing before this, perhaps at the end of the line above.",
                _ => NeedsQuotes,
            };
        var where = rest.Length == 0 && !isBare ? "" : $" at {Words.Quote((word + rest).Trim(' ', '\t'), 24)}";
        return new Problem(index + 1, "", $"This cannot be read as JSON{where}. {cure}");
    }

    private ConfigNode ReadValue(ref Utf8JsonReader reader, string path, string key)
    {
        var (kind, line) = (reader.TokenType, key.Length > 0 ? _line : LineOf(ref reader));
        if (kind is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
        {
            return new ConfigNode(
                kind,
                line,
                path,
                key,
                kind == JsonTokenType.String ? reader.GetString()! : Encoding.UTF8.GetString(reader.ValueSpan),
                []
            );
        }

        var children = new List<ConfigNode>();
        while (reader.Read() && reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            if (kind == JsonTokenType.StartArray)
            {
                children.Add(ReadValue(ref reader, $"{path}[{children.Count}]", ""));
                continue;
            }

            LineOf(ref reader);
            var name = reader.GetString()!;
            reader.Read();
            children.Add(ReadValue(ref reader, $"{path}{(path.Length > 0 ? "." : "")}{Words.Printable(name, 40)}", name.Trim()));
        }

        return new ConfigNode(kind, line, path, key, "", children);
    }

    private int LineOf(ref Utf8JsonReader reader)
    {
        _line += _json.AsSpan(_counted..(int)reader.TokenStartIndex).Count((byte)'\n');
        _counted = (int)reader.TokenStartIndex;
        return _line;
    }
}
