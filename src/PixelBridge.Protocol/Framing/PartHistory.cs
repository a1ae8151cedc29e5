namespace PixelBridge.Protocol.Framing;

/// <summary>The cycles in which a source has sent one part. <see cref="SendHistory"/> explains what a cycle is.</summary>
/// <param name="CycleBits">
/// One bit for each cycle, set if the part came in it. Bit 0 is for <paramref name="LastCycle"/>, bit 1 for the cycle before, and so on.
/// </param>
/// <param name="LastCycle">The cycle in which the part last came.</param>
/// <param name="LastPacket">The number of the packet that last brought it.</param>
internal readonly record struct PartHistory(uint CycleBits, long LastCycle, long LastPacket)
{
    private const int RememberedCycles = 32;
    private const uint EveryCycle = uint.MaxValue;
    private const uint OneCycle = 0b1;
    private const uint ThreeCycles = 0b111;
    private const uint FourCycles = 0b1111;
    private const uint TwelveCycles = 0b1111_1111_1111;

    /// <summary>The parts of a source's first cycle are taken to have always come, so that they count as regular from the start.</summary>
    public static PartHistory FirstSent(long cycle, long packet) => new(cycle == 0 ? EveryCycle : OneCycle, cycle, packet);

    public PartHistory SentAgain(long cycle, long packet) => new(BitsCountingBackFrom(cycle) | OneCycle, cycle, packet);

    /// <summary>Whether the part came in the given cycle or in one of the two before it.</summary>
    public bool WasSentLately(long cycle) => (BitsCountingBackFrom(cycle) & ThreeCycles) != 0;

    /// <summary>
    /// Whether the source sends the part in every frame, judging by the cycles before the given one. The part must have come in four
    /// cycles running within the last twelve, and in three of the last four. So a part stays regular when one packet is lost, while
    /// a keep-alive, or a universe that changes in every other frame, never becomes regular.
    /// </summary>
    public bool IsRegular(long cycle)
    {
        var earlierCycles = BitsCountingBackFrom(cycle) >> 1;
        var lastTwelve = earlierCycles & TwelveCycles;
        var hasFourRunning = (lastTwelve & (lastTwelve >> 1) & (lastTwelve >> 2) & (lastTwelve >> 3)) != 0;
        var hasThreeOfLastFour = uint.PopCount(earlierCycles & FourCycles) >= 3;
        return hasFourRunning && hasThreeOfLastFour;
    }

    /// <summary>Shifts <see cref="CycleBits"/> so that bit 0 is for the given cycle.</summary>
    private uint BitsCountingBackFrom(long cycle)
    {
        var cyclesSince = cycle - LastCycle;
        return cyclesSince is >= 0 and < RememberedCycles ? CycleBits << (int)cyclesSince : 0;
    }
}
