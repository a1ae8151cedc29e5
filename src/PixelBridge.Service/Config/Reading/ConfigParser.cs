using System.Text;
using System.Text.Json;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Reading;

/// <summary>Reads JSON, with comments and trailing commas, into nodes that know their lines.</summary>
internal sealed class ConfigParser
{
    private const int DeepestNesting = 16;

    private static readonly JsonReaderOptions Options = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        MaxDepth = DeepestNesting,
    };

    private readonly byte[] _json;

    /// <summary>The line of the byte at <see cref="_countedUpTo"/>.</summary>
    private int _line = 1;
    private int _countedUpTo;

    private ConfigParser(string text) => _json = Encoding.UTF8.GetBytes(text);

    /// <returns>Null if the text is not JSON, and then <paramref name="problems"/> says why.</returns>
    public static ConfigNode? Parse(string text, Problems problems)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            problems.Error(new Problem(1, "", "The file is empty. 'pixelbridge init' writes one to start from.", ProblemCodes.NotJson));
            return null;
        }

        return new ConfigParser(text).ReadRoot(text, problems);
    }

    private ConfigNode? ReadRoot(string text, Problems problems)
    {
        var reader = new Utf8JsonReader(_json, Options);
        ConfigNode? root = null;
        try
        {
            if (!reader.Read())
            {
                // The text holds only comments.
                problems.Error(SyntaxError.AtEndOf(text).Explain());
                return null;
            }

            root = ReadValue(ref reader, LineOfToken(ref reader), path: "", key: "");

            // This throws if anything but comments follows the value.
            reader.Read();
            return root;
        }
        catch (JsonException error)
        {
            string? knownCure = null;
            if (root is not null)
            {
                knownCure = "The config has already ended before this. Remove what follows it, or the } that closes it too early.";
            }
            else if (reader.CurrentDepth >= DeepestNesting - 1)
            {
                knownCure = "Brackets are nested deeper than any setting needs. Remove the extra ones.";
            }

            problems.Error(SyntaxError.Of(error, text).Explain(knownCure));
            return null;
        }
        catch (InvalidOperationException)
        {
            // GetString throws this for an escape that is half of a surrogate pair.
            const string Message = "A \\u escape here is half of a pair. Write the character itself.";
            problems.Error(new Problem(_line, "", Message, ProblemCodes.NotJson));
            return null;
        }
    }

    /// <param name="line">The line to report the value at. For a member of an object, that is the line of its key.</param>
    private ConfigNode ReadValue(ref Utf8JsonReader reader, int line, string path, string key)
    {
        var kind = reader.TokenType;
        return kind switch
        {
            JsonTokenType.StartObject => new ConfigNode(kind, line, path, key, Text: "", ReadMembers(ref reader, path)),
            JsonTokenType.StartArray => new ConfigNode(kind, line, path, key, Text: "", ReadItems(ref reader, path)),
            JsonTokenType.String => new ConfigNode(kind, line, path, key, reader.GetString()!, Children: []),
            _ => new ConfigNode(kind, line, path, key, Encoding.UTF8.GetString(reader.ValueSpan), Children: []),
        };
    }

    private List<ConfigNode> ReadMembers(ref Utf8JsonReader reader, string path)
    {
        var members = new List<ConfigNode>();
        while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
        {
            var line = LineOfToken(ref reader);
            var key = reader.GetString()!;
            var printableKey = Words.Printable(key, Words.LongestQuote);
            var memberPath = path.Length == 0 ? printableKey : $"{path}.{printableKey}";
            reader.Read();
            members.Add(ReadValue(ref reader, line, memberPath, key.Trim()));
        }

        return members;
    }

    private List<ConfigNode> ReadItems(ref Utf8JsonReader reader, string path)
    {
        var items = new List<ConfigNode>();
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            items.Add(ReadValue(ref reader, LineOfToken(ref reader), $"{path}[{items.Count}]", key: ""));
        }

        return items;
    }

    private int LineOfToken(ref Utf8JsonReader reader)
    {
        var tokenStart = (int)reader.TokenStartIndex;
        _line += _json.AsSpan(_countedUpTo..tokenStart).Count((byte)'\n');
        _countedUpTo = tokenStart;
        return _line;
    }
}
