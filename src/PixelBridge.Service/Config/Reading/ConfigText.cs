using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using PixelBridge.Output;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Reading;

/// <summary>Turns a file, as any editor saves it, into text with plain line ends.</summary>
internal static partial class ConfigText
{
    // Old editors end a file with Ctrl-Z, and a power cut can pad one with zeros.
    public static string Decode(ReadOnlySpan<byte> bytes) =>
        EncodingOf(bytes)
            .GetString(bytes)
            .TrimStart('\uFEFF')
            .TrimEnd('\0', '\u001A')
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');

    /// <summary>Bytes cannot tell one code page from another, so the first that is not Unicode is always pointed out.</summary>
    public static Problem? DoubtAbout(ReadOnlySpan<byte> bytes, string text)
    {
        var used = EncodingOf(bytes);
        var strict = Encoding.GetEncoding(
            (used.IsSingleByte ? Encoding.UTF8 : used).CodePage,
            EncoderFallback.ExceptionFallback,
            DecoderFallback.ExceptionFallback
        );
        try
        {
            strict.GetCharCount(bytes);
            return null;
        }
        catch (DecoderFallbackException error)
        {
            var lines = text.Split('\n');
            var line = Math.Min(Decode(bytes[..Math.Clamp(error.Index, 0, bytes.Length)]).Count('\n'), lines.Length - 1);
            var word = Words.Quote(ForeignWord().Match(lines[line]).Value);
            return Problem.Warning(
                line + 1,
                "",
                new Trouble(
                    $"A name may look wrong, because this line is not {strict.WebName.ToUpperInvariant()} and its encoding was guessed: "
                        + $"read as {used.WebName.ToUpperInvariant()}, it has {word}.",
                    "Save it as UTF-8."
                )
            );
        }
    }

    // JSON and XML start with an ASCII character, so where its zero bytes fall shows the width even without a byte-order mark.
    public static Encoding EncodingOf(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };

    [GeneratedRegex(@"[A-Za-z]{0,20}[^\x00-\x7F][^\x00-\x40]{0,20}")]
    private static partial Regex ForeignWord();
}
