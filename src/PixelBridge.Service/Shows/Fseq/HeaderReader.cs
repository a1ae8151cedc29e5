using PixelBridge.Output.Mapping;
using static System.Buffers.Binary.BinaryPrimitives;

namespace PixelBridge.Service.Shows.Fseq;

/// <summary>Reads the header of FSEQ 1 and 2 as real files have it, which is not always as the format's document describes it.</summary>
internal static class HeaderReader
{
    /// <summary>One tool starts its frames inside the fixed header, over the id that no player needs.</summary>
    private const int LeastDataOffset = HeaderLayout.IdAt;

    /// <param name="start">The file's first bytes, which must reach at least to the end of its header if the file does.</param>
    /// <exception cref="FseqException">The file is of another kind, is damaged or is past a limit.</exception>
    public static FseqHeader Read(ReadOnlySpan<byte> start, long fileLength)
    {
        var tables = ReadTableLayout(start);
        var channels = ReadUInt32LittleEndian(start[HeaderLayout.ChannelCountAt..]);
        var frames = ReadUInt32LittleEndian(start[HeaderLayout.FrameCountAt..]);
        var stepMs = start[HeaderLayout.StepAt];
        CheckSizes(channels, frames, stepMs, fileLength);
        CheckTables(tables);

        // Vixen writes a block table in uncompressed files too, so the compression decides whether there are blocks.
        Block[] blocks = [];
        if (tables.Compression != Compression.None)
        {
            blocks = ReadBlocks(tables.BlockTable(start), frames, tables.DataOffset, fileLength);
        }

        var header = new FseqHeader((int)channels, (int)frames, stepMs, tables.Compression, tables.DataOffset, blocks)
        {
            Index = ReadRanges(tables.RangeTable(start), (int)channels),
            Feeds = FindFeeds(tables.Variables(start)),
        };
        CheckBlockSizes(header);
        return header;
    }

    /// <summary>Whether the file has the header of one of our recordings, and that header counts no frames.</summary>
    /// <exception cref="FseqException">The file is of another kind, or is damaged.</exception>
    public static bool IsEmptyRecording(ReadOnlySpan<byte> start)
    {
        var tables = ReadTableLayout(start);
        var frames = ReadUInt32LittleEndian(start[HeaderLayout.FrameCountAt..]);
        return frames == 0 && FindFeeds(tables.Variables(start)) is not null;
    }

    private static TableLayout ReadTableLayout(ReadOnlySpan<byte> start)
    {
        if (!ForeignFiles.IsFseq(start))
        {
            throw ForeignFiles.Explain(start);
        }

        if (start.Length < LeastDataOffset || start.Length < ReadUInt16LittleEndian(start[HeaderLayout.DataOffsetAt..]))
        {
            throw FseqException.CutOff("it ends inside its header");
        }

        var dataOffset = ReadUInt16LittleEndian(start[HeaderLayout.DataOffsetAt..]);
        var major = start[HeaderLayout.MajorVersionAt];
        if (major == 1)
        {
            return new TableLayout(HeaderLayout.Version1FixedSize, Compression.None, BlockCount: 0, RangeCount: 0, dataOffset);
        }

        if (major != 2)
        {
            var minor = start[HeaderLayout.MinorVersionAt];
            throw new FseqException($"is FSEQ version {major}.{minor}, and only 1 and 2 can be played. Save it as version 2.");
        }

        var compression = (Compression)(start[HeaderLayout.CompressionAt] & HeaderLayout.CompressionBits);
        var blockCountHighBits = start[HeaderLayout.CompressionAt] >> 4;
        var blockCount = (blockCountHighBits << 8) | start[HeaderLayout.BlockCountLowByteAt];
        return new TableLayout(HeaderLayout.FixedSize, compression, blockCount, start[HeaderLayout.RangeCountAt], dataOffset);
    }

    private static void CheckSizes(uint channels, uint frames, int stepMs, long fileLength)
    {
        if (channels > FseqLimits.Channels)
        {
            throw FseqException.PastLimit(
                $"{channels:N0} channels a frame",
                $"{FseqLimits.Channels:N0}",
                "Save it as a sparse file with this controller's channels."
            );
        }

        if (frames > FseqLimits.Frames)
        {
            throw FseqException.PastLimit($"{frames:N0} frames", $"{FseqLimits.Frames:N0}", "Split it into several shows.");
        }

        if (fileLength > FseqLimits.FileBytes)
        {
            throw FseqException.PastLimit($"{fileLength:N0} bytes", $"{FseqLimits.FileBytes / FseqLimits.Gigabyte} GB", "Split it.");
        }

        if (channels == 0 || frames == 0)
        {
            var lacking = frames == 0 ? "frames" : "channels";
            throw new FseqException($"holds no {lacking}. Render or record it again.");
        }

        if (stepMs == 0)
        {
            throw FseqException.Damaged("its frames last 0 ms");
        }
    }

