using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Framing;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Receiving;

/// <summary>Finds each packet's source and stream, starting them if they are new, and gives the packet to that source's assembler.</summary>
internal sealed class Dispatcher(IReceiverSink sink)
{
    private TimeSpan _nextSweep = TimeSpan.MaxValue;

    public SourceTable Sources { get; } = new();

    public FeedGroup[] Groups { get; private set; } = [];

    /// <summary>A feed for each group that takes the universe.</summary>
    public Dictionary<Universe, UniverseFeed[]> ByUniverse { get; private set; } = [];

    public DdpFeed[] Ranges { get; private set; } = [];

    public TimeSpan Deadline
    {
        get
        {
            var next = _nextSweep;
            foreach (var group in Groups)
            {
                next = Times.Earlier(next, group.Deadline);
            }

            return next;
        }
    }

    /// <summary>A picture that was waiting goes out first.</summary>
    public void Configure(SourceRules rules, IReadOnlyList<FeedGroupPlan> patches, TimeSpan now)
    {
        Array.ForEach(Groups, group => group.Merger.Flush(now));
        FeedGroup[] groups =
        [
            .. patches.Select(patch => Array.Find(Groups, old => old.Plan.Name == patch.Name) ?? new(sink.Deliver, sink.Heard)),
        ];
        for (var number = 0; number < groups.Length; number++)
        {
            groups[number].Configure(number, patches[number], rules, NewUniverseFeed, NewDdpFeed);
        }

        var feeds = groups.SelectMany(group => group.Feeds).ToList();
        var kept = feeds.ToHashSet();
        Sources.Configure(rules);
        Array.ForEach(Sources.All.ToArray(), source => source.Streams.RemoveAll(stream => !kept.Contains(stream.Feed)));
        ByUniverse = feeds
            .OfType<UniverseFeed>()
            .GroupBy(feed => feed.Universe)
            .ToDictionary(same => same.Key, same => same.ToArray());
        (Groups, Ranges, _nextSweep) = (groups, [.. feeds.OfType<DdpFeed>()], now);
    }

    public Drop Take(Feed feed, in DmxPacket packet, in Origin from, TimeSpan now)
    {
        var (group, priority) = (Groups[feed.Group], Sources.Rules.PriorityOf(packet));
        var stream = feed.Table.Find(packet.Source, from.Address, priority, now);
        var drop =
            stream?.Accepts(packet, from, now) == false ? Drop.Late
            : packet.Terminated ? Drop.None
            : packet.Preview ? Drop.Preview
            : packet.StartCode is not (DmxPacket.LevelsCode or DmxPacket.PrioritiesCode) ? Drop.OtherStartCode
            : packet.Source.Transport == Transport.ArtNet && feed is UniverseFeed universe && !universe.MergeLock.Admits(feed, from.Address, now)
                ? Drop.MergeCancelled
            : Drop.None;

        // The end of a stream is sent three times; the second and third find nothing to end.
        if (drop != Drop.None || (packet.Terminated && stream is not { Source: not null, IsEnding: false }))
        {
            return drop;
        }

        // It is starting again before its end has taken effect.
        if (stream is { Source: { } leaving, IsEnding: true })
        {
            group.AssemblerOf(leaving).Finish(now);
        }

        if ((stream?.Source is null ? Start(feed, stream, packet, from, now) : stream) is not { Source: { } source } running)
        {
            return Drop.TooManySenders;
        }

        if (packet.IsPriorities)
        {
            group.AssemblerOf(source).TakePriorities(running, packet, now);
            return Drop.None;
        }

        if (!packet.Terminated)
        {
            running.Hear(packet, from, now);
        }

        group.AssemblerOf(source).Take(running, packet, now);
        return Drop.None;
    }

    /// <summary>A sync packet or push counts only for its own source's data.</summary>
    /// <returns>Whether that source is known.</returns>
    public bool TakeSync(SourceId id, ushort number, byte? sequence, in Origin from, TimeSpan now)
    {
        var source = Sources.Find(id, from.Address);
        if (source?.SyncAddress(number) is { IsRunning: var wasRunning } address && address.Accepts(source, sequence, from, now))
        {
            Synchronize(source, address, changed: !wasRunning, releases: !source.PushesEveryBlock, now);
        }

        return source is not null;
    }

    /// <summary>Something has changed by command, which the next <see cref="Advance"/> is to send out.</summary>
    public void Touch(TimeSpan now) => _nextSweep = now;

    public void Advance(TimeSpan now)
    {
        _nextSweep = now >= _nextSweep ? Sweep(now) : _nextSweep;
        foreach (var group in Groups)
        {
            group.Advance(now);
        }
    }

    private UniverseFeed NewUniverseFeed(UniversePlan plan) =>
        new(plan, ByUniverse.GetValueOrDefault(plan.Universe, []), change => sink.Report(change));

    private DdpFeed NewDdpFeed(DdpRange range) => new(range, Ranges);

    /// <param name="ended">The source's earlier stream, if the feed still has it.</param>
    private SourceStream? Start(Feed feed, SourceStream? ended, in DmxPacket packet, in Origin from, TimeSpan now)
    {
        var priority = Sources.Rules.PriorityOf(packet);
        var stream = ended ?? feed.Table.MakeRoom(priority, now);
        if (stream is not null && (Sources.Find(packet.Source, from.Address, priority) ?? Sources.Add(packet, from, now)) is { } source)
        {
            stream.Begin(source, packet, from, now);
            _nextSweep = now;
        }
        else if (!feed.HasReportedFull)
        {
            feed.HasReportedFull = true;
            feed.Report(ReceiverEvent.About(EventKind.Refused, packet, from.Address));
        }

        return stream;
    }

    private void Synchronize(Source source, SyncAddress address, bool changed, bool releases, TimeSpan now)
    {
        if (changed)
        {
            source.ReportSync(address);
        }

        foreach (var group in releases ? Groups : [])
        {
            group.Find(source)?.Synchronize(address, now);
        }
    }

    /// <summary>Acts on whatever has timed out. It runs at least once in the 2.5 s that sync and 0xDD last, so it misses neither.</summary>
    /// <returns>When to call again.</returns>
    private TimeSpan Sweep(TimeSpan now)
    {
        var next = TimeSpan.MaxValue;
        foreach (var source in Sources.All)
        {
            next = source.IsAlive ? Times.Earlier(next, source.Expire(now)) : next;
            foreach (var address in source.SyncAddresses)
            {
                if (address.IsRunning && now >= address.Until)
                {
                    // A source that has gone quiet altogether is about to time out, and what was held for its sync goes with it.
                    address.IsRunning = false;
                    Synchronize(source, address, changed: true, releases: !source.IsSilent(now), now);
                }

                next = address.IsRunning ? Times.Earlier(next, address.Until!.Value) : next;
            }
        }

        foreach (var group in Groups)
        {
            next = Times.Earlier(next, group.Merger.Review(now));
        }

        return next;
    }
}
