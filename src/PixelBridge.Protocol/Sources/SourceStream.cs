using PixelBridge.Protocol.Merging;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>
/// What one source sends to one feed. Packets are written to <see cref="Arriving"/>; the merge sees only <see cref="Finished"/>.
/// A stream that has ended keeps its sequence number, so that a straggler cannot revive it, until another source needs the object.
/// </summary>
internal sealed class SourceStream(Feed feed)
{
    private SequenceTracker _sequence;
    private (bool Stuck, bool TwoAddresses) _reported;
    private bool _forceSync;

    /// <summary>What the merge has not yet seen of <see cref="Finished"/>.</summary>
    private (bool Frame, bool FirstPriorities) _unmerged;

    /// <summary>When another stream left the feed, if this one's source has not been heard since.</summary>
    private TimeSpan? _otherLeftAt;

    public Feed Feed => feed;

    /// <summary>Null once the stream has ended.</summary>
    public Source? Source { get; private set; }

    public SourceId Id { get; private set; }

    public Origin Origin { get; private set; }

    public MergeInput Arriving { get; } = new(feed.Levels.Length);

    /// <summary>Its part of the source's last finished frame.</summary>
    public MergeInput Finished { get; } = new(feed.Levels.Length);

    /// <summary><see cref="Arriving"/> holds something that no finished frame has had yet.</summary>
    public bool IsUnfinished { get; private set; }

    /// <summary>The source has terminated it, which takes effect with the frame.</summary>
    public bool IsEnding { get; private set; }

    /// <summary>Its 0xDD has come since the source's per-address priorities began to change.</summary>
    public bool PrioritiesCame { get; set; }

    public SyncAddress? Sync { get; private set; }

    /// <summary>When levels last came, by the box's clock and by <see cref="Source.Airtime"/>; null until they have.</summary>
    public TimeSpan? LastHeard { get; private set; }

    public (TimeSpan Levels, TimeSpan Priorities) Airtime { get; private set; }

    /// <summary>The time between its packets, smoothed; null until there have been two.</summary>
    public TimeSpan? Interval { get; private set; }

    /// <summary>Set while a new stream is kept out of the merge, to give its first 0xDD and other sources time to come.</summary>
    public TimeSpan? HiddenUntil { get; private set; }

    public SequenceTracker Sequence => _sequence;

    public bool Wins => Source is not null && Finished.Wins;

    /// <summary>
    /// Its data waits for a sync packet. E1.31 6.2.6 has it go on waiting when sync has stopped, unless the source set
    /// Force_Synchronization; few do, so that is a setting.
    /// </summary>
    public bool IsHeld =>
        Source is { PushesEveryBlock: false }
        && Sync is { Until: not null } sync
        && (sync.IsRunning || (feed.Rules.FreezeOnSyncLoss && Id.Transport == Transport.Sacn && !_forceSync));

    /// <summary>It comes frame after frame, and not only as a keep-alive.</summary>
    public bool IsRunning(TimeSpan now) => Interval < Source.LongestFrame && now - LastHeard < Source.LongestFrame;

    public void Begin(Source source, in DmxPacket packet, in Origin from, TimeSpan now)
    {
        if (packet.Source != Id || from.Address != Origin.Address)
        {
            _sequence = default;
            _sequence.Accept(packet.Source.Transport, packet.Sequence, now);
        }

        var (isSacn, joinedAt) = (packet.Source.Transport == Transport.Sacn, source.JoinTime(now));
        if (!feed.HasStream(other => other.Source is not null))
        {
            (feed.SamplingEnds, feed.HadWinner) = (isSacn ? joinedAt + feed.Rules.SamplingPeriod : now, false);
        }

        var showsAt = Times.Later(feed.SamplingEnds, isSacn ? joinedAt + feed.Rules.WaitForPriorities : now);
        (Source, Id, Origin, Airtime, HiddenUntil) = (
            source,
            packet.Source,
            from,
            (source.Airtime, default),
            showsAt > now ? showsAt : null
        );
        (IsUnfinished, IsEnding, PrioritiesCame, _reported, _unmerged) = (false, false, false, default, default);
        (Sync, LastHeard, Interval, _otherLeftAt) = (null, null, null, null);

        Arriving.Reset([], feed.Rules.PriorityOf(packet));
        Finished.Reset([], Arriving.Priority);
        source.Streams.Add(this);
    }

    /// <summary>
    /// Changes no level. Main and backup share a cable and go together, the backup a little later: were it to show now, its last look
    /// would come up and be held. So an outranked stream stands by until its source is heard again.
    /// </summary>
    public void End(EventKind why, TimeSpan now)
    {
        if (Source is not { } source)
        {
            return;
        }

        Report(why);
        source.Streams.RemoveAt(source.Streams.LastIndexOf(this));
        (Source, feed.HasReportedFull) = (null, false);
        foreach (var other in feed.Streams)
        {
            (other._otherLeftAt, other.Finished.StandsBy) = (now, !other.Finished.Wins || other.Finished.Priority < Finished.Priority);
        }
    }

