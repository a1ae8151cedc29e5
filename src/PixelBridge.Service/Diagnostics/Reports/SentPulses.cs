using PixelBridge.Output.Chips;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>What a single-wire string is sent, on any device, beside its datasheet. The pulses are in nanoseconds.</summary>
/// <param name="Margin">That of a pulse in a window, less any jitter.</param>
internal sealed record SentPulses(
    PulseTiming Timing,
    double T0H,
    double T1H,
    double Period,
    double ResetUs,
    Func<double, Window, double> Margin
)
{
    /// <summary>That of the highs, which carry the data.</summary>
    public double HighMargin => Math.Min(Margin(T0H, Timing.T0H), Margin(T1H, Timing.T1H));

    /// <returns>Null for a chip with a clock wire.</returns>
    public static SentPulses? Of(OutputPlan output, DevicePlan device)
    {
        if (device is PinsPlan { Format: var format } pins)
        {
            var (lane, clock) = (pins.LaneOf(output), format.Clock);
            var pulses = format.PulsesOf(lane);
            return new(
                lane.Timing,
                pulses.T0H,
                pulses.T1H,
                pulses.PeriodNs,
                format.ResetUs,
                (ns, window) => clock.Margin((int)Math.Round(ns / clock.Ns(1)), window)
            );
        }

        return device is SpiPlan { Format: SingleWireFormat { Symbols: var symbols } spi }
            ? new(
                spi.Timing,
                symbols.T0H,
                symbols.T1H,
                symbols.PeriodNs,
                spi.TailBytes * 8 * spi.BitNs / 1000,
                (ns, window) => window.Margin(ns)
            )
            : null;
    }
}
