using System.Runtime.InteropServices;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>
/// One sender, across all the universes and devices that it reaches. It knows whether the sender is alive, and whether it sends sync.
/// The object is used again for a later sender, so that senders which come and go allocate nothing.
/// </summary>
internal sealed class Source
{
    /// <summary>The longest gap between the packets of a source that is sending frame after frame, and not only keep-alives.</summary>
    public static readonly TimeSpan LongestGapWhileSending = TimeSpan.FromMilliseconds(250);

    private const int MostSyncAddresses = 64;

    /// <summary>While a source is silent its streams do not age, so there is no use in checking them more often than this.</summary>
    private static readonly TimeSpan ShortestExpiryInterval = TimeSpan.FromMilliseconds(50);

    /// <summary>The first <see cref="_syncAddressCount"/> of these are in use. The rest are left from earlier senders, for reuse.</summary>
    private readonly List<SyncAddress> _syncAddresses = [];
    private int _syncAddressCount;
    private TimeSpan _streamsJoinedAt;
    private TimeSpan? _lastBlockWithoutPushAt;

    public required SourceRules Rules { get; set; }

    public bool IsAlive { get; private set; }

    public SourceId Id { get; private set; }

    public SourceAddresses Addresses { get; } = new();

    /// <summary>Where its latest levels came from.</summary>
    public Origin Origin { get; private set; }

    public SourceName Name { get; private set; }

    public TimeSpan AppearedAt { get; private set; }

    /// <summary>
    /// When levels last came, on any universe.
    /// Neither per-address priorities nor the end of a stream keep a source alive.
    /// </summary>
    public TimeSpan LastHeard { get; private set; }

    /// <summary>
    /// A clock that runs while the source sends, and stands still during an outage. The source's streams and their priorities age by it.
    /// Suppose that a cable is out for two seconds. By the real clock, the first packet afterwards could find the source's other
    /// universes timed out, and a backup would flash on them.
    /// </summary>
    public TimeSpan SendingTime { get; private set; }

    public List<SourceStream> Streams { get; } = [];

    public ReadOnlySpan<SyncAddress> SyncAddresses => CollectionsMarshal.AsSpan(_syncAddresses)[.._syncAddressCount];

    /// <summary>
    /// Whether this is a DDP sender that sets push on every block, as OpenRGB does.
    /// Such a push cannot mark a frame's end.
    /// </summary>
    public bool PushesEveryBlock
    {
        get
        {
            var hasLeftOutPushLately = LastHeard - _lastBlockWithoutPushAt < SourceRules.NetworkDataLoss;
            return Id.Transport == Transport.Ddp && !hasLeftOutPushLately;
        }
    }

    private TimeSpan Timeout => Rules.Timeout(Id.Transport);

    /// <summary>Whether the source has been quiet for longer than any keep-alive interval.</summary>
    public bool IsSilent(TimeSpan now) => now - LastHeard >= Timeout / 2;

    /// <summary>Makes this object stand for the sender of the packet.</summary>
    public void Appear(in DmxPacket packet, in Origin from, TimeSpan now)
    {
        IsAlive = true;
        Id = packet.Source.Machine;
        AppearedAt = now;
        LastHeard = now;
        Addresses.Clear();
        Addresses.Add(from.Address, now);
        _streamsJoinedAt = now;
        _lastBlockWithoutPushAt = null;
        _syncAddressCount = 0;
        NoteLevels(packet, from, now);
    }

    /// <summary>Removes a source that has turned out to be a copy of another.</summary>
    public void Retire(TimeSpan now)
    {
        IsAlive = false;
        while (Streams.Count > 0)
        {
            Streams[^1].EndSilently(now);
        }
    }

    /// <summary>Gives up an address that has turned out to be another sender's, with the streams that hold that sender's levels.</summary>
    public void GiveUp(HostAddress address, TimeSpan now)
    {
        Addresses.Remove(address);
        for (var index = Streams.Count - 1; index >= 0; index--)
        {
            if (Streams[index].Origin.Address == address)
            {
                Streams[index].EndSilently(now);
            }
        }
    }

