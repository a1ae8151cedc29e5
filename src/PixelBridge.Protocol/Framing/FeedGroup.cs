using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Framing;

/// <summary>Feeds that change together, with an assembler for each source that reaches them and the merger behind those.</summary>
internal sealed class FeedGroup
{
    private readonly List<Assembler> _assemblers = [];
    private readonly Action<Feed> _heard;

    public FeedGroup(FrameHandler deliver, Action<Feed> heard) => (Merger, _heard) = (new FrameMerger(this, deliver), heard);

    public int Number { get; private set; }

    public FeedGroupPlan Plan { get; private set; } = new("", [], []);

    public Feed[] Feeds { get; private set; } = [];

    public int DdpBytes { get; private set; }

    public FrameMerger Merger { get; }

    public TimeSpan Deadline
    {
        get
        {
            var next = Merger.Deadline;
            foreach (var assembler in _assemblers)
            {
                next = Times.Earlier(next, assembler.Deadline);
            }

            return next;
        }
    }

    /// <summary>An edit may land in the middle of a frame. The feeds that stay keep their streams, and with them what has come.</summary>
    public void Configure(
        int number,
        FeedGroupPlan plan,
        SourceRules rules,
        Func<UniversePlan, UniverseFeed> newUniverseFeed,
        Func<DdpRange, DdpFeed> newDdpFeed
    )
    {
        var oldUniverses = Feeds.OfType<UniverseFeed>().ToDictionary(feed => feed.Universe);
        var oldRanges = Feeds.OfType<DdpFeed>().ToDictionary(feed => feed.Range);
        var feeds = new List<Feed>();
        foreach (var universe in plan.Universes)
        {
            var feed = oldUniverses.GetValueOrDefault(universe.Universe) ?? newUniverseFeed(universe);
            feed.Configure(number, feeds.Count, universe, rules);
            feeds.Add(feed);
        }

        foreach (var range in plan.Ranges)
        {
            var feed = oldRanges.GetValueOrDefault(range) ?? newDdpFeed(range);
            feed.Configure(number, feeds.Count, rules);
            feeds.Add(feed);
        }

        if (!feeds.SequenceEqual(Feeds))
        {
            _assemblers.ForEach(assembler => assembler.PatchChanged());
        }

        Number = number;
        Plan = plan;
        Feeds = [.. feeds];
        DdpBytes = plan.Ranges.Sum(range => range.Length);
    }

    /// <summary>Levels have come for one of its feeds, in a frame that began at that time.</summary>
    public void Hear(Feed feed, TimeSpan frameAt)
    {
        feed.LastHeard = Times.Later(feed.LastHeard ?? frameAt, frameAt);
        _heard(feed);
    }

    public Assembler? Find(Source source)
    {
        foreach (var assembler in _assemblers)
        {
            if (assembler.Follows(source))
            {
                return assembler;
            }
        }

        return null;
    }

    public Assembler AssemblerOf(Source source)
    {
        if (Find(source) is not { } assembler)
        {
            assembler = _assemblers.Find(other => other.IsSpare) ?? new Assembler(this);
            assembler.Follow(source);
            _assemblers.Remove(assembler);
            _assemblers.Add(assembler);
        }

        return assembler;
    }

    /// <summary>Ends the waits that have run out.</summary>
    public void Advance(TimeSpan now)
    {
        foreach (var assembler in _assemblers)
        {
            if (now >= assembler.Deadline)
            {
                assembler.Finish(now);
            }
        }

        if (now >= Merger.Deadline)
        {
            Merger.Flush(now);
        }
    }
}
