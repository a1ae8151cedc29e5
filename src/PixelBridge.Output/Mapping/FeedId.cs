namespace PixelBridge.Output.Mapping;

/// <summary>
/// Names a feed, which is a block of levels that arrives as a whole. It is a <see cref="UniverseFeedId"/> or a <see cref="DdpFeedId"/>.
/// Making one allocates, so code that runs for each frame keeps the ones that were made with the plan.
/// </summary>
internal abstract record FeedId
{
    /// <summary>The numbers of the universes among these feeds, in the same order.</summary>
    public static IEnumerable<int> UniversesAmong(IEnumerable<FeedId> feeds) =>
        feeds.OfType<UniverseFeedId>().Select(feed => feed.Universe);
}

/// <summary>An Art-Net or sACN universe, by its number on the wire.</summary>
internal sealed record UniverseFeedId(int Universe) : FeedId;

/// <summary>A range of DDP's bytes. The offset counts from 0.</summary>
internal sealed record DdpFeedId(int Offset, int Length) : FeedId;
