using PixelBridge.Protocol.Merging;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>
/// What one source sends to one feed. Packets are written to <see cref="Arriving"/>. When the source's frame ends, that is committed to
/// <see cref="Finished"/>, which is all that the merge ever sees.
/// A stream that has ended keeps its sequence number until another source needs the object, so that a late packet cannot revive it.
/// </summary>
/// <param name="index">The stream's place in its feed's table.</param>
internal sealed class SourceStream(Feed feed, int index)
{
    /// <summary>Each new gap between packets moves <see cref="Interval"/> by this fraction of the difference.</summary>
    private const int IntervalSmoothing = 8;

    private SequenceTracker _sequence;

    /// <summary>Only sACN needs this, so it is made at the first sACN packet.</summary>
    private RecentPackets? _recentPackets;

    /// <summary>The second address that this stream's packets have come from, if there is one.</summary>
    private HostAddress? _copyAddress;
    private bool _hasReportedTwoAddresses;
    private bool _hasReportedStuckSequence;
    private bool _runsFreeOnSyncLoss;
    private bool _hasUnmergedFrame;
    private bool _hasUnmergedFirstPriorities;

    /// <summary>When another stream left the feed. It is cleared once this stream's source has been heard since then.</summary>
    private TimeSpan? _otherStreamLeftAt;

    public Feed Feed => feed;

    public int Index => index;

    /// <summary>This is null once the stream has ended.</summary>
    public Source? Source { get; private set; }

    public SourceId Id { get; private set; }

    /// <summary>Where its latest levels came from.</summary>
    public Origin Origin { get; private set; }

    public MergeInput Arriving { get; } = new(feed.Levels.Length);

    /// <summary>This stream's part of the source's last finished frame.</summary>
    public MergeInput Finished { get; } = new(feed.Levels.Length);

    /// <summary>Whether <see cref="Arriving"/> has changed since it was last committed.</summary>
    public bool HasUncommittedData { get; private set; }

    /// <summary>Whether the source has terminated the stream. The stream then ends with the present frame.</summary>
    public bool IsTerminating { get; private set; }

    /// <summary>In a frame that changes the source's per-address priorities, this tells whether this stream's have arrived.</summary>
    public bool HasSentPrioritiesInFrame { get; set; }

    public SyncAddress? Sync { get; private set; }

    /// <summary>When levels last came. It is null until some have.</summary>
    public TimeSpan? LastHeard { get; private set; }

    /// <summary>When levels last came, by the clock of <see cref="Source.SendingTime"/>.</summary>
    public TimeSpan SendingTimeOfLevels { get; private set; }

    /// <summary>When per-address priorities last came, by the same clock.</summary>
    public TimeSpan SendingTimeOfPriorities { get; private set; }

    /// <summary>The smoothed time between its packets. It is null until there have been two.</summary>
    public TimeSpan? Interval { get; private set; }

    /// <summary>This is set while a new stream is kept out of the merge, to give its priorities and other sources time to arrive.</summary>
    public TimeSpan? HiddenUntil { get; private set; }

    public SequenceTracker Sequence => _sequence;

    public bool Wins => Source is not null && Finished.Wins;

    /// <summary>Whether the stream's levels wait for a sync packet before they show.</summary>
    public bool IsHeldForSync
    {
        get
        {
            if (Source is not { PushesEveryBlock: false } || Sync is not { HasEverRun: true } sync)
            {
                return false;
            }

            // By E1.31 6.2.6, data stays held after sync has stopped, unless the source sets Force_Synchronization. Few sources set it,
            // so we follow that rule only if the config asks for it.
            var freezesOnSyncLoss = feed.Rules.FreezeOnSyncLoss && Id.Transport == Transport.Sacn && !_runsFreeOnSyncLoss;
            return sync.IsRunning || freezesOnSyncLoss;
        }
    }

    /// <summary>Whether the stream comes frame after frame, and not only as a keep-alive.</summary>
    public bool IsSendingFrames(TimeSpan now) =>
        Interval < Source.LongestGapWhileSending && now - LastHeard < Source.LongestGapWhileSending;

    /// <summary>A stream that has ended has no source to ask, so it goes by the addresses that it last heard.</summary>
    public bool IsSentFrom(HostAddress address) =>
        Source?.Addresses.Contains(address) ?? (address == Origin.Address || address == _copyAddress);

    /// <summary>Starts the stream with its first packet, which the caller goes on to write.</summary>
    public void Begin(Source source, in DmxPacket packet, in Origin from, TimeSpan now)
    {
        // When the same sender starts again, Accept has already counted this packet.
        var isNewSender = packet.Source != Id || from.Address != Origin.Address;
        if (isNewSender)
        {
            _sequence = default;
            _sequence.Accept(packet.Source.Transport, packet.Sequence, now);
            _recentPackets?.Clear();
            Remember(packet, now);
        }

        HideIfAskedTo(packet.Source.Transport, source.NoteStreamJoined(now), now);
        Source = source;
        Id = packet.Source;
        Origin = from;
        SendingTimeOfLevels = source.SendingTime;
        ForgetEarlierStream();
        Arriving.Reset([], feed.Rules.PriorityOf(packet));
        Finished.Reset([], Arriving.Priority);
        source.Streams.Add(this);
    }

