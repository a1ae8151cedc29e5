using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>A range of DDP's channels. DDP has no priorities and no merging, so the newest frame wins.</summary>
internal sealed class DdpFeed : Feed
{
    /// <summary>This is made when a second sender appears, so that a single sender costs nothing.</summary>
    private DdpRivals? _rivals;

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

    /// <summary>Notes which stream writes which channels, in order to find rivals.</summary>
    public void NoteBlock(SourceStream writer, in DmxPacket block, TimeSpan now)
    {
        if (Streams.Length > 1)
        {
            _rivals ??= new DdpRivals(Range.Length);
            _rivals.NoteBlock(writer, block.Offset, block.Slots.Length, now);
        }
    }

    /// <summary>Lists the senders that keep overwriting each other's channels.</summary>
    public HostAddress[] Rivals(TimeSpan now) => _rivals?.Among(Streams.ToArray(), now) ?? [];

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
