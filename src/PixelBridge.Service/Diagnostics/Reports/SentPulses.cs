using PixelBridge.Output.Chips;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>The pulses that a single-wire string is sent, whichever device carries it. The pulse times are in nanoseconds.</summary>
/// <param name="Timing">The limits in the chip's datasheet.</param>
/// <param name="Margin">Gives how far a pulse is from the nearer edge of its allowed window, less any jitter of the device.</param>
internal sealed record SentPulses(
    PulseTiming Timing,
    double T0H,
    double T1H,
    double Period,
    double ResetUs,
    Func<double, Window, double> Margin
)
{
    /// <summary>The smaller margin of the two high pulses, which carry the data.</summary>
    public double HighMargin => Math.Min(Margin(T0H, Timing.T0H), Margin(T1H, Timing.T1H));

    /// <returns>The pulses, or null for a chip with a clock wire.</returns>
    public static SentPulses? Of(OutputPlan output, DevicePlan device) =>
        device switch
        {
            PinsPlan pins => OnPins(output, pins),
            SpiPlan { Format: SingleWireFormat format } => OnBus(format),
            _ => null,
        };

    private static SentPulses OnPins(OutputPlan output, PinsPlan pins)
    {
        var lane = pins.LaneOf(output);
        var clock = pins.Format.Clock;
        var pulses = pins.Format.PulsesOf(lane);
        return new SentPulses(lane.Timing, pulses.T0H, pulses.T1H, pulses.PeriodNs, pins.Format.ResetUs, MarginOf);

        double MarginOf(double ns, Window window)
        {
            var ticks = (int)Math.Round(ns / clock.Ns(1));
            return clock.Margin(ticks, window);
        }
    }

    private static SentPulses OnBus(SingleWireFormat format)
    {
        var symbols = format.Symbols;
        var resetUs = format.TailBytes * 8 * format.BitNs / 1000;
        return new SentPulses(format.Timing, symbols.T0H, symbols.T1H, symbols.PeriodNs, resetUs, (ns, window) => window.Margin(ns));
    }
}
