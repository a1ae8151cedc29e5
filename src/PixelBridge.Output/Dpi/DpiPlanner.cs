using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Pins;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Output.Dpi;

/// <summary>Finds one pixel clock and one bit length for all strings, and for each chip the highs that suit it best.</summary>
internal static class DpiPlanner
{
    /// <summary>
    /// A bit starts with this many dark display pixels, and ends with at least one. So no pulse touches the blanking between two lines.
    /// </summary>
    public const int LeadPixels = 2;

    /// <summary>A bit's length is a multiple of this, because it is drawn four display pixels at a time.</summary>
    private const int LengthStep = 4;

    /// <summary>A bit of this many display pixels is longer than that of the slowest chip that a config may describe.</summary>
    private const int LongestBit = 800;

    private const int Pi4CrystalHz = 54_000_000;
    private const int Pi3CrystalHz = 19_200_000;

    /// <summary>
    /// The pixel clocks to try, in order. The first is 9.6 MHz, at which 12 display pixels make the usual bit of 1250 ns. The others
    /// divide the crystal evenly, and are for chips whose windows fall between the steps of the first.
    /// </summary>
    public static PinClock[] Clocks(BoardFamily family) =>
        family == BoardFamily.Pi4
            ? [new(Pi4CrystalHz, 5.625), new(Pi4CrystalHz, 6), new(Pi4CrystalHz, 5)]
            : [new(Pi3CrystalHz, 2), new(Pi3CrystalHz, 1)];

    /// <summary>Uses the first clock that gives a comfortable margin. If none does, it uses the clock with the widest margin.</summary>
    /// <returns>The pulses for each chip's timing, or null if no clock suits all the chips.</returns>
    public static Dictionary<PulseTiming, PinPulses>? Plan(IEnumerable<PulseTiming> chips, BoardFamily family)
    {
        var timings = chips.Distinct().ToArray();
        var plans = Clocks(family).Select(clock => PlanAt(clock, timings)).OfType<Dictionary<PulseTiming, PinPulses>>();

        // All comfortable margins count as equal, and MaxBy gives the first among equals.
        return plans.MaxBy(plan => Math.Min(LeastMargin(plan), SymbolPlanner.ComfortableMarginNs));
    }

    private static double LeastMargin(Dictionary<PulseTiming, PinPulses> plan) => plan.Min(chip => chip.Value.Margin(chip.Key));

    /// <summary>Finds the shortest bit at this clock that suits all the chips.</summary>
    private static Dictionary<PulseTiming, PinPulses>? PlanAt(PinClock clock, PulseTiming[] timings)
    {
        for (var length = LengthStep; length <= LongestBit; length += LengthStep)
        {
            if (timings.All(timing => Candidates(clock, length, timing).Any()))
            {
                return timings.ToDictionary(timing => timing, timing => BestOf(Candidates(clock, length, timing), timing));
            }
        }

        return null;
    }

    /// <summary>Prefers pulses whose lows are not too long, and among those the ones with the widest margins.</summary>
    private static PinPulses BestOf(IEnumerable<PinPulses> candidates, PulseTiming timing) =>
        candidates
            .OrderBy(pulses => pulses.HasLongLows(timing))
            .ThenByDescending(pulses => pulses.Margin(timing))
            .ThenByDescending(pulses => pulses.SumOfHighMargins(timing))
            .First();

    private static IEnumerable<PinPulses> Candidates(PinClock clock, int length, PulseTiming timing) =>
        from zeroHigh in HighsWithin(timing.T0H, clock, length)
        from oneHigh in HighsWithin(timing.T1H, clock, length)
        let pulses = new PinPulses(clock, zeroHigh, oneHigh, length)
        where zeroHigh < oneHigh && pulses.HasRoomFor(timing, DpiMode.BlankPixels)
        select pulses;

    private static IEnumerable<int> HighsWithin(Window window, PinClock clock, int length)
    {
        var longestHigh = length - LeadPixels - 1;
        return Enumerable
            .Range(1, longestHigh)
            .TakeWhile(ticks => clock.Ns(ticks) <= window.Max)
            .Where(ticks => clock.Margin(ticks, window) >= 0);
    }
}