    /// <summary>Whether the packet is neither late nor a copy.</summary>
    public bool Accepts(in DmxPacket packet, in Origin from, TimeSpan now)
    {
        var isNews = _sequence.IsRepeat(packet.Sequence) && (packet.Terminated || !Arriving.Repeats(packet));
        var accepted = _sequence.Accept(Id.Transport, packet.Sequence, now, isNews, Source is not null && !from.IsPathOf(Origin));

        // A console on both IPv4 and IPv6 has two addresses by design.
        if (!_reported.TwoAddresses && from.Address != Origin.Address && from.Address.IsV4 == Origin.Address.IsV4)
        {
            _reported.TwoAddresses = true;
            Report(EventKind.TwoAddresses, from.Address);
        }

        if (!_reported.Stuck && _sequence.IsStuck)
        {
            _reported.Stuck = true;
            Report(EventKind.SequenceStuck);
        }

        return accepted;
    }

    /// <summary>Notes that levels have come, before they are written.</summary>
    public void Hear(in DmxPacket packet, in Origin from, TimeSpan now)
    {
        Source!.Hear(packet, from, now);
        var gap = now - LastHeard;
        (Origin, Interval, Airtime) = (from, Interval + ((gap - Interval) / 8) ?? gap, (Source.Airtime, Airtime.Priorities));
        LastHeard = now;
        if (gap is null)
        {
            Report(EventKind.Came);
        }
    }

    /// <summary>Takes levels, or the end of the stream, whose slots are ignored (E1.31 6.2.6).</summary>
    public void Write(in DmxPacket packet)
    {
        // A DDP frame is the blocks that it brings, and the bytes between them keep the levels that they have.
        if (Id.Transport == Transport.Ddp && !IsUnfinished)
        {
            Arriving.Reset(feed.Levels, Arriving.Priority);
        }

        (IsUnfinished, IsEnding) = (true, packet.Terminated);
        if (packet.Terminated)
        {
            return;
        }

        // 510 slots, then only the first 4: npm's artnet ends each packet at the last change. Only sACN says how many there are.
        Arriving.Write(packet.Offset, packet.Slots, keepOthers: Id.Transport != Transport.Sacn);
        (Arriving.Priority, _forceSync) = (feed.Rules.PriorityOf(packet), packet.ForceSync);
        if (Sync?.Number != packet.SyncAddress && (Sync = Source!.SyncAddress(packet.SyncAddress, add: true)) is { Number: not 0 })
        {
            Report(EventKind.SyncAddressNamed);
        }
    }

    /// <returns>Whether they have changed.</returns>
    public bool WritePriorities(in DmxPacket packet)
    {
        var changed = !Arriving.Repeats(packet);
        Arriving.SetPriorities(packet.Slots);
        (Airtime, IsUnfinished) = ((Airtime.Levels, Source!.Airtime), IsUnfinished || changed);
        return changed;
    }

    /// <summary>The packet priority applies again, from the source's next frame.</summary>
    public void DropPriorities() => (IsUnfinished, Arriving.HasPriorities) = (IsUnfinished || Arriving.HasPriorities, false);

    /// <summary>What has arrived becomes its part of a finished frame.</summary>
    public void Commit(TimeSpan now)
    {
        if (IsEnding)
        {
            End(EventKind.Ended, now);
            return;
        }

        // The first 0xDD is what a new stream waits for, besides the sampling period.
        (IsUnfinished, _unmerged) = (false, (true, Arriving.HasPriorities && !Finished.HasPriorities));
        HiddenUntil = _unmerged.FirstPriorities && HiddenUntil > now ? feed.SamplingEnds : HiddenUntil;
        Finished.CopyFrom(Arriving, stamp: feed is UniverseFeed { Mode: MergeMode.Ltp } universe ? universe.NextChangeStamp() : null);
    }

    /// <summary>
    /// Whether it has something for the merge: a frame, the end of its wait, or a takeover. A backup that sends only what changes and
    /// is heard on universe 1 takes over the others too.
    /// </summary>
    /// <param name="disowns">Its first 0xDD has come. What it showed until then was never its to give, so is not held.</param>
    public bool TakeTurn(TimeSpan now, out bool disowns)
    {
        var (takesOver, appears) = (Source?.LastHeard >= _otherLeftAt, now >= HiddenUntil);
        var isDue = Source is not null && (_unmerged.Frame || takesOver || appears);
        (_otherLeftAt, Finished.StandsBy) = takesOver ? (null, false) : (_otherLeftAt, Finished.StandsBy);
        (disowns, _unmerged, HiddenUntil) = (_unmerged.FirstPriorities, default, appears ? null : HiddenUntil);
        return isDue;
    }

    /// <summary>Nothing is told of a stream that has sent no levels.</summary>
    public void Report(EventKind kind, HostAddress other = default)
    {
        if (Source is { Name: var name } && LastHeard is not null)
        {
            feed.Report(
                new(kind, default, Id.Transport, Origin.Address)
                {
                    Name = name,
                    Detail = Arriving.Priority,
                    OtherAddress = other,
                }
            );
        }
    }
}
