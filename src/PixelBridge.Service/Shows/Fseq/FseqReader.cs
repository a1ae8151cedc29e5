using System.Buffers.Binary;
using System.IO.Compression;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace PixelBridge.Service.Shows.Fseq;

/// <summary>Reads a file one frame at a time. It holds only the header and the decoder's window, however long the file is.</summary>
internal sealed class FseqReader : IDisposable
{
    /// <summary><see cref="ReadStart"/> reads this much of what follows the header.</summary>
    public const int DataBytesInStart = 4096;

    private readonly Stream _file;
    private Decompressor? _zstd;

    /// <summary>This is null until a compressed file is first read, and always in a file that is not compressed.</summary>
    private OpenBlock? _openBlock;

    /// <param name="file">It stays the caller's to close.</param>
    /// <exception cref="FseqException">The file cannot be played.</exception>
    public FseqReader(Stream file)
        : this(file, ReadStart(file)) { }

    /// <param name="start">The file's header, as <see cref="ReadStart"/> gives it.</param>
    public FseqReader(Stream file, ReadOnlySpan<byte> start)
    {
        _file = file;
        var length = file.Length;
        Header = HeaderReader.Read(start, length);
        CutOff = Header.CutOffAt(length);
        if (CutOff is null)
        {
            return;
        }

        // A sequence can be rendered again, but the desk that made a recording may be gone. So what is left of a recording plays.
        var framesLeft = Header.Feeds is null ? 0 : CountFramesLeft(length);
        Rewind();
        if (framesLeft == 0)
        {
            throw CutOff;
        }

        Block[] blocksLeft = [.. Header.Blocks.Where(block => block.FirstFrame < framesLeft)];
        Header = Header with { Frames = framesLeft, Blocks = blocksLeft };
    }

    public FseqHeader Header { get; }

    /// <summary>This is set for a recording that has lost its end. <see cref="Header"/> then counts the frames that are left.</summary>
    public FseqException? CutOff { get; }

    /// <summary>The frame that <see cref="Read"/> gives next.</summary>
    public int Next { get; private set; }

    /// <summary>Reads a file's header and the first bytes after it, or the whole file if that is shorter.</summary>
    public static ReadOnlySpan<byte> ReadStart(Stream file)
    {
        Span<byte> fixedPart = stackalloc byte[HeaderLayout.FixedSize];
        file.Position = 0;
        file.ReadAtLeast(fixedPart, fixedPart.Length, throwOnEndOfStream: false);
        var dataOffset = BinaryPrimitives.ReadUInt16LittleEndian(fixedPart[HeaderLayout.DataOffsetAt..]);

        var start = new byte[dataOffset + DataBytesInStart];
        file.Position = 0;
        var count = file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return start.AsSpan(0, count);
    }

    /// <summary>
    /// Moves <see cref="Next"/> as near to a frame as it can without unpacking anything, and never past that frame. The caller reads
    /// the rest of the way, and so can give up a long seek.
    /// </summary>
    public void Approach(int frame)
    {
        if (Header.Compression == Compression.None)
        {
            Next = frame;
            return;
        }

        var isAheadInOpenBlock = _openBlock is not null && frame >= Next && frame < _openBlock.EndFrame;
        if (!isAheadInOpenBlock)
        {
            OpenBlockOf(frame);
        }
    }

    /// <exception cref="FseqException">The file is damaged here, or has been cut short since it was opened.</exception>
    public void Read(Span<byte> into)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(Next, Header.Frames);
        Approach(Next);
        try
        {
            ReadFrame(into[..Header.Channels]);
        }
        catch (ZstdException error) when (error.Code == ZSTD_ErrorCode.ZSTD_error_frameParameter_windowTooLarge)
        {
            var megabytes = (1 << FseqLimits.WindowLog) >> 20;
            throw FseqException.PastLimit("a large zstd window", $"{megabytes} MB", "Save it at a lower level.");
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw FseqException.Damaged($"frame {Next:N0}, at {Header.TimeOf(Next).TotalSeconds:0.#} s, cannot be read");
        }

        Next++;
    }

    /// <summary>Unpacks every frame, because the format has no checksum of its own.</summary>
    /// <param name="beforeEachFrame">It may throw to stop the work.</param>
    /// <exception cref="FseqException">The file is not whole.</exception>
    public void Verify(Action beforeEachFrame)
    {
        if (CutOff is not null)
        {
            throw CutOff;
        }

        Approach(0);
        if (Header.Compression == Compression.None)
        {
            return;
        }

        var frame = new byte[Header.Channels];
        while (Next < Header.Frames)
        {
            beforeEachFrame();
            Read(frame);
        }
    }

    public void Dispose() => Rewind();

    private static bool IsDamage(Exception error)
    {
        // A zlib stream that asks for a preset dictionary gets a ZLibException, which is a type that .NET does not expose.
        return error is ZstdException or InvalidDataException or EndOfStreamException || error.GetType().Name == "ZLibException";
    }

    /// <summary>Frees the decoder, and goes back to the first frame.</summary>
    private void Rewind()
    {
        _openBlock?.Unpacked.Dispose();
        _openBlock = null;
        _zstd?.Dispose();
        _zstd = null;
        Next = 0;
    }

    private void ReadFrame(Span<byte> frame)
    {
        if (_openBlock is null)
        {
            _file.Position = Header.OffsetOfUncompressed(Next);
            _file.ReadExactly(frame);
            return;
        }

        _openBlock.Unpacked.ReadExactly(frame);

        // zlib checks its checksum only when it is read past its end. zstd must not be read so, because Vixen never ends its blocks.
        if (Header.Compression == Compression.Zlib && Next + 1 == _openBlock.EndFrame)
        {
            _openBlock.Unpacked.ReadByte();
        }
    }

    private void OpenBlockOf(int frame)
    {
        var index = Header.Blocks.Length - 1;
        while (Header.Blocks[index].FirstFrame > frame)
        {
            index--;
        }

        var block = Header.Blocks[index];
        _openBlock?.Unpacked.Dispose();
        _openBlock = new OpenBlock(Unpack(new BlockStream(_file, block)), Header.EndFrameOf(index));
        Next = block.FirstFrame;
    }

    private Stream Unpack(BlockStream packed)
    {
        if (Header.Compression == Compression.Zlib)
        {
            return new ZLibStream(packed, CompressionMode.Decompress);
        }

        _zstd ??= new Decompressor();
        _zstd.ResetStream();
        _zstd.SetParameter(ZSTD_dParameter.ZSTD_d_windowLogMax, FseqLimits.WindowLog);
        return new DecompressionStream(packed, _zstd, checkEndOfStream: false);
    }

    private int CountFramesLeft(long fileLength)
    {
        if (Header.Compression == Compression.None)
        {
            return (int)((fileLength - Header.DataOffset) / Header.Channels);
        }

        var cutBlock = Header.Blocks.First(block => block.End > fileLength);
        Approach(cutBlock.FirstFrame);
        var frame = new byte[Header.Channels];
        try
        {
            while (Next < Header.Frames)
            {
                Read(frame);
            }
        }
        catch (FseqException)
        {
            // The file was cut at this frame.
        }

        return Next;
    }

    /// <param name="EndFrame">The number of the first frame after the block.</param>
    private sealed record OpenBlock(Stream Unpacked, int EndFrame);
}
