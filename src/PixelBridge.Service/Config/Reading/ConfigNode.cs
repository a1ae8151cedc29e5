using System.Text.Json;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Reading;

/// <summary>A JSON value that remembers where it stands, which System.Text.Json's own documents do not.</summary>
/// <param name="Key">Its name as written, if it is a member of an object.</param>
internal sealed record ConfigNode(JsonTokenType Kind, int Line, string Path, string Key, string Text, IReadOnlyList<ConfigNode> Children)
{
    public bool IsObject => Kind == JsonTokenType.StartObject;

    public bool IsList => Kind == JsonTokenType.StartArray;

    /// <summary>The text of a string, number or truth value, without space around it.</summary>
    public string? Scalar => IsObject || IsList || Kind == JsonTokenType.Null ? null : Text.Trim();

    /// <summary>The value as a message quotes it.</summary>
    public string Shown =>
        IsObject ? "an object"
        : IsList ? "a list"
        : Kind == JsonTokenType.String ? Words.Quote(Text)
        : Words.Printable(Text, 40);
}
