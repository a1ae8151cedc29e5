using System.Buffers.Binary;
using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Shows.Fseq;

/// <summary>
/// Our own variable header, which makes a file a recording: it names the feeds that lie end to end in the channels.
/// It is a stored format, set out in docs/shows.md. A change needs a new version, and every old one must still be read.
/// </summary>
internal static class FeedTable
{
    private const byte Version = 1;
    private const byte UniverseKind = 0;
    private const byte DdpKind = 1;
    private const int EntrySize = 9;

    public static ReadOnlySpan<byte> Code => "PB"u8;

    public static int LengthOf(FeedId feed) => feed is DdpFeedId range ? range.Length : Universe.Slots;

    /// <summary>
    /// Puts all feeds on one line, DDP's bytes first and then the universes. So a DDP range can be played from any ranges that overlap it.
    /// </summary>
    public static long AddressOf(FeedId feed) =>
        feed switch
        {
            UniverseFeedId universe => AddressOfUniverse(universe.Universe),
            DdpFeedId range => range.Offset,
            _ => throw new ArgumentException($"{feed} is an unknown kind of feed.", nameof(feed)),
        };

    /// <summary>What a recording of these feeds holds: the universes in order, then the DDP ranges, joined where they touch.</summary>
    public static FeedId[] PartsFor(IEnumerable<FeedId> feeds)
    {
        var parts = new List<FeedId>();
        foreach (var feed in feeds.Distinct().OrderBy(feed => feed is DdpFeedId).ThenBy(AddressOf))
        {
            if (parts is [.., DdpFeedId last] && feed is DdpFeedId next && next.Offset - last.Offset <= last.Length)
            {
                parts[^1] = last with { Length = Math.Max(last.Length, next.Offset - last.Offset + next.Length) };
            }
            else
            {
                parts.Add(feed);
            }
        }

        return [.. parts];
    }

    public static long AddressOfChannel(UniverseAddress start) => AddressOfUniverse(start.Universe) + start.Offset;

    /// <summary>Finds feeds, by <see cref="AddressOf"/>, in frames whose channels <paramref name="channels"/> finds.</summary>
    public static ChannelIndex IndexOf(FeedId[] feeds, ChannelIndex channels)
    {
        var (extents, first) = (new List<Extent>(), 0L);
        foreach (var feed in feeds)
        {
            var shift = AddressOf(feed) - first;
            extents.AddRange(channels.Find(first, LengthOf(feed)).Select(piece => piece with { Address = piece.Address + shift }));
            first += LengthOf(feed);
        }

        return new ChannelIndex(extents);
    }

    public static byte[] Write(FeedId[] feeds)
    {
        var data = new byte[1 + (feeds.Length * EntrySize)];
        data[0] = Version;
        foreach (var (index, feed) in feeds.Index())
        {
            var entry = data.AsSpan(1 + (index * EntrySize));
            entry[0] = feed is DdpFeedId ? DdpKind : UniverseKind;
            BinaryPrimitives.WriteInt32LittleEndian(entry[1..], feed is DdpFeedId range ? range.Offset : ((UniverseFeedId)feed).Universe);
            BinaryPrimitives.WriteInt32LittleEndian(entry[5..], LengthOf(feed));
        }

        return data;
    }

    public static FeedId[] Read(ReadOnlySpan<byte> data)
    {
        if (data is [> Version, ..])
        {
            throw new FseqException($"is a recording of format {data[0]}, and this PixelBridge reads format {Version}. Upgrade it.");
        }

        if (data is not [Version, _, ..] || data.Length % EntrySize != 1)
        {
            throw Damaged();
        }

        var feeds = new FeedId[data.Length / EntrySize];
        for (var index = 0; index < feeds.Length; index++)
        {
            var entry = data[(1 + (index * EntrySize))..];
            var (start, length) = (BinaryPrimitives.ReadInt32LittleEndian(entry[1..]), BinaryPrimitives.ReadInt32LittleEndian(entry[5..]));
            feeds[index] = (entry[0], start, length) switch
            {
                (UniverseKind, >= 0 and <= ushort.MaxValue, Universe.Slots) => new UniverseFeedId(start),
                (DdpKind, >= 0, > 0 and <= FseqLimits.Channels) => new DdpFeedId(start, length),
                _ => throw Damaged(),
            };
        }

        return feeds;
    }

    private static long AddressOfUniverse(int number) => (1L << 32) + (number * Universe.Slots);

    private static FseqException Damaged() => FseqException.Damaged("its list of recorded universes cannot be read");
}
