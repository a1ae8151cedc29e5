using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>The streams that reach one feed. It finds the stream that a packet belongs to, and makes room for new streams.</summary>
internal sealed class StreamTable(Feed feed)
{
    public const int Capacity = 8;

    private readonly SourceStream[] _streams = new SourceStream[Capacity];

    // Another thread reads the streams for ArtPollReply, so the count rises only after the stream is stored.
    private volatile int _count;

    /// <summary>This includes the streams that have ended, whose <see cref="SourceStream.Source"/> is null.</summary>
    public ReadOnlySpan<SourceStream> All => _streams.AsSpan(0, _count);

    /// <summary>Finds the sender's running stream. If it has none, this finds the stream that it had last, if that is still here.</summary>
    public SourceStream? Find(SourceId id, HostAddress from)
    {
        SourceStream? ended = null;
        foreach (var stream in All)
        {
            if (stream.Id != id || !stream.IsSentFrom(from))
            {
                continue;
            }

            if (stream.Source is not null)
            {
                return stream;
            }

            if (ended is null || stream.Sequence.LastTakenAt > ended.Sequence.LastTakenAt)
            {
                ended = stream;
            }
        }

        return ended;
    }

    /// <summary>Finds a free stream for a newcomer. In a full table, a newcomer of higher priority displaces the lowest.</summary>
    /// <returns>Null if there is no room.</returns>
    public SourceStream? MakeRoom(byte priority, TimeSpan now)
    {
        foreach (var stream in All)
        {
            if (stream.Source is null)
            {
                return stream;
            }
        }

        if (_count < Capacity)
        {
            var added = new SourceStream(feed, _count);
            _streams[_count] = added;
            _count++;
            return added;
        }

        var lowest = LowestPriorityStream();
        if (lowest.Arriving.Priority >= priority)
        {
            return null;
        }

        lowest.End(EventKind.Displaced, now);
        return lowest;
    }

    private SourceStream LowestPriorityStream()
    {
        var lowest = _streams[0];
        foreach (var stream in All)
        {
            if (stream.Arriving.Priority < lowest.Arriving.Priority)
            {
                lowest = stream;
            }
        }

        return lowest;
    }
}
