using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config.Editing;

/// <summary>Reads JSON into a tree that keeps every character. It checks nothing, so <see cref="ConfigParser"/> must go first.</summary>
internal sealed class SyntaxParser
{
    private readonly string _json;
    private int _position;

    private SyntaxParser(string json) => _json = json;

    /// <param name="json">A text that <see cref="ConfigParser"/> has accepted.</param>
    /// <returns>An entry that holds the value, and all the text before and after it.</returns>
    public static SyntaxEntry Parse(string json)
    {
        var parser = new SyntaxParser(json);
        var first = parser.ReadToken();
        var value = parser.ReadValue(first.Text);
        return new SyntaxEntry(value) { LeadingTrivia = first.TriviaBefore, TrailingTrivia = json[parser._position..] };
    }

    /// <summary>Reads a value's text as the config's reader would, whatever its line ends are.</summary>
    /// <returns>Null if that reader refuses it.</returns>
    public static ConfigNode? ReadAsConfig(string json) => ConfigParser.Parse(json.Replace('\r', '\n'), new Problems());

    private Token ReadToken()
    {
        var match = Trivia.TriviaAndToken().Match(_json, _position);
        _position += match.Length;
        return new Token(match.Groups[1].Value, match.Groups[2].Value);
    }

    private SyntaxValue ReadValue(string firstToken)
    {
        var value = new SyntaxValue(firstToken);
        if (!value.IsObject && !value.IsList)
        {
            return value;
        }

        var token = ReadToken();
        var trivia = Trivia.SplitAtLineEnd(token.TriviaBefore);
        value.OpeningTrivia = trivia.Trailing;
        while (token.Text is not ("}" or "]"))
        {
            var entry = value.IsObject ? ReadMember(token.Text) : new SyntaxEntry(ReadValue(token.Text));
            entry.LeadingTrivia = trivia.Leading;
            value.Entries.Add(entry);

            token = ReadToken();
            value.HasTrailingComma = token.Text == ",";
            if (value.HasTrailingComma)
            {
                entry.TriviaBeforeComma = token.TriviaBefore;
                token = ReadToken();
            }

            trivia = Trivia.SplitAtLineEnd(token.TriviaBefore);
            entry.TrailingTrivia = trivia.Trailing;
        }

        value.ClosingTrivia = trivia.Leading;
        return value;
    }

    private SyntaxEntry ReadMember(string quotedKey)
    {
        var colon = ReadToken();
        var valueStart = ReadToken();
        return new SyntaxEntry(ReadValue(valueStart.Text))
        {
            Key = ReadAsConfig(quotedKey)!.Text.Trim(),
            Label = $"{quotedKey}{colon.TriviaBefore}:{valueStart.TriviaBefore}",
        };
    }

    private readonly record struct Token(string TriviaBefore, string Text);
}
