using PixelBridge.Output.Chips;
using PixelBridge.Output.Pins;

namespace PixelBridge.Output.Pio;

/// <summary>Finds the pulses for the PIO state machine, which gives every string the same ones.</summary>
internal static class PioPlanner
{
    private const int SourceHz = 200_000_000;

    /// <summary>
    /// This divider gives a tick of 1.28 µs, which is enough for the slowest chip that a config may describe. Only whole dividers are
    /// tried, because a fraction would only add jitter.
    /// </summary>
    private const int LargestDivider = 256;

    /// <summary>Finds the pulses whose highs have the widest margin, and among those the fastest.</summary>
    /// <returns>The pulses, or null if none suit all the chips.</returns>
    public static PinPulses? Plan(IEnumerable<PulseTiming> chips)
    {
        var timings = chips.Distinct().ToArray();
        var candidates = Candidates(timings).ToList();
        if (candidates.Count == 0)
        {
            return null;
        }

        // The orderings go from the most important to the least. Where one tests a condition, false comes before true.
        // The length of a bit needs no margin, because it comes from a crystal and no level shifter changes it.
        return candidates
            .OrderBy(pulses => timings.Any(timing => pulses.HasLongLows(timing)))
            .ThenByDescending(pulses => timings.Min(pulses.Margin))
            .ThenBy(pulses => timings.Any(timing => pulses.HasLongLows(timing, PioProgram.MaskCycles)))
            .ThenBy(pulses => pulses.PeriodNs)
            .ThenByDescending(pulses => Math.Min(timings.Min(pulses.Margin), timings.Min(pulses.LowMargin)))
            .ThenByDescending(pulses => timings.Min(pulses.SumOfHighMargins))
            .ThenBy(pulses => pulses.Clock.Divider)
            .First();
    }

    /// <summary>Lists every clock and pair of highs that suits all the chips, each with the shortest bit that is long enough.</summary>
    private static IEnumerable<PinPulses> Candidates(PulseTiming[] timings) =>
        from divider in Enumerable.Range(1, LargestDivider)
        let clock = new PinClock(SourceHz, divider)
        from zeroHigh in EndsOfInstructionAfter(0)
        where timings.All(timing => timing.T0H.Contains(clock.Ns(zeroHigh)))
        from oneHigh in EndsOfInstructionAfter(zeroHigh)
        where timings.All(timing => timing.T1H.Contains(clock.Ns(oneHigh)))
        from pulses in BitsThatAreLongEnough(clock, zeroHigh, oneHigh, timings).Take(1)
        select pulses;

    private static IEnumerable<PinPulses> BitsThatAreLongEnough(PinClock clock, int zeroHigh, int oneHigh, PulseTiming[] timings) =>
        from length in EndsOfInstructionAfter(oneHigh + PioProgram.FetchCycles)
        let pulses = new PinPulses(clock, zeroHigh, oneHigh, length)
        where timings.All(timing => pulses.HasRoomFor(timing, PioProgram.MaskCycles))
        select pulses;

    /// <summary>The cycles at which an instruction can end, if it starts after this cycle.</summary>
    private static IEnumerable<int> EndsOfInstructionAfter(int cycle) => Enumerable.Range(cycle + 1, PioInstruction.MostCycles);
}
