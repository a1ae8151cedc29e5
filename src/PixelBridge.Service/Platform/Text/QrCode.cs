using System.Text;
using QRCoder;

namespace PixelBridge.Service.Platform.Text;

/// <summary>Draws a QR code in a terminal. Each character holds two modules, one above the other, so the code fits in 24 lines.</summary>
internal static class QrCode
{
    // A terminal's theme may change the first 16 of the 256 colours, so these use the black and the white that come after them.
    private const string BlackOnWhite = "\e[38;5;16;48;5;231m";
    private const string WhiteOnBlack = "\e[38;5;231;48;5;16m";
    private const string ResetColors = "\e[0m";

    /// <param name="inColor">Without colour, the code is drawn for a terminal with light text on a dark ground.</param>
    public static IEnumerable<string> Lines(string text, bool inColor)
    {
        using var code = QRCodeGenerator.GenerateQrCode(text, QRCodeGenerator.ECCLevel.L);
        var rows = code.ModuleMatrix;
        var lines = new List<string>();
        for (var row = 0; row < rows.Count; row += 2)
        {
            var line = new StringBuilder();
            for (var column = 0; column < rows[row].Length; column++)
            {
                var upperIsDark = rows[row][column];
                var lowerIsDark = row + 1 < rows.Count && rows[row + 1][column];
                line.Append(inColor ? ColoredCell(upperIsDark, lowerIsDark) : PlainCell(upperIsDark, lowerIsDark));
            }

            if (inColor)
            {
                line.Append(ResetColors);
            }

            lines.Add(line.ToString());
        }

        return lines;
    }

    /// <summary>The upper module is drawn as the background, because a background also fills the space between lines.</summary>
    private static string ColoredCell(bool upperIsDark, bool lowerIsDark)
    {
        var colors = upperIsDark ? WhiteOnBlack : BlackOnWhite;
        var glyph = upperIsDark == lowerIsDark ? ' ' : '▄';
        return colors + glyph;
    }

    private static string PlainCell(bool upperIsDark, bool lowerIsDark) =>
        (upperIsDark, lowerIsDark) switch
        {
            (true, true) => " ",
            (true, false) => "▄",
            (false, true) => "▀",
            (false, false) => "█",
        };
}
