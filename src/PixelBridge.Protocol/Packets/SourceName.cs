using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace PixelBridge.Protocol.Packets;

/// <summary>An sACN source name. It is kept as bytes, so that a sender which keeps changing it causes no allocation.</summary>
[InlineArray(Size)]
internal struct SourceName
{
    private const int Size = 64;
    private const char Replacement = '\uFFFD';

    private byte _first;

    public static SourceName From(ReadOnlySpan<byte> field)
    {
        var name = default(SourceName);
        field[..Math.Min(field.Length, Size)].CopyTo(name);
        return name;
    }

    /// <summary>Gives the name up to its first NUL. Characters that could steer a terminal or reorder a line are replaced.</summary>
    public override readonly string ToString()
    {
        ReadOnlySpan<byte> bytes = this;
        var end = bytes.IndexOf((byte)0);
        var text = Encoding.UTF8.GetString(end < 0 ? bytes : bytes[..end]);
        return string.Concat(text.Select(character => IsUnsafe(character) ? Replacement : character)).Trim();
    }

    private static bool IsUnsafe(char character) =>
        char.GetUnicodeCategory(character)
            is UnicodeCategory.Control
                or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator
                or UnicodeCategory.ParagraphSeparator;
}
