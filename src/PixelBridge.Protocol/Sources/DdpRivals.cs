using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>
/// Finds the senders that write the same channels of one DDP feed, which makes the pixels flicker between their pictures.
/// Two senders are rivals while each keeps overwriting the other. So a sender that takes over from one that has stopped is no rival,
/// and nor is one that fills the gaps between another's blocks.
/// </summary>
internal sealed class DdpRivals(int channels)
{
    private const byte NoWriter = byte.MaxValue;

    /// <summary>This outlasts the keep-alive of an idle player, which may be as slow as 4 s.</summary>
    private static readonly TimeSpan RememberedFor = TimeSpan.FromSeconds(5);

    /// <summary>For each channel, this holds the <see cref="SourceStream.Index"/> of the stream that wrote it last.</summary>
    private readonly byte[] _lastWriters = [.. Enumerable.Repeat(NoWriter, channels)];

    /// <summary>For each two streams, this holds when the first last overwrote a channel of the second.</summary>
    private readonly TimeSpan?[,] _overwroteAt = new TimeSpan?[StreamTable.Capacity, StreamTable.Capacity];

    public void NoteBlock(SourceStream writer, int offset, int length, TimeSpan now)
    {
        var lastWriters = _lastWriters.AsSpan(offset, length);
        foreach (var other in writer.Feed.Streams)
        {
            if (other != writer && lastWriters.Contains((byte)other.Index))
            {
                _overwroteAt[writer.Index, other.Index] = now;
            }
        }

        lastWriters.Fill((byte)writer.Index);
    }

    /// <returns>The addresses of the streams that have a rival, in ascending order.</returns>
    public HostAddress[] Among(SourceStream[] streams, TimeSpan now)
    {
        var rivals = streams.Where(one => streams.Any(other => HasOverwritten(one, other, now) && HasOverwritten(other, one, now)));
        return [.. rivals.Select(stream => stream.Origin.Address).OrderBy(address => address.Bits)];
    }

    private bool HasOverwritten(SourceStream writer, SourceStream other, TimeSpan now) =>
        writer.Source is not null && now - _overwroteAt[writer.Index, other.Index] < RememberedFor;
}
