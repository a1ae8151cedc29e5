namespace PixelBridge.Output.Mapping;

/// <summary>
/// The channels that a console sends for a pixel. Their order is always R, G, B, W, C. At 16 bits the coarse byte comes first.
/// </summary>
internal enum InputFormat
{
    Rgb,
    Rgbw,
    Rgb16,
    Rgbw16,
    W,
    Rgbwc,
}

internal static class InputFormats
{
    public static int Colors(this InputFormat format) =>
        format switch
        {
            InputFormat.W => 1,
            InputFormat.Rgb or InputFormat.Rgb16 => 3,
            InputFormat.Rgbwc => 5,
            _ => 4,
        };

    /// <summary>The 8-bit format with this many colours.</summary>
    public static InputFormat For(int colors) =>
        Enum.GetValues<InputFormat>().First(format => format.Colors() == colors && !format.IsWide());

    /// <summary>Whether each colour takes two channels.</summary>
    public static bool IsWide(this InputFormat format) => format is InputFormat.Rgb16 or InputFormat.Rgbw16;

    public static int Channels(this InputFormat format) => format.Colors() * (format.IsWide() ? 2 : 1);
}
