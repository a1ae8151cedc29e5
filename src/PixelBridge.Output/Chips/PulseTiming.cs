namespace PixelBridge.Output.Chips;

/// <summary>
/// A single-wire chip's timing at one speed, with the names that datasheets use. T0H and T1H are the high times of a 0 and a 1, and
/// T0L and T1L are the low times that follow them. For a chip that idles high, "high" means its pulse.
/// </summary>
internal sealed record PulseTiming(Window T0H, Window T1H, int ShortestBitNs, int ResetUs)
{
    /// <summary>This is the strictest figure in the catalogue: a TM1812 takes a low of 8 µs as a reset.</summary>
    public const int UsualLongestPauseNs = 8000;

    /// <summary>The shortest low that any datasheet allows. It is used for chips whose datasheets give no low times.</summary>
    public const int UsualShortestLowNs = 200;

    /// <summary>A low that is longer than this, but shorter than the reset, may or may not make the chip latch.</summary>
    public int LongestPauseNs { get; init; } = UsualLongestPauseNs;

    public Window T0L { get; init; } = AtLeast(UsualShortestLowNs);

    public Window T1L { get; init; } = AtLeast(UsualShortestLowNs);

    public static Window AtLeast(int ns) => new(ns, UsualLongestPauseNs);

    /// <summary>A bit may be 4 % shorter than nominal: the TM18xx refresh tables count 1200 ns for a 1250 ns bit.</summary>
    public static int ShortestBit(int nominalNs) => (int)Math.Ceiling(nominalNs * 96 / 100.0);

    /// <summary>Makes the timing of a chip whose 0 is low for as long as its 1 is high, and the other way round.</summary>
    public static PulseTiming Mirrored(int t0h, int t1h, int tolerance, int resetUs) =>
        new(Window.Around(t0h, tolerance), Window.Around(t1h, tolerance), ShortestBit(t0h + t1h), resetUs)
        {
            T0L = Window.Around(t1h, tolerance),
            T1L = Window.Around(t0h, tolerance),
        };
}
