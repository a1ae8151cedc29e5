using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Service.Config;

/// <summary>Translates between the outputs' name for a feed and the receiver's, since neither library knows the other.</summary>
internal static class FeedIds
{
    public static FeedId Of(UniversePlan plan) => new UniverseFeedId(plan.Universe.Number);

    public static FeedId Of(DdpRange range) => new DdpFeedId((int)range.Offset, range.Length);

    public static FeedId Of(Feed feed) =>
        feed switch
        {
            UniverseFeed universe => Of(universe.Plan),
            DdpFeed ddp => Of(ddp.Range),
            _ => throw new ArgumentOutOfRangeException(nameof(feed)),
        };

    public static IEnumerable<DdpRange> RangesOf(ChannelMap map) =>
        map.Feeds.Select(feed => feed.Id).OfType<DdpFeedId>().Select(range => new DdpRange(range.Offset, range.Length));
}
