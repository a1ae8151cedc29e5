using System.Text.Json;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Reading;

/// <summary>A JSON value that remembers where it stands in the file, which System.Text.Json's own documents do not.</summary>
/// <param name="Path">The keys that lead to it, such as "outputs[0].pixels".</param>
/// <param name="Key">Its name as it was written, if it is a member of an object. Otherwise this is empty.</param>
/// <param name="Text">The contents of a string, or the text of a number, true, false or null. An object or list has none.</param>
internal sealed record ConfigNode(JsonTokenType Kind, int Line, string Path, string Key, string Text, IReadOnlyList<ConfigNode> Children)
{
    public bool IsObject => Kind == JsonTokenType.StartObject;

    public bool IsList => Kind == JsonTokenType.StartArray;

    /// <summary>The text of a string, a number, true or false, with no space around it. Any other value has none.</summary>
    public string? Scalar => IsObject || IsList || Kind == JsonTokenType.Null ? null : Text.Trim();

    /// <summary>The value as a message quotes it.</summary>
    public string Description =>
        Kind switch
        {
            JsonTokenType.StartObject => "an object",
            JsonTokenType.StartArray => "a list",
            JsonTokenType.String => Words.Quote(Text),
            _ => Words.Printable(Text, Words.LongestQuote),
        };

    /// <summary>Whether this member has the given name. The letter case of keys never matters.</summary>
    public bool HasKey(string key) => Key.Equals(key, StringComparison.OrdinalIgnoreCase);
}
