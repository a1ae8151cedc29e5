using System.Text;
using System.Text.RegularExpressions;

namespace PixelBridge.Service.Config.Editing;

/// <summary>
/// Turns a file into text that turns back into the same bytes. The byte-order mark, the line ends and any padding stay in the text.
/// A byte that the encoding cannot read becomes a lone low surrogate, which no real text holds: 0xE9 becomes U+DCE9.
/// </summary>
internal static partial class LosslessText
{
    private const char FirstLowSurrogate = '\uDC00';
    private const int MostBytesInCharacter = 4;

    public static string Decode(ReadOnlySpan<byte> bytes, Encoding encoding)
    {
        if (DecodeExactly(bytes, encoding) is { } wholeText)
        {
            return wholeText;
        }

        var text = new StringBuilder();
        while (!bytes.IsEmpty)
        {
            var bytesUsed = AppendFirstCharacter(bytes, encoding, text);
            bytes = bytes[bytesUsed..];
        }

        return text.ToString();
    }

    public static byte[] Encode(string text, Encoding encoding)
    {
        var bytes = new List<byte>();
        var position = 0;
        foreach (var escapedByte in EscapedByte().EnumerateMatches(text))
        {
            bytes.AddRange(encoding.GetBytes(text[position..escapedByte.Index]));
            bytes.Add((byte)(text[escapedByte.Index] - FirstLowSurrogate));
            position = escapedByte.Index + 1;
        }

        bytes.AddRange(encoding.GetBytes(text[position..]));
        return [.. bytes];
    }

    /// <summary>Appends the first character. If the bytes start with none, it appends the bytes of one code unit as surrogates.</summary>
    /// <returns>How many bytes were used.</returns>
    private static int AppendFirstCharacter(ReadOnlySpan<byte> bytes, Encoding encoding, StringBuilder text)
    {
        var codeUnitBytes = encoding.GetByteCount(" ");
        var longest = Math.Min(MostBytesInCharacter, bytes.Length);
        for (var length = codeUnitBytes; length <= longest; length += codeUnitBytes)
        {
            if (DecodeExactly(bytes[..length], encoding) is { } character)
            {
                text.Append(character);
                return length;
            }
        }

        var unreadable = bytes[..Math.Min(codeUnitBytes, bytes.Length)];
        foreach (var value in unreadable)
        {
            text.Append((char)(FirstLowSurrogate + value));
        }

        return unreadable.Length;
    }

    /// <returns>Null if the text would not encode to the same bytes again.</returns>
    private static string? DecodeExactly(ReadOnlySpan<byte> bytes, Encoding encoding)
    {
        var text = encoding.GetString(bytes);
        return bytes.SequenceEqual(encoding.GetBytes(text)) ? text : null;
    }

    /// <summary>Matches a low surrogate that stands for a byte. One that follows a high surrogate is half of a real character.</summary>
    [GeneratedRegex(@"(?<![\uD800-\uDBFF])[\uDC00-\uDCFF]")]
    private static partial Regex EscapedByte();
}
