using System.Buffers;

namespace PixelBridge.Output.Colors;

/// <summary>A colour as a console would send it, before gamma and brightness. C is a second white.</summary>
internal readonly record struct Rgbw(byte R, byte G, byte B, byte W = 0, byte C = 0)
{
    private const int MostColors = 5;

    public static Rgbw White => new(255, 255, 255);

    /// <summary>How many channels are needed to send this colour. Whites that are 0 at the end are left out.</summary>
    public int Colors
    {
        get
        {
            if (C != 0)
            {
                return 5;
            }

            return W != 0 ? 4 : 3;
        }
    }

    /// <summary>Reads #rrggbb, #rrggbbww or #rrggbbwwcc. The # may be left out.</summary>
    public static Rgbw? Parse(string text)
    {
        var digits = text.AsSpan().Trim();
        if (digits.StartsWith('#'))
        {
            digits = digits[1..];
        }

        var values = new byte[MostColors];
        if (digits.Length is not (6 or 8 or 10) || Convert.FromHexString(digits, values, out _, out _) != OperationStatus.Done)
        {
            return null;
        }

        return new Rgbw(values[0], values[1], values[2], values[3], values[4]);
    }

    /// <summary>Makes a fully saturated colour.</summary>
    /// <param name="turns">The place on the colour wheel. Red is at 0, green at one third, blue at two thirds, and red again at 1.</param>
    public static Rgbw FromHue(double turns)
    {
        var sixths = (turns - Math.Floor(turns)) * 6;
        var red = Math.Abs(sixths - 3) - 1;
        var green = 2 - Math.Abs(sixths - 2);
        var blue = 2 - Math.Abs(sixths - 4);
        return new Rgbw(ToChannel(red), ToChannel(green), ToChannel(blue));
    }

    public override string ToString()
    {
        byte[] values = [R, G, B, W, C];
        return $"#{Convert.ToHexStringLower(values, 0, Colors)}";
    }

    private static byte ToChannel(double fraction) => (byte)Math.Round(byte.MaxValue * Math.Clamp(fraction, 0, 1));
}
