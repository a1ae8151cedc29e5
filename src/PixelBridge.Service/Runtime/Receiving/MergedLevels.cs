using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Config;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>
/// Copies the receiver's merged levels into a frame of a recording. It runs on the receiving thread, where the levels change only by
/// whole frames, so a recording never holds half of one.
/// </summary>
internal sealed class MergedLevels(Receiver receiver)
{
    private Feed[] _liveFeeds = [];
    private UniverseAddress[] _dimmers = [];

    /// <summary>It is worked out at a recording's first frame, and again after an edit.</summary>
    private FrameLayout? _layout;

    /// <summary>What a recording that started now would hold.</summary>
    public FeedId[] Feeds => FeedTable.PartsFor(_liveFeeds.Select(FeedIds.Of));

    /// <summary>Call it when the receiver has been given a new patch.</summary>
    public void Follow(BridgePlan plan)
    {
        // Several groups may take one universe, and the last group's feed is the one that is recorded.
        // A universe that has both pixels and dimmers is then recorded in step with the pixels' frames.
        var lastGroupFirst = receiver.Groups.SelectMany(group => group.Feeds).Reverse();
        _liveFeeds = [.. lastGroupFirst.DistinctBy(FeedIds.Of)];
        _dimmers = [.. plan.Outputs.Select(output => output.Settings.Dimmer).OfType<UniverseAddress>()];
        _layout = null;
    }

    /// <summary>
    /// Channels that an edit has taken out of the patch are recorded as dark. A dimmer is recorded as full until it is heard.
    /// </summary>
    /// <param name="feeds">What the recording holds. Pass the same array for every frame of it.</param>
    public void Copy(FeedId[] feeds, Span<byte> frame)
    {
        if (_layout is null || _layout.RecordedFeeds != feeds)
        {
            _layout = LayOut(feeds, frame.Length);
        }

        frame.Clear();
        foreach (var run in _layout.Runs)
        {
            run.Levels.Span.CopyTo(frame[run.OffsetInFrame..]);
        }

        foreach (var dimmer in _layout.Dimmers)
        {
            if (!dimmer.Feed.HasLevels)
            {
                frame[dimmer.OffsetInFrame] = byte.MaxValue;
            }
        }
    }

    private FrameLayout LayOut(FeedId[] recordedFeeds, int channelCount)
    {
        var wholeFrame = new ChannelIndex([new Extent(Address: 0, channelCount, Offset: 0)]);
        var index = FeedTable.IndexOf(recordedFeeds, wholeFrame);

        var runs = new List<ChannelRun>();
        foreach (var feed in _liveFeeds)
        {
            var feedAddress = FeedTable.AddressOf(FeedIds.Of(feed));
            foreach (var extent in index.Find(feedAddress, feed.Levels.Length))
            {
                var offsetInFeed = (int)(extent.Address - feedAddress);
                runs.Add(new ChannelRun(feed.Levels.AsMemory(offsetInFeed, extent.Length), extent.Offset));
            }
        }

        var dimmers = new List<DimmerChannel>();
        foreach (var dimmer in _dimmers)
        {
            var feed = _liveFeeds.OfType<UniverseFeed>().First(feed => feed.Universe.Number == dimmer.Universe);
            var extents = index.Find(FeedTable.AddressOfChannel(dimmer), length: 1);
            dimmers.AddRange(extents.Select(extent => new DimmerChannel(feed, extent.Offset)));
        }

        return new FrameLayout(recordedFeeds, [.. runs], [.. dimmers]);
    }

    /// <summary>Where the live levels go in a frame of one recording.</summary>
    private sealed record FrameLayout(FeedId[] RecordedFeeds, ChannelRun[] Runs, DimmerChannel[] Dimmers);

    /// <param name="Levels">A view of a feed's live levels, and not a copy.</param>
    private sealed record ChannelRun(ReadOnlyMemory<byte> Levels, int OffsetInFrame);

    private sealed record DimmerChannel(Feed Feed, int OffsetInFrame);
}