    private static void CheckTables(TableLayout tables)
    {
        var hasTables = tables.BlockCount > 0 || tables.RangeCount > 0;
        var leastDataOffset = hasTables ? tables.VariablesAt : LeastDataOffset;
        if (tables.DataOffset < leastDataOffset)
        {
            throw FseqException.Damaged("its frames begin inside its header");
        }

        if (!Enum.IsDefined(tables.Compression))
        {
            throw new FseqException($"uses compression type {(int)tables.Compression}, which is unknown. Save it with zstd, zlib or none.");
        }
    }

    private static Block[] ReadBlocks(ReadOnlySpan<byte> table, uint frames, long dataOffset, long fileLength)
    {
        List<Block> blocks = [];
        var offset = dataOffset;
        for (var entryAt = 0; entryAt < table.Length; entryAt += HeaderLayout.BlockEntrySize)
        {
            var firstFrame = ReadUInt32LittleEndian(table[entryAt..]);
            var length = ReadUInt32LittleEndian(table[(entryAt + HeaderLayout.BlockLengthInEntryAt)..]);

            // Most tables end with entries of length 0. A recording that lost power may list a block whose frames it never counted.
            if (length > 0 && firstFrame < frames)
            {
                var isInOrder = blocks.Count == 0 ? firstFrame == 0 : firstFrame >= blocks[^1].FirstFrame;
                if (!isInOrder)
                {
                    throw FseqException.Damaged("its blocks are out of order");
                }

                blocks.Add(new Block((int)firstFrame, offset, length));
            }

            offset += length;
        }

        if (blocks.Count == 0)
        {
            // Files with an empty table occur, and FPP takes all their data as one block.
            blocks.Add(new Block(FirstFrame: 0, offset, Math.Max(0, fileLength - offset)));
        }

        return [.. blocks];
    }

    private static void CheckBlockSizes(FseqHeader header)
    {
        foreach (var (index, block) in header.Blocks.Index())
        {
            var frames = header.EndFrameOf(index) - block.FirstFrame;
            var unpackedBytes = (long)frames * header.Channels;
            if (unpackedBytes > FseqLimits.BlockBytes)
            {
                throw FseqException.PastLimit(
                    $"a block that unpacks to {unpackedBytes:N0} bytes",
                    $"{FseqLimits.BlockBytes / FseqLimits.Gigabyte} GB",
                    "Save it again in xLights, which makes many small ones."
                );
            }
        }
    }

    private static ChannelIndex ReadRanges(ReadOnlySpan<byte> table, int channels)
    {
        if (table.IsEmpty)
        {
            return new ChannelIndex([new Extent(Address: 0, channels, Offset: 0)]);
        }

        List<Extent> extents = [];
        var storedChannels = 0;
        for (var entryAt = 0; entryAt < table.Length; entryAt += HeaderLayout.RangeEntrySize)
        {
            var firstChannel = ReadUInt24(table[entryAt..]);
            var length = ReadUInt24(table[(entryAt + HeaderLayout.RangeLengthInEntryAt)..]);
            extents.Add(new Extent(firstChannel, length, storedChannels));
            storedChannels += length;
            if (storedChannels > channels)
            {
                throw FseqException.Damaged($"its sparse ranges hold more than the {channels:N0} channels of a frame");
            }
        }

        return new ChannelIndex(extents);
    }

    private static int ReadUInt24(ReadOnlySpan<byte> bytes) => ReadUInt16LittleEndian(bytes) | (bytes[2] << 16);

    /// <summary>Looks for our own variable header, which is the only one that matters for playing.</summary>
    /// <returns>Null if the file is not a recording.</returns>
    private static FeedId[]? FindFeeds(ReadOnlySpan<byte> variables)
    {
        while (variables.Length > HeaderLayout.VariablePrefixSize)
        {
            int statedLength = ReadUInt16LittleEndian(variables);
            var length = Math.Clamp(statedLength, HeaderLayout.VariablePrefixSize, variables.Length);
            if (variables[HeaderLayout.CodeInVariableAt..].StartsWith(FeedTable.Code))
            {
                return FeedTable.Read(variables[HeaderLayout.VariablePrefixSize..length]);
            }

            variables = variables[length..];
        }

        return null;
    }

    /// <summary>
    /// Finds the tables from their counts. The header also states where the variable headers begin, but one tool leaves that field 0.
    /// </summary>
    private readonly record struct TableLayout(int BlocksAt, Compression Compression, int BlockCount, int RangeCount, int DataOffset)
    {
        public int RangesAt => BlocksAt + (BlockCount * HeaderLayout.BlockEntrySize);

        public int VariablesAt => RangesAt + (RangeCount * HeaderLayout.RangeEntrySize);

        public ReadOnlySpan<byte> BlockTable(ReadOnlySpan<byte> start) => BlockCount == 0 ? [] : start[BlocksAt..RangesAt];

        public ReadOnlySpan<byte> RangeTable(ReadOnlySpan<byte> start) => RangeCount == 0 ? [] : start[RangesAt..VariablesAt];

        public ReadOnlySpan<byte> Variables(ReadOnlySpan<byte> start) => VariablesAt < DataOffset ? start[VariablesAt..DataOffset] : [];
    }
}
