using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using PixelBridge.Output;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Reading;

/// <summary>Turns a file, as any editor saves it, into text with plain line ends.</summary>
internal static partial class ConfigText
{
    private const char ByteOrderMark = '\uFEFF';
    private const char ControlZ = '\u001A';
    private const int WesternCodePage = 1252;

    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        var text = EncodingOf(bytes).GetString(bytes).TrimStart(ByteOrderMark);

        // Old editors end a file with Ctrl-Z, and a power cut can pad a file with zeros.
        text = text.TrimEnd('\0', ControlZ);
        return text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    /// <summary>
    /// Warns about the first line that is not valid Unicode. The bytes cannot tell one code page from another, so the way that such a
    /// line was read is always a guess.
    /// </summary>
    /// <param name="text">What <see cref="Decode"/> made of the bytes.</param>
    public static Problem? EncodingWarning(ReadOnlySpan<byte> bytes, string text)
    {
        var used = EncodingOf(bytes);
        var expected = used.IsSingleByte ? Encoding.UTF8 : used;
        if (IndexOfInvalidByte(bytes, expected) is not { } invalidAt)
        {
            return null;
        }

        var lines = text.Split('\n');
        var lineIndex = Math.Min(Decode(bytes[..invalidAt]).Count('\n'), lines.Length - 1);
        var word = Words.Quote(NonAsciiWord().Match(lines[lineIndex]).Value);
        var cause =
            $"A name may look wrong, because this line is not {expected.WebName.ToUpperInvariant()} and its encoding was guessed: "
            + $"read as {used.WebName.ToUpperInvariant()}, it has {word}.";
        return Problem.Warning(lineIndex + 1, path: "", new Trouble(cause, "Save it as UTF-8."));
    }

    /// <summary>
    /// Finds the encoding from the byte-order mark. JSON and XML start with an ASCII character, so where there is no mark, the zero
    /// bytes around that character show the encoding just as well.
    /// </summary>
    public static Encoding EncodingOf(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!,
        };

    private static int? IndexOfInvalidByte(ReadOnlySpan<byte> bytes, Encoding encoding)
    {
        var strict = Encoding.GetEncoding(encoding.CodePage, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        try
        {
            strict.GetCharCount(bytes);
            return null;
        }
        catch (DecoderFallbackException error)
        {
            return Math.Clamp(error.Index, 0, bytes.Length);
        }
    }

    [GeneratedRegex(@"[A-Za-z]{0,20}[^\x00-\x7F][^\x00-\x40]{0,20}")]
    private static partial Regex NonAsciiWord();
}
