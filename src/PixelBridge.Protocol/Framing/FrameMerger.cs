using System.Runtime.InteropServices;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Framing;

/// <summary>
/// Merges each finished frame with the other sources' last frames, and delivers the result. It sees only frames that have ended, so a source's
/// levels, its priorities and the end of its streams take effect on all of a group's feeds at once.
/// </summary>
internal sealed class FrameMerger(FeedGroup group, FrameHandler deliver)
{
    private readonly List<Feed> _feedsToDeliver = [];

    /// <summary>The source whose frame is merged but not delivered yet, because another source's frame is expected.</summary>
    private Source? _waitingSource;
    private TimeSpan _lastPacketAt;

    /// <summary>When the waiting frame is delivered without the other source's.</summary>
    public TimeSpan Deadline { get; private set; } = Times.Never;

    /// <param name="streams">All of the source's streams in the group, whether or not this frame has changed them.</param>
    public void TakeFrame(Source source, List<SourceStream> streams, bool isSynchronised, TimeSpan lastPacketAt, TimeSpan now)
    {
        // Two frames of one source must never share a picture.
        if (source == _waitingSource)
        {
            Deliver(now);
        }

        var isOutranked = true;
        foreach (var stream in streams)
        {
            if (stream.Feed.Merge(stream, now))
            {
                isOutranked = false;
            }
        }

        if (isOutranked)
        {
            return;
        }

        _lastPacketAt = lastPacketAt;
        if (isSynchronised || !ExpectsAnotherSource(source, now))
        {
            Deliver(now);
        }
        else if (_waitingSource is null)
        {
            _waitingSource = source;
            Deadline = now + FrameWaits.Short;
        }
    }

    /// <summary>
    /// Delivers the changes that no frame has brought: new streams that are due to show, and universes that were cleared.
    /// </summary>
    /// <returns>When to call again.</returns>
    public TimeSpan DeliverTimedChanges(TimeSpan now)
    {
        var next = Times.Never;
        foreach (var feed in group.Feeds)
        {
            next = Times.Earlier(next, feed.RevealHiddenStreams(now));
        }

        if (_waitingSource is null)
        {
            _lastPacketAt = now;
            Deliver(now);
        }

        return next;
    }

    /// <summary>Delivers whatever has been merged since the last delivery.</summary>
    public void Deliver(TimeSpan now)
    {
        _feedsToDeliver.Clear();
        foreach (var feed in group.Feeds)
        {
            if (feed.AwaitsDelivery)
            {
                feed.AwaitsDelivery = false;
                _feedsToDeliver.Add(feed);
            }
        }

        _waitingSource = null;
        Deadline = Times.Never;
        if (_feedsToDeliver.Count > 0)
        {
            deliver(new Frame(group.Number, CollectionsMarshal.AsSpan(_feedsToDeliver), _lastPacketAt), now);
        }
    }

    private static bool IsDrivenOnlyByOthers(Feed feed, Source source, TimeSpan now)
    {
        var hasRunningWinner = false;
        foreach (var stream in feed.Streams)
        {
            if (stream.Wins && stream.Source == source)
            {
                return false;
            }

            if (stream.Wins && stream.IsSendingFrames(now))
            {
                hasRunningWinner = true;
            }
        }

        return hasRunningWinner;
    }

    /// <summary>
    /// When two desks each send some of a string's universes, the first desk's frame waits briefly for the second's.
    /// The string is then written once for both frames, and not once for each.
    /// </summary>
    private bool ExpectsAnotherSource(Source source, TimeSpan now)
    {
        foreach (var feed in group.Feeds)
        {
            if (!feed.AwaitsDelivery && IsDrivenOnlyByOthers(feed, source, now))
            {
                return true;
            }
        }

        return false;
    }
}