    public void NoteLevels(in DmxPacket packet, in Origin from, TimeSpan now)
    {
        // A long gap is an outage if the source was sending frame after frame, or if the gap is too long even for a keep-alive.
        var gap = now - LastHeard;
        var wasOutage =
            gap > LongestGapWhileSending && (IsSilent(now) || Streams.Exists(stream => stream.Interval < LongestGapWhileSending));
        SendingTime += wasOutage ? LongestGapWhileSending : gap;

        LastHeard = now;
        Origin = from;
        Name = SourceName.From(packet.Name);
        if (!packet.Push)
        {
            _lastBlockWithoutPushAt = now;
        }
    }

    /// <summary>Notes that a stream begins.</summary>
    /// <returns>The same time for all the streams that begin within one frame, so that they all start to show together.</returns>
    public TimeSpan NoteStreamJoined(TimeSpan now)
    {
        if (now - _streamsJoinedAt > LongestGapWhileSending)
        {
            _streamsJoinedAt = now;
        }

        return _streamsJoinedAt;
    }

    /// <returns>Null if none of the source's data has named the address.</returns>
    public SyncAddress? FindSyncAddress(ushort number)
    {
        foreach (var address in SyncAddresses)
        {
            if (address.Number == number)
            {
                return address;
            }
        }

        return null;
    }

    /// <returns>Null if the source has named too many addresses already.</returns>
    public SyncAddress? AddSyncAddress(ushort number)
    {
        if (_syncAddressCount == MostSyncAddresses)
        {
            return null;
        }

        if (_syncAddressCount == _syncAddresses.Count)
        {
            _syncAddresses.Add(new SyncAddress());
        }

        var address = _syncAddresses[_syncAddressCount];
        address.Reset(number);
        _syncAddressCount++;
        return address;
    }

    /// <summary>Reports that sync on the address has begun or stopped, for each stream that is now held or let go as a result.</summary>
    public void ReportSyncChange(SyncAddress address)
    {
        foreach (var stream in Streams)
        {
            if (stream.Sync == address && stream.IsHeldForSync == address.IsRunning)
            {
                stream.Report(address.IsRunning ? EventKind.SyncBegan : EventKind.SyncLost);
            }
        }
    }

    /// <summary>Ends what has timed out: the whole source, the streams that it no longer sends, or their per-address priorities.</summary>
    /// <returns>When to call again.</returns>
    public TimeSpan Expire(TimeSpan now)
    {
        IsAlive = now - LastHeard < Timeout;
        Addresses.RemoveSilentCopies(heardBefore: now - Timeout);

        var oldestLevels = SendingTime;
        var oldestPriorities = SendingTime;
        foreach (var stream in Streams)
        {
            oldestLevels = Times.Earlier(oldestLevels, stream.SendingTimeOfLevels);
            if (stream.Arriving.HasPriorities)
            {
                oldestPriorities = Times.Earlier(oldestPriorities, stream.SendingTimeOfPriorities);
            }
        }

        var levelsTimeLeft = oldestLevels + Timeout - SendingTime;
        var prioritiesTimeLeft = oldestPriorities + SourceRules.NetworkDataLoss - SendingTime;

        // When the oldest stream times out, it takes the rest of its frame with it. If universes 1 and 2 were last sent 9 ms apart and
        // timed out 9 ms apart, a backup's frame that came in between would show on only one of them.
        var frameLength = Times.Earlier(LongestGapWhileSending, Timeout / 4);
        for (var index = Streams.Count - 1; index >= 0; index--)
        {
            var stream = Streams[index];
            var levelsExpired = levelsTimeLeft <= TimeSpan.Zero && stream.SendingTimeOfLevels <= oldestLevels + frameLength;
            var prioritiesExpired = prioritiesTimeLeft <= TimeSpan.Zero && stream.SendingTimeOfPriorities <= oldestPriorities + frameLength;
            if (!IsAlive || levelsExpired)
            {
                stream.End(EventKind.TimedOut, now);
            }
            else if (prioritiesExpired)
            {
                stream.DropPriorities();
            }
        }

        if (!IsAlive)
        {
            return Times.Never;
        }

        var nextStreamExpiry = LastHeard + Times.Earlier(levelsTimeLeft, prioritiesTimeLeft);
        var nextCheck = Times.Later(nextStreamExpiry, now + ShortestExpiryInterval);
        return Times.Earlier(LastHeard + Timeout, nextCheck);
    }
}
