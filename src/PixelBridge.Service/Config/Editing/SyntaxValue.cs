using System.Text;

namespace PixelBridge.Service.Config.Editing;

/// <summary>A JSON value with every character that was typed in it, so that it prints exactly as it was read.</summary>
/// <param name="token">The whole text of a string, a number, true, false or null. For an object or list, its opening bracket.</param>
internal sealed class SyntaxValue(string token)
{
    public bool IsObject => token == "{";

    public bool IsList => token == "[";

    /// <summary>The trivia on the rest of the opening bracket's line.</summary>
    public string OpeningTrivia { get; set; } = "";

    public List<SyntaxEntry> Entries { get; } = [];

    public bool HasTrailingComma { get; set; }

    /// <summary>The trivia before the closing bracket.</summary>
    public string ClosingTrivia { get; set; } = "";

    /// <summary>Whether the first entry, or the closing bracket if there is none, is on the opening bracket's line.</summary>
    public bool IsOnOneLine => !Trivia.StartsWithLineEnd(Entries.FirstOrDefault()?.LeadingTrivia ?? ClosingTrivia);

    /// <param name="newLine">It is added after a // comment whose own line end went with a removed entry.</param>
    public string Print(string newLine)
    {
        var text = new StringBuilder();
        AppendTo(text, newLine);
        return text.ToString();
    }

    private static void AppendTrivia(StringBuilder text, string trailing, string leading, string newLine)
    {
        text.Append(trailing);
        if (!Trivia.StartsWithLineEnd(leading) && Trivia.EndsInLineComment(trailing))
        {
            text.Append(newLine);
        }

        text.Append(leading);
    }

    private void AppendTo(StringBuilder text, string newLine)
    {
        text.Append(token);
        if (!IsObject && !IsList)
        {
            return;
        }

        var trailing = OpeningTrivia;
        foreach (var entry in Entries)
        {
            AppendTrivia(text, trailing, entry.LeadingTrivia, newLine);
            text.Append(entry.Label);
            entry.Value.AppendTo(text, newLine);
            text.Append(entry.TriviaBeforeComma);
            if (HasTrailingComma || entry != Entries[^1])
            {
                text.Append(',');
            }

            trailing = entry.TrailingTrivia;
        }

        AppendTrivia(text, trailing, ClosingTrivia, newLine);
        text.Append(IsObject ? '}' : ']');
    }
}
