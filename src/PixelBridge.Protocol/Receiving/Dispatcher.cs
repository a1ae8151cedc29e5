using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Framing;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Receiving;

/// <summary>
/// Finds each packet's source and stream, starts them if they are new, and gives the packet to that source's
/// <see cref="FrameAssembler"/>. It also times out the sources that have stopped.
/// </summary>
internal sealed class Dispatcher
{
    private readonly IReceiverSink _sink;
    private readonly SharedCids _sharedCids;
    private TimeSpan _nextTimeoutCheck = Times.Never;

    public Dispatcher(IReceiverSink sink)
    {
        _sink = sink;
        _sharedCids = new SharedCids(Sources);
    }

    public SourceTable Sources { get; } = new();

    public FeedGroup[] Groups { get; private set; } = [];

    /// <summary>Each universe has one feed for each group that takes it.</summary>
    public Dictionary<Universe, UniverseFeed[]> UniverseFeeds { get; private set; } = [];

    public DdpFeed[] DdpFeeds { get; private set; } = [];

    /// <summary>When <see cref="Advance"/> must next be called.</summary>
    public TimeSpan Deadline
    {
        get
        {
            var next = _nextTimeoutCheck;
            foreach (var group in Groups)
            {
                next = Times.Earlier(next, group.Deadline);
            }

            return next;
        }
    }

    public void Configure(SourceRules rules, IReadOnlyList<FeedGroupPlan> plans, TimeSpan now)
    {
        // A picture that was waiting belongs to the old groups, so it goes out first.
        foreach (var group in Groups)
        {
            group.Merger.Deliver(now);
        }

        var groups = plans.Select(FindOrMakeGroup).ToArray();
        for (var number = 0; number < groups.Length; number++)
        {
            groups[number].Configure(number, plans[number], rules, NewUniverseFeed, NewDdpFeed);
        }

        var feeds = groups.SelectMany(group => group.Feeds).ToList();
        var keptFeeds = feeds.ToHashSet();
        Sources.Configure(rules);
        foreach (var source in Sources.All)
        {
            source.Streams.RemoveAll(stream => !keptFeeds.Contains(stream.Feed));
        }

        Groups = groups;
        UniverseFeeds = feeds.OfType<UniverseFeed>().GroupBy(feed => feed.Universe).ToDictionary(same => same.Key, same => same.ToArray());
        DdpFeeds = [.. feeds.OfType<DdpFeed>()];
        CheckSoon(now);
    }

    /// <summary>Takes a packet of levels or priorities, or one that terminates a stream.</summary>
    public Drop TakeData(Feed feed, in DmxPacket packet, in Origin from, TimeSpan now)
    {
        _sharedCids.Review(feed, packet, from.Address, now);
        var stream = feed.Table.Find(packet.Source, from.Address);
        if (stream is not null && !stream.Accept(packet, from, now))
        {
            return Drop.Late;
        }

        if (packet.Terminated)
        {
            Terminate(stream, packet, now);
            return Drop.None;
        }

        var drop = Screen(feed, packet, from.Address, now);
        if (drop != Drop.None)
        {
            return drop;
        }

        // The source is starting again before the end of its stream has taken effect, so that end takes effect now.
        var group = Groups[feed.Group];
        if (stream is { Source: { } restarting, IsTerminating: true })
        {
            group.AssemblerFor(restarting).StopWaitingAndPassOn(now);
        }

        if (stream?.Source is null)
        {
            stream = StartStream(feed, stream, packet, from, now);
        }

        if (stream?.Source is not { } source)
        {
            return Drop.TooManySenders;
        }

        if (packet.IsPriorities)
        {
            group.AssemblerFor(source).TakePriorities(stream, packet, now);
            return Drop.None;
        }

        if (feed is DdpFeed ddp)
        {
            ddp.NoteBlock(stream, packet, now);
        }

        stream.NoteLevels(packet, from, now);
        group.AssemblerFor(source).TakeLevels(stream, packet, now);
        return Drop.None;
    }

    /// <summary>Takes a sync packet or a push. It releases only the data of its own source.</summary>
    /// <returns>Whether that source is known.</returns>
    public bool TakeSync(SourceId id, ushort number, byte? sequence, in Origin from, TimeSpan now)
    {
        var source = Sources.Find(id, from.Address) ?? Sources.FindAtAnyAddress(id);
        if (source is null)
        {
            return false;
        }

        if (source.FindSyncAddress(number) is { } address)
        {
            TakeSync(source, address, sequence, from, now);
        }

        return true;
    }

    /// <summary>Makes the next <see cref="Advance"/> look over all sources and feeds, because something has changed.</summary>
    public void CheckSoon(TimeSpan now) => _nextTimeoutCheck = now;

