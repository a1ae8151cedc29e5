using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Framing;

/// <summary>
/// The feeds that must change together. The group has a <see cref="FrameAssembler"/> for each source that reaches it, and one
/// <see cref="FrameMerger"/> that takes their finished frames.
/// </summary>
internal sealed class FeedGroup
{
    private readonly List<FrameAssembler> _assemblers = [];
    private readonly Action<Feed> _heard;

    public FeedGroup(FrameHandler deliver, Action<Feed> heard)
    {
        Merger = new FrameMerger(this, deliver);
        _heard = heard;
    }

    public int Number { get; private set; }

    public FeedGroupPlan Plan { get; private set; } = new("", [], []);

    public Feed[] Feeds { get; private set; } = [];

    /// <summary>The total length of the group's DDP ranges.</summary>
    public int DdpBytes { get; private set; }

    public FrameMerger Merger { get; }

    /// <summary>When <see cref="Advance"/> must next be called.</summary>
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

    /// <summary>
    /// The config may change in the middle of a frame.
    /// The feeds that stay keep their streams, so that frame is not lost.
    /// </summary>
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
            foreach (var assembler in _assemblers)
            {
                assembler.NoteFeedsChanged();
            }
        }

        Number = number;
        Plan = plan;
        Feeds = [.. feeds];
        DdpBytes = plan.Ranges.Sum(range => range.Length);
    }

    /// <summary>Notes that levels have come for one of the group's feeds.</summary>
    public void NoteHeard(Feed feed, TimeSpan frameBeganAt)
    {
        feed.LastHeard = Times.Later(feed.LastHeard ?? frameBeganAt, frameBeganAt);
        _heard(feed);
    }

    public FrameAssembler? FindAssembler(Source source)
    {
        foreach (var assembler in _assemblers)
        {
            if (assembler.Serves(source))
            {
                return assembler;
            }
        }

        return null;
    }

    public FrameAssembler AssemblerFor(Source source) => FindAssembler(source) ?? StartAssembler(source);

    /// <summary>Ends the waits that have run out.</summary>
    public void Advance(TimeSpan now)
    {
        foreach (var assembler in _assemblers)
        {
            assembler.EndFrameIfOverdue(now);
        }

        if (now >= Merger.Deadline)
        {
            Merger.Deliver(now);
        }
    }

    /// <summary>A spare assembler is used again if there is one. The list stays in the order in which the sources came.</summary>
    private FrameAssembler StartAssembler(Source source)
    {
        var assembler = _assemblers.Find(other => other.IsSpare);
        if (assembler is null)
        {
            assembler = new FrameAssembler(this, source);
        }
        else
        {
            assembler.ReuseFor(source);
            _assemblers.Remove(assembler);
        }

        _assemblers.Add(assembler);
        return assembler;
    }
}
