using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Framing;

/// <summary>
/// Records which parts one source has sent, cycle by cycle.
/// <para>
/// A cycle is a run of packets in which no part repeats. The universes 3 4 1 2 3 4 1 2 make two cycles, each of 3 4 1 2. A cycle is
/// about as long as a frame, but it need not begin where a frame begins: these frames may well be 1 2 3 4.
/// </para>
/// <para>
/// The history counts cycles and not frames because cycles need no guessing. If it learnt from frames, one frame that was cut in the
/// wrong place would teach it to cut every later frame there too.
/// </para>
/// </summary>
internal sealed class SendHistory
{
    /// <summary>This is twice the universes that a config may have. Only a DDP sender that keeps using new offsets reaches it.</summary>
    private const int MostParts = 4096;

    private TimeSpan _lastPacketAt;
    private TimeSpan _cycleBeganAt;
    private TimeSpan _lastCycleLength = TimeSpan.MaxValue;
    private TimeSpan _cycleLengthBeforeLast = TimeSpan.MaxValue;

    /// <summary>Where the latest part stood in the previous order, as a packet number. <see cref="NoteOrder"/> has an example.</summary>
    private long _latestPartsOldPacketNumber;

    /// <summary>Each part's history, by its <see cref="FramePart.Position"/>.</summary>
    public Dictionary<long, PartHistory> Parts { get; } = [];

    /// <summary>The number of the present cycle, counted from 0.</summary>
    public long Cycle { get; private set; }

    /// <summary>Packets are numbered from 1, so this is also the number of the latest packet.</summary>
    public long PacketCount { get; private set; }

    public bool IsFull => Parts.Count == MostParts;

    /// <summary>
    /// Whether the source sends frame after frame, and not only keep-alives. The shorter of the last two cycles decides, because one
    /// stall does not make a source slow. A source counts as fast until its first cycle has been measured.
    /// </summary>
    public bool HasFastCycles =>
        Cycle == 0 || _lastCycleLength < Source.LongestGapWhileSending || _cycleLengthBeforeLast < Source.LongestGapWhileSending;

    public PartArrival Record(long position, byte? sequence, TimeSpan now)
    {
        PartHistory? earlier = Parts.TryGetValue(position, out var known) ? known : null;
        var isOutOfOrder = NoteOrder(earlier);
        var beginsCycle = earlier?.LastCycle == Cycle;
        if (PacketCount == 0)
        {
            _cycleBeganAt = now;
        }

        if (beginsCycle)
        {
            BeginCycle(now);
        }

        PacketCount++;
        Parts[position] = earlier?.SentAgain(Cycle, PacketCount) ?? PartHistory.FirstSent(Cycle, PacketCount);

        var pause = now - _lastPacketAt;
        _lastPacketAt = now;
        return new PartArrival(position, sequence, pause, earlier, beginsCycle, isOutOfOrder);
    }

    public void Reset()
    {
        Parts.Clear();
        Cycle = 0;
        PacketCount = 0;
        _lastPacketAt = TimeSpan.Zero;
        _lastCycleLength = TimeSpan.MaxValue;
        _cycleLengthBeforeLast = TimeSpan.MaxValue;
        _latestPartsOldPacketNumber = 0;
    }

    /// <summary>
    /// Compares the order with the last cycle's. Suppose that packets 1 to 3 brought the parts A B C, and now A C B arrive. Their old
    /// packet numbers are 1, 3 and 2. The number falls at B, so B is out of order.
    /// </summary>
    /// <returns>Whether the part is out of order. A part that was in neither this cycle nor the last has no order to break.</returns>
    private bool NoteOrder(PartHistory? earlier)
    {
        if (earlier is not { } part || part.LastCycle < Cycle - 1)
        {
            return false;
        }

        var isOutOfOrder = part.LastPacket < _latestPartsOldPacketNumber;
        _latestPartsOldPacketNumber = part.LastPacket;
        return isOutOfOrder;
    }

    private void BeginCycle(TimeSpan now)
    {
        Cycle++;
        _cycleLengthBeforeLast = _lastCycleLength;
        _lastCycleLength = now - _cycleBeganAt;
        _cycleBeganAt = now;
    }
}

/// <summary>What the <see cref="SendHistory"/> can tell about one packet.</summary>
/// <param name="Pause">The time since the source's previous packet.</param>
/// <param name="EarlierHistory">The part's history before this packet. It is null if the source has never sent the part before.</param>
/// <param name="BeginsCycle">Whether the part had already come in the cycle, so that this packet begins a new one.</param>
/// <param name="IsOutOfOrder">Whether the parts are coming in another order than in the last cycle.</param>
internal readonly record struct PartArrival(
    long Position,
    byte? Sequence,
    TimeSpan Pause,
    PartHistory? EarlierHistory,
    bool BeginsCycle,
    bool IsOutOfOrder
);
