using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>
/// A block of channels that one group of outputs takes, with the streams that reach it and their merged levels. It is either a
/// <see cref="UniverseFeed"/> or a <see cref="DdpFeed"/>. Two groups that share a universe finish its frames at different moments,
/// so each group has its own feed for it.
/// </summary>
internal abstract class Feed
{
    protected Feed(int channels)
    {
        Levels = new byte[channels];
        Table = new StreamTable(this);
    }

    /// <summary>The number of the group that this feed belongs to.</summary>
    public int Group { get; private set; }

    /// <summary>The feed's number within its group.</summary>
    public int Index { get; private set; }

    public SourceRules Rules { get; private set; } = new();

    public StreamTable Table { get; }

    /// <summary>This includes the streams that have ended.</summary>
    public ReadOnlySpan<SourceStream> Streams => Table.All;

    /// <summary>The merge of the sources' finished frames. The levels stay when the sources leave.</summary>
    public byte[] Levels { get; }

    public bool HasLevels { get; private set; }

    /// <summary>Whether <see cref="Levels"/> has been merged again since it was last delivered.</summary>
    public bool AwaitsDelivery { get; set; }

    /// <summary>
    /// When the last frame with levels for this feed began, whether or not those levels were shown. All the feeds of a frame get the
    /// same time, so that outputs whose sender stops act on the loss together.
    /// </summary>
    public TimeSpan? LastHeard { get; set; }

    /// <summary>The end of sACN's sampling period, which begins with the feed's first stream. No stream shows before then.</summary>
    public TimeSpan SamplingEnds { get; set; }

    /// <summary>
    /// Whether a stream has won since the feed was last without streams.
    /// If so, the next winner is logged as taking over.
    /// </summary>
    public bool HadWinner { get; set; }

    /// <summary>Whether the log has been told of a source that found no room here.</summary>
    public bool HasReportedFull { get; set; }

    /// <summary>Whether the levels of a winning stream are shown by its source's sync packets.</summary>
    public bool IsSynchronised => HasStream(stream => stream.Wins && stream.IsHeldForSync);

    public bool HasStream(Func<SourceStream, bool> matches)
    {
        foreach (var stream in Streams)
        {
            if (matches(stream))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Merges again, if the stream has a new finished frame or is due to take over.</summary>
    /// <returns>Whether there are now levels to deliver. There are none when the stream is outranked and was outranked before.</returns>
    public bool Merge(SourceStream stream, TimeSpan now)
    {
        if (!stream.PrepareToMerge(now, out var hasFirstPriorities))
        {
            return false;
        }

        if (!MergeLevels(stream, hasFirstPriorities, now))
        {
            return false;
        }

        HasLevels = true;
        AwaitsDelivery = true;
        return true;
    }

    /// <summary>Merges the new streams that have been hidden for long enough.</summary>
    /// <returns>When the next hidden stream is due.</returns>
    public TimeSpan RevealHiddenStreams(TimeSpan now)
    {
        var next = Times.Never;
        foreach (var stream in Streams)
        {
            if (stream is not { Source: not null, HiddenUntil: { } until })
            {
                continue;
            }

            if (until > now)
            {
                next = Times.Earlier(next, until);
            }

            Merge(stream, now);
        }

        return next;
    }

    /// <summary>Passes on an event about one of this feed's streams.</summary>
    public abstract void Report(in ReceiverEvent change);

    /// <summary>Brings <see cref="Levels"/> up to date with the stream's finished frame.</summary>
    /// <param name="hasFirstPriorities">Whether that frame brought the stream's first per-address priorities.</param>
    /// <returns>Whether the levels were written.</returns>
    protected abstract bool MergeLevels(SourceStream stream, bool hasFirstPriorities, TimeSpan now);

    protected void Place(int group, int index, SourceRules rules)
    {
        Group = group;
        Index = index;
        Rules = rules;
    }

    /// <summary>Starts this feed with levels that a feed of the previous config had, so that an edit does not darken the pixels.</summary>
    protected void Inherit(Feed earlier, int fromChannel, int toChannel, int count)
    {
        earlier.Levels.AsSpan(fromChannel, count).CopyTo(Levels.AsSpan(toChannel));
        HasLevels = true;
        LastHeard = earlier.LastHeard;
    }
}
