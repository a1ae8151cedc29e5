using PixelBridge.Output.Chips;

namespace PixelBridge.Output.Pins;

/// <summary>The shape of one string's bits, in ticks of a clock.</summary>
/// <param name="ZeroHigh">How long a 0 is high.</param>
/// <param name="OneHigh">How long a 1 is high.</param>
/// <param name="Length">How long a whole bit lasts.</param>
internal readonly record struct PinPulses(PinClock Clock, int ZeroHigh, int OneHigh, int Length)
{
    public double T0H => Clock.Ns(ZeroHigh);

    public double T1H => Clock.Ns(OneHigh);

    public double T0L => Clock.Ns(ZeroLow);

    public double T1L => Clock.Ns(OneLow);

    public double PeriodNs => Clock.Ns(Length);

    private int ZeroLow => Length - ZeroHigh;

    private int OneLow => Length - OneHigh;

    /// <summary>The distance in nanoseconds from the highs, which carry the data, to the nearest of their limits.</summary>
    public double Margin(PulseTiming timing) => Math.Min(Clock.Margin(ZeroHigh, timing.T0H), Clock.Margin(OneHigh, timing.T1H));

    public double LowMargin(PulseTiming timing) => Math.Min(Clock.Margin(ZeroLow, timing.T0L), Clock.Margin(OneLow, timing.T1L));

    /// <summary>The margins of the two highs added together. It is largest when both are near the middles of their windows.</summary>
    public double SumOfHighMargins(PulseTiming timing) => timing.T0H.Margin(T0H) + timing.T1H.Margin(T1H);

    /// <summary>Whether the bit and its lows are long enough, and no low is so long that a chip could take it for a reset.</summary>
    /// <param name="gap">The ticks that the hardware adds to a low now and then.</param>
    public bool HasRoomFor(PulseTiming timing, int gap) =>
        PeriodNs >= timing.ShortestBitNs
        && Clock.ShortestNs(ZeroLow) >= timing.T0L.Min
        && Clock.ShortestNs(OneLow) >= timing.T1L.Min
        && Clock.LongestNs(ZeroLow + gap) < timing.LongestPauseNs;

    /// <summary>
    /// Whether a low is longer than the datasheet allows. A plan may break this limit, but no other, when nothing else fits.
    /// </summary>
    public bool HasLongLows(PulseTiming timing, int gap = 0) =>
        Clock.LongestNs(ZeroLow + gap) > timing.T0L.Max || Clock.LongestNs(OneLow + gap) > timing.T1L.Max;
}
