using PixelBridge.Output.Chips;

namespace PixelBridge.Output.Colors;

/// <summary>One number for each colour that a pixel can have. C is the second white.</summary>
internal readonly record struct PerColor(double R, double G, double B, double W, double C)
{
    /// <param name="color">A colour, numbered as in <see cref="ColorOrder"/>.</param>
    public double this[int color] =>
        color switch
        {
            ColorOrder.Red => R,
            ColorOrder.Green => G,
            ColorOrder.Blue => B,
            ColorOrder.White => W,
            ColorOrder.SecondWhite => C,
            _ => throw new ArgumentOutOfRangeException(nameof(color)),
        };

    public static PerColor All(double value) => new(value, value, value, value, value);

    public PerColor Select(Func<double, double> change) => new(change(R), change(G), change(B), change(W), change(C));
}
