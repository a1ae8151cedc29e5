using PixelBridge.Output.Mapping;
using static System.Buffers.Binary.BinaryPrimitives;

namespace PixelBridge.Service.Shows.Fseq;

/// <summary>Reads the header of FSEQ 1 and 2 as real files have it, which is not always as the format's document does.</summary>
internal static class HeaderReader
{
    private const int Version1Size = 28;
    private const int RangeEntrySize = 6;

    /// <summary>One tool starts its frames here, inside the fixed header, over the id that no player needs.</summary>
    private const int LeastDataOffset = 24;

    /// <param name="start">The file's first <see cref="FseqLimits.HeaderBytes"/> bytes, or all of it.</param>
    /// <exception cref="FseqException">It is foreign, damaged or past a limit.</exception>
    public static FseqHeader Read(ReadOnlySpan<byte> start, long fileLength)
    {
        RefuseForeign(start);
        if (start.Length < LeastDataOffset || start.Length < ReadUInt16LittleEndian(start[4..]))
        {
            throw FseqException.CutOff("it ends inside its header");
        }

        var (dataOffset, major, stepMs) = (ReadUInt16LittleEndian(start[4..]), start[7], start[18]);
        var (channels, frames) = (ReadUInt32LittleEndian(start[10..]), ReadUInt32LittleEndian(start[14..]));
        if (major is not (1 or 2))
        {
            throw new FseqException($"is FSEQ version {major}.{start[6]}, and only 1 and 2 can be played. Save it as version 2.");
        }

        CheckSizes(channels, frames, stepMs, fileLength);

        // Byte 20 also holds bits 8 to 11 of the block count. Bytes 8 and 9 should say where the tables end, but one tool leaves them 0.
        var (compression, blocks, ranges) =
            major == 1 ? default : ((Compression)(start[20] & 0x0F), ((start[20] & 0xF0) << 4) | start[21], (int)start[22]);
        var rangesAt = (major == 1 ? Version1Size : FseqHeader.FixedSize) + (blocks * FseqHeader.BlockEntrySize);
        var variablesAt = rangesAt + (ranges * RangeEntrySize);
        if (dataOffset < (blocks + ranges == 0 ? LeastDataOffset : variablesAt))
        {
            throw FseqException.Damaged("its frames begin inside its header");
        }

        if (!Enum.IsDefined(compression))
        {
            throw new FseqException($"uses compression type {(int)compression}, which is unknown. Save it with zstd, zlib or none.");
        }

        // Vixen writes a block table in uncompressed files too, so the compression decides, and not the count.
        var table = blocks == 0 ? [] : start[FseqHeader.FixedSize..rangesAt];
        var header = new FseqHeader(
            (int)channels,
            (int)frames,
            stepMs,
            compression,
            dataOffset,
            compression == Compression.None ? [] : ReadBlocks(table, frames, dataOffset, fileLength)
        )
        {
            Index = ReadRanges(ranges == 0 ? [] : start[rangesAt..variablesAt], (int)channels),
            Feeds = FindFeeds(start[Math.Min(variablesAt, dataOffset)..dataOffset]),
        };
        CheckBlockSizes(header);
        return header;
    }

    private static void RefuseForeign(ReadOnlySpan<byte> start)
    {
        if (start.StartsWith("PSEQ"u8) || start.StartsWith("FSEQ"u8))
        {
            return;
        }

        if (start.IsEmpty)
        {
            throw FseqException.Empty();
        }

        var text = (start.StartsWith("\uFEFF"u8) ? start[3..] : start).TrimStart(" \t\r\n"u8);
        throw new FseqException(
            start.StartsWith("ESEQ"u8)
                ? "is an ESEQ effect for one model, not a show. Save the whole sequence in xLights, and use its .fseq file."
            : start.StartsWith("PK"u8) ? "is a zip archive, not a show. Unpack it, and use the .fseq file from it; xLights renders one."
            : text.StartsWith("<"u8)
                ? "is XML, such as an xLights .xsq sequence, and holds no frames. Render and save it in xLights, and use the .fseq file."
            : "is not an FSEQ file: it does not begin with PSEQ. Use the .fseq file that xLights, Vixen or FPP makes."
        );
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
            throw new FseqException($"holds no {(frames == 0 ? "frames" : "channels")}. Render or record it again.");
        }

        if (stepMs == 0)
        {
            throw FseqException.Damaged("its frames last 0 ms");
        }
    }

    private static Block[] ReadBlocks(ReadOnlySpan<byte> table, uint frames, long offset, long fileLength)
    {
        var blocks = new List<Block>();
        for (; !table.IsEmpty; table = table[FseqHeader.BlockEntrySize..])
        {
            // Most tables end with entries of length 0. A recording that lost power may list a block whose frames it never counted.
            var (first, length) = (ReadUInt32LittleEndian(table), ReadUInt32LittleEndian(table[4..]));
            if (length > 0 && first < frames)
            {
                if (blocks.Count == 0 ? first != 0 : first < blocks[^1].FirstFrame)
                {
                    throw FseqException.Damaged("its blocks are out of order");
                }

                blocks.Add(new Block((int)first, offset, length));
            }

            offset += length;
        }

        // Files with an empty table occur, and FPP takes all their data as one block.
        return blocks.Count > 0 ? [.. blocks] : [new Block(0, offset, Math.Max(0, fileLength - offset))];
    }

    private static void CheckBlockSizes(FseqHeader header)
    {
        foreach (var (index, block) in header.Blocks.Index())
        {
            if ((long)(header.EndFrameOf(index) - block.FirstFrame) * header.Channels is > FseqLimits.BlockBytes and var bytes)
            {
                throw FseqException.PastLimit(
                    $"a block that unpacks to {bytes:N0} bytes",
                    $"{FseqLimits.BlockBytes / FseqLimits.Gigabyte} GB",
                    "Save it again in xLights, which makes many small ones."
                );
            }
        }
    }

    private static ChannelIndex ReadRanges(ReadOnlySpan<byte> table, int channels)
    {
        var (extents, stored) = (new List<Extent>(), 0);
        for (; !table.IsEmpty; table = table[RangeEntrySize..])
        {
            extents.Add(new Extent(Read24(table), Read24(table[3..]), stored));
            stored += extents[^1].Length;
            if (stored > channels)
            {
                throw FseqException.Damaged($"its sparse ranges hold more than the {channels:N0} channels of a frame");
            }
        }

        return new ChannelIndex(extents.Count > 0 ? extents : [new Extent(0, channels, 0)]);

        static int Read24(ReadOnlySpan<byte> bytes) => ReadUInt16LittleEndian(bytes) | (bytes[2] << 16);
    }

    /// <summary>Each variable header is a length that counts itself, two letters and data. Only ours matters for playing.</summary>
    private static FeedId[]? FindFeeds(ReadOnlySpan<byte> variables)
    {
        while (variables.Length > 4)
        {
            var length = Math.Clamp((int)ReadUInt16LittleEndian(variables), 4, variables.Length);
            if (variables[2..].StartsWith(FeedTable.Code))
            {
                return FeedTable.Read(variables[4..length]);
            }

            variables = variables[length..];
        }

        return null;
    }
}