    public void Advance(TimeSpan now)
    {
        if (now >= _nextTimeoutCheck)
        {
            _nextTimeoutCheck = CheckTimeouts(now);
        }

        foreach (var group in Groups)
        {
            group.Advance(now);
        }
    }

    /// <summary>Gives the reason for dropping a sound packet that is not for the pixels, if there is one.</summary>
    private static Drop Screen(Feed feed, in DmxPacket packet, HostAddress from, TimeSpan now)
    {
        if (packet.Preview)
        {
            return Drop.Preview;
        }

        if (packet.StartCode is not (DmxPacket.LevelsCode or DmxPacket.PrioritiesCode))
        {
            return Drop.OtherStartCode;
        }

        if (packet.Source.Transport == Transport.ArtNet && feed is UniverseFeed universe && !universe.MergeLock.Admit(from, now))
        {
            return Drop.MergeCancelled;
        }

        return Drop.None;
    }

    private FeedGroup FindOrMakeGroup(FeedGroupPlan plan) =>
        Array.Find(Groups, group => group.Plan.Name == plan.Name) ?? new FeedGroup(_sink.Deliver, _sink.Heard);

    private UniverseFeed NewUniverseFeed(UniversePlan plan) =>
        new(plan, UniverseFeeds.GetValueOrDefault(plan.Universe, []), change => _sink.Report(change));

    private DdpFeed NewDdpFeed(DdpRange range) => new(range, DdpFeeds);

    /// <summary>A source sends the end of a stream three times. The second and third packets find nothing left to end.</summary>
    private void Terminate(SourceStream? stream, in DmxPacket packet, TimeSpan now)
    {
        if (stream is { Source: { } source, IsTerminating: false })
        {
            Groups[stream.Feed.Group].AssemblerFor(source).TakeLevels(stream, packet, now);
        }
    }

    /// <param name="ended">The sender's earlier stream, if the feed still has it.</param>
    /// <returns>Null if there is no room for the stream or for its source.</returns>
    private SourceStream? StartStream(Feed feed, SourceStream? ended, in DmxPacket packet, in Origin from, TimeSpan now)
    {
        var stream = ended ?? feed.Table.MakeRoom(Sources.Rules.PriorityOf(packet), now);
        if (stream is not null)
        {
            var source = Sources.Find(packet.Source, from.Address) ?? Sources.Add(packet, from, now);
            if (source is not null)
            {
                stream.Begin(source, packet, from, now);
                CheckSoon(now);
                return stream;
            }
        }

        if (!feed.HasReportedFull)
        {
            feed.HasReportedFull = true;
            feed.Report(ReceiverEvent.About(EventKind.Refused, packet, from.Address));
        }

        return null;
    }

    private void TakeSync(Source source, SyncAddress address, byte? sequence, in Origin from, TimeSpan now)
    {
        var wasRunning = address.IsRunning;
        if (!address.Accept(source, sequence, from, now))
        {
            return;
        }

        if (!wasRunning)
        {
            source.ReportSyncChange(address);
        }

        if (source.PushesEveryBlock)
        {
            return;
        }

        foreach (var group in Groups)
        {
            group.FindAssembler(source)?.TakeSync(address, now);
        }
    }

    private void StopSync(Source source, SyncAddress address, TimeSpan now)
    {
        address.Stop();
        source.ReportSyncChange(address);

        // A source that has gone quiet altogether is about to time out. What was held for its sync must not show now.
        if (source.IsSilent(now))
        {
            return;
        }

        foreach (var group in Groups)
        {
            group.FindAssembler(source)?.NoteSyncLost(address, now);
        }
    }

    /// <summary>
    /// Acts on whatever has timed out. While any source is alive, this runs at least every 2.5 s. That is how long sync and per-address
    /// priorities last, so it sees each of them before it is due.
    /// </summary>
    /// <returns>When to call again.</returns>
    private TimeSpan CheckTimeouts(TimeSpan now)
    {
        var next = Times.Never;
        foreach (var source in Sources.All)
        {
            if (source.IsAlive)
            {
                next = Times.Earlier(next, source.Expire(now));
            }

            foreach (var address in source.SyncAddresses)
            {
                if (address.IsRunning && now >= address.TimesOutAt)
                {
                    StopSync(source, address, now);
                }
                else if (address.IsRunning)
                {
                    next = Times.Earlier(next, address.TimesOutAt);
                }
            }
        }

        foreach (var group in Groups)
        {
            next = Times.Earlier(next, group.Merger.DeliverTimedChanges(now));
        }

        return next;
    }
}