    public void End(EventKind why, TimeSpan now)
    {
        Report(why);
        Leave(now);
    }

    /// <summary>
    /// Ends a stream whose packets will go to another source from now on.
    /// Its sender has not stopped, so nothing is logged.
    /// </summary>
    public void EndSilently(TimeSpan now)
    {
        _copyAddress = null;
        Leave(now);
    }

    /// <summary>Checks the packet's sequence number.</summary>
    /// <returns>Whether the packet is neither late nor a copy of one that was taken.</returns>
    public bool Accept(in DmxPacket packet, in Origin from, TimeSpan now)
    {
        Source?.Addresses.NoteHeard(from.Address, now);
        var isFromOtherAddress = from.Address != Origin.Address;
        var byAnotherPath = Source is null ? isFromOtherAddress : !from.IsSamePathAs(Origin);
        var hasNewContent = _sequence.IsRepeat(packet.Sequence) && (packet.Terminated || !Arriving.AlreadyHolds(packet));
        var isAccepted = _sequence.Accept(Id.Transport, packet.Sequence, now, hasNewContent, byAnotherPath);
        if (isAccepted)
        {
            Remember(packet, now);
        }

        if (isFromOtherAddress)
        {
            NoteCopyFrom(from.Address);
        }

        if (_sequence.IsStuck && !_hasReportedStuckSequence)
        {
            _hasReportedStuckSequence = true;
            Report(EventKind.SequenceStuck);
        }

        return isAccepted;
    }

    /// <summary>Compares a packet from another address with the one that this stream took under the same sequence number.</summary>
    public PacketComparison CompareWithRecent(in DmxPacket packet, TimeSpan now)
    {
        if (_recentPackets is null || packet.Sequence is not { } sequence)
        {
            return PacketComparison.Unknown;
        }

        return _recentPackets.Compare(packet, sequence, now);
    }

    /// <summary>Notes that levels have come. The caller writes them afterwards.</summary>
    public void NoteLevels(in DmxPacket packet, in Origin from, TimeSpan now)
    {
        Source!.NoteLevels(packet, from, now);
        SendingTimeOfLevels = Source.SendingTime;
        if (from.Address != Origin.Address)
        {
            _copyAddress = Origin.Address;
        }

        Origin = from;
        var heardBefore = LastHeard;
        LastHeard = now;
        if (heardBefore is null)
        {
            Report(EventKind.Came);
            return;
        }

        var gap = now - heardBefore.Value;
        var smoothed = Interval ?? gap;
        Interval = smoothed + ((gap - smoothed) / IntervalSmoothing);
    }

    /// <summary>Takes a packet of levels, or the packet that terminates the stream, whose slots are ignored (E1.31 6.2.6).</summary>
    public void Write(in DmxPacket packet)
    {
        // A DDP frame consists of its blocks alone. It starts from the feed's levels, so that the bytes between blocks keep theirs.
        if (Id.Transport == Transport.Ddp && !HasUncommittedData)
        {
            Arriving.Reset(feed.Levels, Arriving.Priority);
        }

        HasUncommittedData = true;
        IsTerminating = packet.Terminated;
        if (packet.Terminated)
        {
            return;
        }

        // Only in sACN does a short packet give up the later slots. npm's artnet, for one, ends each packet at the last slot that changed.
        Arriving.Write(packet.Offset, packet.Slots, keepOthers: Id.Transport != Transport.Sacn);
        Arriving.Priority = feed.Rules.PriorityOf(packet);

        // Despite its name, the Force_Synchronization bit tells a receiver to go on without sync packets when they stop.
        _runsFreeOnSyncLoss = packet.ForceSync;
        if (Sync?.Number != packet.SyncAddress)
        {
            UseSyncAddress(packet.SyncAddress);
        }
    }

    /// <returns>Whether the priorities have changed.</returns>
    public bool WritePriorities(in DmxPacket packet)
    {
        var haveChanged = !Arriving.AlreadyHolds(packet);
        Arriving.SetPriorities(packet.Slots);
        SendingTimeOfPriorities = Source!.SendingTime;
        if (haveChanged)
        {
            HasUncommittedData = true;
        }

        return haveChanged;
    }

    /// <summary>Drops the per-address priorities, so that the packet priority applies again from the source's next frame.</summary>
    public void DropPriorities()
    {
        if (Arriving.HasPriorities)
        {
            Arriving.HasPriorities = false;
            HasUncommittedData = true;
        }
    }

    /// <summary>Makes what has arrived this stream's part of a finished frame.</summary>
    public void Commit(TimeSpan now)
    {
        if (IsTerminating)
        {
            End(EventKind.Ended, now);
            return;
        }

        HasUncommittedData = false;
        _hasUnmergedFrame = true;
        _hasUnmergedFirstPriorities = Arriving.HasPriorities && !Finished.HasPriorities;

        // Once its priorities are here, a hidden stream has only the sampling period left to wait for.
        if (_hasUnmergedFirstPriorities && HiddenUntil > now)
        {
            HiddenUntil = feed.SamplingEnds;
        }

        if (feed is UniverseFeed { Mode: MergeMode.Ltp } universe)
        {
            Finished.StampChangesIn(Arriving, universe.NextChangeStamp());
        }

        Finished.CopyFrom(Arriving);
    }

