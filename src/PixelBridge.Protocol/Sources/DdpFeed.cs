using PixelBridge.Protocol.Ddp;

namespace PixelBridge.Protocol.Sources;

/// <summary>A range of DDP's channels. DDP has no priorities and no merging, so the newest frame wins.</summary>
internal sealed class DdpFeed : Feed
{
    /// <param name="earlier">The DDP feeds of the previous config. The new feed starts with their levels where they overlap it.</param>
    public DdpFeed(DdpRange range, IEnumerable<DdpFeed> earlier)
        : base(range.Length)
    {
        Range = range;
        foreach (var feed in earlier.Where(feed => feed.HasLevels).OrderBy(feed => feed.LastHeard))
        {
            var shared = range.Overlap(feed.Range);
            if (shared.Length > 0)
            {
                Inherit(feed, (int)(shared.Offset - feed.Range.Offset), (int)(shared.Offset - range.Offset), shared.Length);
            }
        }
    }

    public DdpRange Range { get; }

    public void Configure(int group, int index, SourceRules rules) => Place(group, index, rules);

    public override void Report(in ReceiverEvent change)
    {
        // The events of a stream are about universes, priorities and merging, and DDP has none of those.
    }

    protected override bool MergeLevels(SourceStream stream, bool hasFirstPriorities, TimeSpan now)
    {
        foreach (var other in Streams)
        {
            other.Finished.Wins = other == stream;
        }

        var frame = stream.Finished;
        frame.Levels.AsSpan(frame.Start..frame.End).CopyTo(Levels.AsSpan(frame.Start));
        return true;
    }
}
