using System.Runtime.InteropServices;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Framing;

/// <summary>
/// Merges each finished frame with the other sources' last ones, and sends the result out. It never sees half a frame, so a
/// source's levels, its priorities and the end of its streams take effect on all of a group's feeds at once.
/// </summary>
internal sealed class FrameMerger(FeedGroup group, FrameHandler deliver)
{
    private readonly List<Feed> _news = [];
    private Source? _waiting;
    private TimeSpan _lastPacketAt;

    /// <summary>When a picture goes out without the other source that it is waiting for.</summary>
    public TimeSpan Deadline { get; private set; } = TimeSpan.MaxValue;

    /// <param name="streams">All that the source has in the group, with or without news.</param>
    public void Take(Source source, List<SourceStream> streams, bool synchronised, TimeSpan lastPacketAt, TimeSpan now)
    {
        if (source == _waiting)
        {
            Flush(now);
        }

        var isOutranked = true;
        foreach (var stream in streams)
        {
            isOutranked &= !stream.Feed.Merge(stream, now);
        }

        _lastPacketAt = isOutranked ? _lastPacketAt : lastPacketAt;
        if (!isOutranked && (synchronised || !AwaitsAnother(source, now)))
        {
            Flush(now);
        }
        else if (!isOutranked && _waiting is null)
        {
            (_waiting, Deadline) = (source, now + Pacer.ShortWait);
        }
    }

    /// <summary>Sends out what has changed by itself: new streams whose wait is over, and feeds that a command has cleared.</summary>
    /// <returns>When to call again.</returns>
    public TimeSpan Review(TimeSpan now)
    {
        var next = TimeSpan.MaxValue;
        foreach (var feed in group.Feeds)
        {
            next = Times.Earlier(next, feed.RevealHiddenStreams(now));
        }

        if (_waiting is null)
        {
            _lastPacketAt = now;
            Flush(now);
        }

        return next;
    }

    /// <summary>Sends out what has been merged.</summary>
    public void Flush(TimeSpan now)
    {
        _news.Clear();
        foreach (var feed in group.Feeds)
        {
            if (feed.AwaitsDelivery)
            {
                feed.AwaitsDelivery = false;
                _news.Add(feed);
            }
        }

        (_waiting, Deadline) = (null, TimeSpan.MaxValue);
        if (_news.Count > 0)
        {
            deliver(new Frame(group.Number, CollectionsMarshal.AsSpan(_news), _lastPacketAt), now);
        }
    }

    /// <summary>Two desks that share out a string's universes make one transfer between them, and not one each.</summary>
    private bool AwaitsAnother(Source source, TimeSpan now)
    {
        foreach (var feed in group.Feeds)
        {
            var (ours, theirs) = (false, false);
            foreach (var stream in feed.AwaitsDelivery ? [] : feed.Streams)
            {
                (ours, theirs) = (ours || (stream.Wins && stream.Source == source), theirs || (stream.Wins && stream.IsRunning(now)));
            }

            if (theirs && !ours)
            {
                return true;
            }
        }

        return false;
    }
}
