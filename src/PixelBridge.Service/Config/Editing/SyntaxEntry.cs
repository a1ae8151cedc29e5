namespace PixelBridge.Service.Config.Editing;

/// <summary>
/// A member of an object, or an item of a list. Its text is the leading trivia, the label, the value, the trivia before the comma,
/// the comma if it needs one, and the trailing trivia.
/// </summary>
internal sealed class SyntaxEntry(SyntaxValue value)
{
    /// <summary>A member's name, as the config's reader takes it.</summary>
    public string Key { get; init; } = "";

    /// <summary>The trivia before the entry, including any comments on the lines above it.</summary>
    public string LeadingTrivia { get; set; } = "";

    /// <summary>A member's name as it was typed, with the colon and all else up to its value. An item of a list has none.</summary>
    public string Label { get; init; } = "";

    public SyntaxValue Value { get; set; } = value;

    public string TriviaBeforeComma { get; set; } = "";

    /// <summary>The trivia on the rest of the entry's last line.</summary>
    public string TrailingTrivia { get; set; } = "";

    public bool HasKey(string key) => Key.Equals(key, StringComparison.OrdinalIgnoreCase);

    /// <summary>Prints the whole text. Call it on the entry that <see cref="SyntaxParser.Parse"/> returned.</summary>
    public string PrintAsFile(string newLine) => LeadingTrivia + Value.Print(newLine) + TrailingTrivia;
}