    /// <summary>
    /// Readies the stream for a merge. It needs one when it has a new frame, when its time in hiding is over, or when it takes over from
    /// a stream that has left. It takes over once its source is heard on any universe, because a backup may send only what changes.
    /// </summary>
    /// <param name="hasFirstPriorities">Whether the new frame brought the stream's first per-address priorities.</param>
    /// <returns>Whether the feed must merge again.</returns>
    public bool PrepareToMerge(TimeSpan now, out bool hasFirstPriorities)
    {
        var hasNewFrame = _hasUnmergedFrame;
        hasFirstPriorities = _hasUnmergedFirstPriorities;
        _hasUnmergedFrame = false;
        _hasUnmergedFirstPriorities = false;

        var takesOver = Source?.LastHeard >= _otherStreamLeftAt;
        if (takesOver)
        {
            _otherStreamLeftAt = null;
            Finished.StandsBy = false;
        }

        var isRevealed = now >= HiddenUntil;
        if (isRevealed)
        {
            HiddenUntil = null;
        }

        return Source is not null && (hasNewFrame || takesOver || isRevealed);
    }

    /// <summary>Reports an event about this stream. A stream that has sent no levels, or has ended, reports nothing.</summary>
    public void Report(EventKind kind, HostAddress otherAddress = default)
    {
        if (Source is null || LastHeard is null)
        {
            return;
        }

        feed.Report(
            new ReceiverEvent(kind, Universe: default, Id.Transport, Origin.Address)
            {
                Name = Source.Name,
                Priority = Arriving.Priority,
                OtherAddress = otherAddress,
            }
        );
    }

    /// <summary>
    /// The config can hide a new sACN stream for the feed's sampling period, and while it waits for per-address priorities.
    /// </summary>
    private void HideIfAskedTo(Transport transport, TimeSpan joinedAt, TimeSpan now)
    {
        var isSacn = transport == Transport.Sacn;
        var isFirstStream = !feed.HasStream(other => other.Source is not null);
        if (isFirstStream)
        {
            feed.SamplingEnds = isSacn ? joinedAt + feed.Rules.SamplingPeriod : now;
            feed.HadWinner = false;
        }

        var prioritiesDueAt = isSacn ? joinedAt + feed.Rules.WaitForPriorities : now;
        var showsAt = Times.Later(feed.SamplingEnds, prioritiesDueAt);
        HiddenUntil = showsAt > now ? showsAt : null;
    }

    private void ForgetEarlierStream()
    {
        HasUncommittedData = false;
        IsTerminating = false;
        HasSentPrioritiesInFrame = false;
        Sync = null;
        LastHeard = null;
        Interval = null;
        SendingTimeOfPriorities = TimeSpan.Zero;
        _copyAddress = null;
        _hasReportedTwoAddresses = false;
        _hasReportedStuckSequence = false;
        _hasUnmergedFrame = false;
        _hasUnmergedFirstPriorities = false;
        _otherStreamLeftAt = null;
    }

    /// <summary>
    /// Leaving changes no level, and a stream that was outranked stands by until its source is heard again. A main desk and its backup
    /// often share a cable and are lost together. If the backup took over at once, its last look would come up and be held.
    /// </summary>
    private void Leave(TimeSpan now)
    {
        if (Source is not { } source)
        {
            return;
        }

        source.Streams.RemoveAt(source.Streams.LastIndexOf(this));
        Source = null;
        feed.HasReportedFull = false;
        foreach (var other in feed.Streams)
        {
            var wasOutranked = !other.Finished.Wins || other.Finished.Priority < Finished.Priority;
            other.Finished.StandsBy = wasOutranked;
            other._otherStreamLeftAt = now;
        }
    }

    private void Remember(in DmxPacket packet, TimeSpan now)
    {
        if (packet.Source.Transport == Transport.Sacn && packet.Sequence is { } sequence)
        {
            _recentPackets ??= new RecentPackets();
            _recentPackets.Add(packet, sequence, now);
        }
    }

    private void NoteCopyFrom(HostAddress address)
    {
        _copyAddress = address;

        // A console that sends both IPv4 and IPv6 has two addresses by design, which is not worth a log line.
        if (!_hasReportedTwoAddresses && address.IsV4 == Origin.Address.IsV4)
        {
            _hasReportedTwoAddresses = true;
            Report(EventKind.TwoAddresses, address);
        }
    }

    private void UseSyncAddress(ushort number)
    {
        Sync = Source!.FindSyncAddress(number) ?? Source.AddSyncAddress(number);
        if (Sync is { Number: not SyncAddress.Unnamed })
        {
            Report(EventKind.SyncAddressNamed);
        }
    }
}
