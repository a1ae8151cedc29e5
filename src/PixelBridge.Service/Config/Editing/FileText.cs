using System.Text;
using System.Text.RegularExpressions;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config.Editing;

/// <summary>
/// A file as text that turns back into the same bytes: its byte-order mark, line ends and padding stay in it.
/// A byte that its encoding cannot read stands as a lone surrogate, which no real text holds.
/// </summary>
internal static partial class FileText
{
    private const char Unreadable = '\uDC00';

    public static string Decode(ReadOnlySpan<byte> bytes, Encoding encoding)
    {
        if (Exactly(bytes, encoding) is { } whole)
        {
            return whole;
        }

        const int LongestCharacter = 4;
        var (text, unit) = (new StringBuilder(), encoding.GetByteCount(" "));
        while (!bytes.IsEmpty)
        {
            var (character, length) = ((string?)null, 0);
            while (character is null && length + unit <= Math.Min(LongestCharacter, bytes.Length))
            {
                length += unit;
                character = Exactly(bytes[..length], encoding);
            }

            length = character is null ? Math.Min(unit, bytes.Length) : length;
            text.Append(character ?? string.Concat(bytes[..length].ToArray().Select(value => (char)(Unreadable + value))));
            bytes = bytes[length..];
        }

        return text.ToString();
    }

    public static byte[] Encode(string text, Encoding encoding) =>
        [.. UnreadableByte().Split(text).SelectMany((part, index) => index % 2 == 0 ? encoding.GetBytes(part) : [(byte)part[0]])];

    /// <summary>A value's text as the config's reader sees it.</summary>
    public static ConfigNode? Read(string json) => ConfigParser.Parse(json.Replace('\r', '\n'), new Problems());

    private static string? Exactly(ReadOnlySpan<byte> bytes, Encoding encoding) =>
        encoding.GetString(bytes) is var text && bytes.SequenceEqual(encoding.GetBytes(text)) ? text : null;

    [GeneratedRegex(@"(?<![\uD800-\uDBFF])([\uDC00-\uDCFF])")]
    private static partial Regex UnreadableByte();
}
