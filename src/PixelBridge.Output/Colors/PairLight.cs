using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PixelBridge.Output.Chips;
using static System.Runtime.Intrinsics.Vector128;

namespace PixelBridge.Output.Colors;

/// <summary>The light of two pixels after gamma, from 0 to 1. Each vector holds one colour, with a lane for each pixel.</summary>
internal readonly record struct PairLight(
    Vector128<double> R,
    Vector128<double> G,
    Vector128<double> B,
    Vector128<double> W,
    Vector128<double> C
)
{
    public Vector128<double> this[int color] =>
        color switch
        {
            ColorOrder.Red => R,
            ColorOrder.Green => G,
            ColorOrder.Blue => B,
            ColorOrder.White => W,
            _ => C,
        };

    /// <summary>
    /// Converts light that was sent with one number of colours for LEDs of another number. White is moved after gamma, where light
    /// adds up, so that a pastel keeps its hue. The colours that were not sent must be 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PairLight MixWhite(PairLight light, int colorsSent, int colorsShown)
    {
        if (colorsSent == colorsShown)
        {
            return light;
        }

        var full = Vector128<double>.One;
        var red = light.R;
        var green = light.G;
        var blue = light.B;
        var white = colorsSent == 5 ? MinNative(full, light.W + light.C) : light.W;
        if (colorsShown == 1)
        {
            // A single LED shows the white and the brightest colour together.
            var brightest = MaxNative(red, MaxNative(green, blue));
            white = MinNative(full, white + brightest);
        }
        else if (colorsShown == 3)
        {
            // There is no white LED, so all three colours make the white.
            red = MinNative(full, red + white);
            green = MinNative(full, green + white);
            blue = MinNative(full, blue + white);
        }
        else if (colorsSent == 3)
        {
            // No white was sent, so the white LED takes over what the three colours have in common.
            white = MinNative(red, MinNative(green, blue));
            red -= white;
            green -= white;
            blue -= white;
        }

        return new PairLight(red, green, blue, white, Vector128<double>.Zero);
    }
}
