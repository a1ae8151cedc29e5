using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;

namespace PixelBridge.Output.Waveforms;

/// <summary>Chooses the SPI clock and the two bit patterns that make a chip's pulses on a bus.</summary>
internal static class SymbolPlanner
{
    /// <summary>
    /// A level shifter's rise and fall times differ by some nanoseconds, so a plan never accepts a smaller margin just to be faster.
    /// </summary>
    public const int ComfortableMarginNs = 20;

    /// <summary>40 ns is an even number of ticks of every source clock that is a multiple of 50 MHz, so dividers make it exactly.</summary>
    private const int ExactStepNs = 40;

    /// <summary>
    /// Symbols of 3, 4 and 8 bits are the ones in wide use on real strings, so another length must be a tenth faster to win.
    /// </summary>
    private const double UnusualLengthCost = 1.1;

    private const int ShortestSpiBitNs = 80;
    private const int SearchStepNs = 10;
    private const int LongestSymbol = 8;

    public static bool UsesCompact(SymbolStyle style, SpiBus bus) =>
        style == SymbolStyle.Compact || (style == SymbolStyle.Auto && bus.Gapless);

    /// <summary>
    /// Finds the best symbols that meet the chip's high times, its shortest bit and its shortest lows. The only limit that they may
    /// break is the longest low, and only when nothing else fits. <see cref="LowExcess"/> tells whether they do.
    /// </summary>
    /// <returns>The symbols, or null if none fit.</returns>
    public static Symbols? Plan(PulseTiming timing, SpiBus bus, SymbolStyle style)
    {
        var compact = UsesCompact(style, bus);
        var expectsGaps = !bus.Gapless && !compact;

        // The orderings go from the most important to the least. Where one tests a condition, false comes before true.
        var ranked = FittingCandidates(timing, bus, compact)
            .OrderBy(candidate => candidate.HasLongLows(timing, gaps: false))
            .ThenBy(candidate => candidate.HasLongLows(timing, expectsGaps))
            .ThenBy(candidate => candidate.LeastMargin(timing) < ComfortableMarginNs)
            .ThenBy(candidate => candidate.WantedBitNs % ExactStepNs != 0)
            .ThenBy(candidate => CostOfPeriod(candidate.Symbols))
            .ThenByDescending(candidate => candidate.LeastMargin(timing))
            .ThenBy(candidate => candidate.Symbols.Length);
        return ranked.FirstOrDefault()?.Symbols;
    }

    /// <summary>The distance in nanoseconds from the two high times to the nearest of their limits.</summary>
    public static double Margin(Symbols symbols, PulseTiming timing) =>
        Math.Min(timing.T0H.Margin(symbols.T0H), timing.T1H.Margin(symbols.T1H));

    /// <summary>By how many nanoseconds the lows pass the datasheet's limits. The result is 0 or less if they do not.</summary>
    /// <param name="gaps">Whether an idle clock after each byte may lengthen a low.</param>
    public static double LowExcess(Symbols symbols, PulseTiming timing, bool gaps)
    {
        var excessNs = Math.Max(symbols.T0L - timing.T0L.Max, symbols.T1L - timing.T1L.Max);
        var gapNs = gaps ? symbols.BitNs : 0;
        return Window.RoundNs(excessNs + gapNs);
    }

    private static IEnumerable<Candidate> FittingCandidates(PulseTiming timing, SpiBus bus, bool compact)
    {
        for (var wantedBitNs = ShortestSpiBitNs; wantedBitNs <= timing.T0H.Max; wantedBitNs += SearchStepNs)
        {
            // The request is rounded up. From a 200 MHz clock, 2,777,778 Hz gives the divider 72, but 2,777,777 Hz gives 74.
            var requestHz = (int)Math.Ceiling(1e9 / wantedBitNs);
            var bitTimes = bus.ClocksHz.Select(clock => SpiBus.BitNs(clock, requestHz)).ToArray();
            foreach (var symbols in PatternsWithGoodHighs(requestHz, bitTimes[0], timing, compact))
            {
                var onEachClock = bitTimes.Select(bitNs => symbols with { BitNs = bitNs }).ToArray();
                if (onEachClock.All(actual => Fits(actual, timing)))
                {
                    yield return new Candidate(wantedBitNs, symbols, onEachClock);
                }
            }
        }
    }

    private static IEnumerable<Symbols> PatternsWithGoodHighs(int requestHz, double bitNs, PulseTiming timing, bool compact) =>
        from zeroHigh in FromTo(1, LongestSymbol - 2)
        where timing.T0H.Contains(zeroHigh * bitNs)
        from oneHigh in FromTo(zeroHigh + 1, LongestSymbol - 1)
        where timing.T1H.Contains(oneHigh * bitNs)
        from length in FromTo(oneHigh + 1, LongestSymbol)
        let symbols = new Symbols(requestHz, bitNs, length, zeroHigh, oneHigh)
        where compact || symbols.IsByteAligned
        select symbols;

    private static IEnumerable<int> FromTo(int first, int last) => Enumerable.Range(first, last - first + 1);

    private static bool Fits(Symbols symbols, PulseTiming timing) =>
        Margin(symbols, timing) >= 0
        && Window.RoundNs(symbols.PeriodNs) >= timing.ShortestBitNs
        && Window.RoundNs(symbols.T0L) >= timing.T0L.Min
        && Window.RoundNs(symbols.T1L) >= timing.T1L.Min
        && symbols.T0L + symbols.BitNs < timing.LongestPauseNs;

    private static double CostOfPeriod(Symbols symbols)
    {
        var factor = symbols.Length is 3 or 4 or 8 ? 1 : UnusualLengthCost;
        return Math.Round(symbols.PeriodNs * factor);
    }

    /// <param name="WantedBitNs">The length of an SPI bit that was asked for, before the divider was rounded.</param>
    /// <param name="OnEachClock">The symbols as they come out with each source clock that the bus may have.</param>
    private sealed record Candidate(int WantedBitNs, Symbols Symbols, Symbols[] OnEachClock)
    {
        public bool HasLongLows(PulseTiming timing, bool gaps) => OnEachClock.Any(actual => LowExcess(actual, timing, gaps) > 0);

        public double LeastMargin(PulseTiming timing) => OnEachClock.Min(actual => Margin(actual, timing));
    }
}
