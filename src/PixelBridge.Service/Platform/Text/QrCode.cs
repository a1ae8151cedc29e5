using QRCoder;

namespace PixelBridge.Service.Platform.Text;

/// <summary>A QR code for a terminal, two modules to a character so that it fits 24 lines.</summary>
internal static class QrCode
{
    // A theme may change the first 16 colours, but not these two of the 256.
    private const string BlackOnWhite = "\e[38;5;16;48;5;231m";
    private const string WhiteOnBlack = "\e[38;5;231;48;5;16m";

    /// <param name="inColor">Without colour it is drawn for light text on a dark ground.</param>
    public static IEnumerable<string> Lines(string text, bool inColor)
    {
        using var code = QRCodeGenerator.GenerateQrCode(text, QRCodeGenerator.ECCLevel.L);
        return
        [
            .. code
                .ModuleMatrix.Chunk(2)
                .Select(rows =>
                    string.Concat(Enumerable.Range(0, rows[0].Length).Select(x => Cell(rows[0][x], rows is [_, var lower] && lower[x])))
                    + (inColor ? "\e[0m" : "")
                ),
        ];

        // The upper module is the cell's background, which unlike a glyph also fills the space between lines.
        string Cell(bool upperIsDark, bool lowerIsDark) =>
            inColor
                ? (upperIsDark ? WhiteOnBlack : BlackOnWhite) + (upperIsDark == lowerIsDark ? ' ' : '▄')
                : (upperIsDark, lowerIsDark) switch
                {
                    (true, true) => " ",
                    (true, false) => "▄",
                    (false, true) => "▀",
                    (false, false) => "█",
                };
    }
}
