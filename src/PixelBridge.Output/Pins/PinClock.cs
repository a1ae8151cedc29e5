using PixelBridge.Output.Chips;

namespace PixelBridge.Output.Pins;

/// <summary>
/// The clock in whose ticks the pulses on the pins are counted. Its divider may have a fraction. Edges can only fall on ticks of the
/// source, so a fraction makes the same pulse sometimes a little shorter and sometimes a little longer.
/// </summary>
internal readonly record struct PinClock(int SourceHz, double Divider)
{
    public double Hz => SourceHz / Divider;

    /// <summary>How long this many ticks last on average.</summary>
    public double Ns(int ticks) => NsOfSourceTicks(ticks * Divider);

    public double ShortestNs(int ticks) => NsOfSourceTicks(Math.Floor(ticks * Divider));

    public double LongestNs(int ticks) => NsOfSourceTicks(Math.Ceiling(ticks * Divider));

    /// <summary>
    /// The distance from a pulse, at its shortest or its longest, to the nearer limit. It is negative if the pulse may be outside.
    /// </summary>
    public double Margin(int ticks, Window window) => Math.Min(window.Margin(ShortestNs(ticks)), window.Margin(LongestNs(ticks)));

    private double NsOfSourceTicks(double sourceTicks) => Window.RoundNs(sourceTicks * 1e9 / SourceHz);
}
