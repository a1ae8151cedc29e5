namespace PixelBridge.Output.Chips;

/// <summary>The shortest and the longest that a datasheet allows a pulse to be, in nanoseconds.</summary>
internal readonly record struct Window(int Min, int Max)
{
    public static Window Around(int typical, int tolerance) => new(typical - tolerance, typical + tolerance);

    /// <summary>Rounds a time to picoseconds, so that a floating-point error cannot put a time that equals a limit outside it.</summary>
    public static double RoundNs(double ns) => Math.Round(ns, 3);

    /// <summary>The distance from a time to the nearer limit. It is negative if the time is outside the window.</summary>
    public double Margin(double ns) => RoundNs(Math.Min(ns - Min, Max - ns));

    public bool Contains(double ns) => Margin(ns) >= 0;

    public override string ToString() => $"{Min}-{Max}";
}
