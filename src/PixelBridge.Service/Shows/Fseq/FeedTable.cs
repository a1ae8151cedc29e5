using System.Buffers.Binary;
using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Shows.Fseq;

/// <summary>
/// Reads and writes our own variable header, which is what makes a file a recording. It names the feeds that lie end to end in the
/// file's channels. This is a stored format, which docs/shows.md sets out. A change to it needs a new version, and every old version
/// must still be read.
/// </summary>
internal static class FeedTable
{
    private const byte Version = 1;
    private const int VersionSize = 1;

    // An entry is a byte for the kind, then the universe or the first DDP byte, and then the length.
    private const byte UniverseKind = 0;
    private const byte DdpKind = 1;
    private const int StartInEntryAt = 1;
    private const int LengthInEntryAt = 5;
    private const int EntrySize = 9;

    /// <summary>DDP's offsets have 32 bits, so universe 0 begins after all of them.</summary>
    private const long FirstUniverseAddress = 1L << 32;

    public static ReadOnlySpan<byte> Code => "PB"u8;

    public static int LengthOf(FeedId feed) => feed is DdpFeedId range ? range.Length : Universe.Slots;

    /// <summary>
    /// Gives the address of a feed's first channel. All feeds share one range of addresses, with DDP's bytes first and the universes
    /// after them. So a DDP range can be played from any recorded ranges that overlap it.
    /// </summary>
    public static long AddressOf(FeedId feed) =>
        feed switch
        {
            UniverseFeedId universe => AddressOfUniverse(universe.Universe),
            DdpFeedId range => range.Offset,
            _ => throw UnknownKind(feed),
        };

    public static long AddressOfChannel(UniverseAddress start) => AddressOfUniverse(start.Universe) + start.Offset;

    /// <summary>Lists the parts of a recording of these feeds: universes in order, then DDP ranges, joined where they touch.</summary>
    public static FeedId[] PartsFor(IEnumerable<FeedId> feeds)
    {
        var ordered = feeds.Distinct().OrderBy(AddressOf).ToArray();
        List<DdpFeedId> ranges = [];
        foreach (var range in ordered.OfType<DdpFeedId>())
        {
            var previous = ranges.LastOrDefault();
            if (previous is not null && range.Offset - previous.Offset <= previous.Length)
            {
                var lengthToEndOfRange = range.Offset - previous.Offset + range.Length;
                ranges[^1] = previous with { Length = Math.Max(previous.Length, lengthToEndOfRange) };
            }
            else
            {
                ranges.Add(range);
            }
        }

        return [.. ordered.OfType<UniverseFeedId>(), .. ranges];
    }

    /// <summary>Makes an index that finds a recording's levels by <see cref="AddressOf"/>.</summary>
    /// <param name="channels">The file's own index, which finds the same levels by their channel in the file.</param>
    public static ChannelIndex IndexOf(FeedId[] feeds, ChannelIndex channels)
    {
        List<Extent> extents = [];
        long firstChannel = 0;
        foreach (var feed in feeds)
        {
            var shift = AddressOf(feed) - firstChannel;
            foreach (var piece in channels.Find(firstChannel, LengthOf(feed)))
            {
                extents.Add(piece with { Address = piece.Address + shift });
            }

            firstChannel += LengthOf(feed);
        }

        return new ChannelIndex(extents);
    }

    public static byte[] Write(FeedId[] feeds)
    {
        var data = new byte[VersionSize + (feeds.Length * EntrySize)];
        data[0] = Version;
        foreach (var (index, feed) in feeds.Index())
        {
            WriteEntry(feed, data.AsSpan(VersionSize + (index * EntrySize)));
        }

        return data;
    }

    /// <exception cref="FseqException">The table is damaged, or a later release wrote it.</exception>
    public static FeedId[] Read(ReadOnlySpan<byte> data)
    {
        if (!data.IsEmpty && data[0] > Version)
        {
            throw new FseqException($"is a recording of format {data[0]}, and this PixelBridge reads format {Version}. Upgrade it.");
        }

        var entryBytes = data.Length - VersionSize;
        if (entryBytes < EntrySize || entryBytes % EntrySize != 0 || data[0] != Version)
        {
            throw Damaged();
        }

        var feeds = new FeedId[entryBytes / EntrySize];
        for (var index = 0; index < feeds.Length; index++)
        {
            feeds[index] = ReadEntry(data[(VersionSize + (index * EntrySize))..]);
        }

        return feeds;
    }

    private static void WriteEntry(FeedId feed, Span<byte> entry)
    {
        switch (feed)
        {
            case UniverseFeedId universe:
                entry[0] = UniverseKind;
                BinaryPrimitives.WriteInt32LittleEndian(entry[StartInEntryAt..], universe.Universe);
                break;
            case DdpFeedId range:
                entry[0] = DdpKind;
                BinaryPrimitives.WriteInt32LittleEndian(entry[StartInEntryAt..], range.Offset);
                break;
            default:
                throw UnknownKind(feed);
        }

        BinaryPrimitives.WriteInt32LittleEndian(entry[LengthInEntryAt..], LengthOf(feed));
    }

    private static FeedId ReadEntry(ReadOnlySpan<byte> entry)
    {
        var start = BinaryPrimitives.ReadInt32LittleEndian(entry[StartInEntryAt..]);
        var length = BinaryPrimitives.ReadInt32LittleEndian(entry[LengthInEntryAt..]);
        return entry[0] switch
        {
            UniverseKind when start is >= 0 and <= ushort.MaxValue && length == Universe.Slots => new UniverseFeedId(start),
            DdpKind when start >= 0 && length is > 0 and <= FseqLimits.Channels => new DdpFeedId(start, length),
            _ => throw Damaged(),
        };
    }

    private static long AddressOfUniverse(int number) => FirstUniverseAddress + (number * Universe.Slots);

    private static ArgumentException UnknownKind(FeedId feed) => new($"{feed} is an unknown kind of feed.", nameof(feed));

    private static FseqException Damaged() => FseqException.Damaged("its list of recorded universes cannot be read");
}
