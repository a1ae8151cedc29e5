using System.IO.Compression;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace PixelBridge.Service.Shows.Fseq;

/// <summary>Reads a file a frame at a time. It holds the header and the decoder's window, however long the file is.</summary>
internal sealed class FseqReader : IDisposable
{
    private readonly Stream _file;
    private Decompressor? _zstd;
    private Stream? _unpacked;
    private int _block = -1;

    /// <param name="file">It stays the caller's to close.</param>
    /// <exception cref="FseqException">It cannot be played.</exception>
    public FseqReader(Stream file)
        : this(file, ReadStart(file)) { }

    /// <param name="start">What <see cref="ReadStart"/> gave for this file.</param>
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

        // A sequence can be rendered again, but the desk that made a recording may be gone. So what is left of one plays.
        var frames = Header.Feeds is null ? 0 : CountFramesLeft(length);
        Dispose();
        Header =
            frames > 0
                ? Header with
                {
                    Frames = frames,
                    Blocks = [.. Header.Blocks.Where(block => block.FirstFrame < frames)],
                }
                : throw CutOff;
    }

    public FseqHeader Header { get; }

    /// <summary>Set for a recording that has lost its end. <see cref="Header"/> then counts the frames that are left.</summary>
    public FseqException? CutOff { get; }

    /// <summary>The frame that <see cref="Read"/> gives next.</summary>
    public int Next { get; private set; }

    /// <summary>Reads as many of the file's first bytes as the longest header takes.</summary>
    public static ReadOnlySpan<byte> ReadStart(Stream file)
    {
        var start = new byte[Math.Min(file.Length, FseqLimits.HeaderBytes)];
        file.Position = 0;
        var count = file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return start.AsSpan(0, count);
    }

    /// <summary>
    /// Moves <see cref="Next"/> as near to a frame as can be done without unpacking, and never past it. The caller reads the rest
    /// of the way, and so can give up a long seek.
    /// </summary>
    public void Approach(int frame)
    {
        if (Header.Compression == Compression.None)
        {
            Next = frame;
        }
        else if (_block < 0 || frame < Next || frame >= Header.EndFrameOf(_block))
        {
            OpenBlockOf(frame);
        }
    }

    /// <exception cref="FseqException">The file is damaged here, or has been cut since it was opened.</exception>
    public void Read(Span<byte> into)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(Next, Header.Frames);
        Approach(Next);
        try
        {
            if (_unpacked is null)
            {
                _file.Position = Header.DataOffset + ((long)Next * Header.Channels);
            }

            // Vixen never ends its zstd frames, so nothing is asked of a zstd block after its last frame. zlib's checksum needs asking for.
            (_unpacked ?? _file).ReadExactly(into[..Header.Channels]);
            if (Header.Compression == Compression.Zlib && Next + 1 == Header.EndFrameOf(_block))
            {
                _unpacked!.ReadByte();
            }

            Next++;
        }
        catch (ZstdException error) when (error.Code == ZSTD_ErrorCode.ZSTD_error_frameParameter_windowTooLarge)
        {
            throw FseqException.PastLimit("a large zstd window", $"{(1 << FseqLimits.WindowLog) >> 20} MB", "Save it at a lower level.");
        }
        catch (Exception error) when (error is ZstdException or InvalidDataException or EndOfStreamException || IsZlibError(error))
        {
            throw FseqException.Damaged($"frame {Next:N0}, at {Header.TimeOf(Next).TotalSeconds:0.#} s, cannot be read");
        }
    }

    /// <summary>Unpacks every frame, since the format has no checksum of its own.</summary>
    /// <exception cref="FseqException">It is not whole.</exception>
    public void Verify(CancellationToken cancel)
    {
        if (CutOff is not null)
        {
            throw CutOff;
        }

        var frame = new byte[Header.Channels];
        for (Approach(0); Header.Compression != Compression.None && Next < Header.Frames; Read(frame))
        {
            cancel.ThrowIfCancellationRequested();
        }
    }

    public void Dispose()
    {
        _unpacked?.Dispose();
        _zstd?.Dispose();
        (_unpacked, _zstd, _block, Next) = (null, null, -1, 0);
    }

    // A stream that asks for a preset dictionary gets this exception, whose type .NET does not expose.
    private static bool IsZlibError(Exception error) => error.GetType().Name == "ZLibException";

    private void OpenBlockOf(int frame)
    {
        _unpacked?.Dispose();
        _block = Header.Blocks.Length - 1;
        while (Header.Blocks[_block].FirstFrame > frame)
        {
            _block--;
        }

        Next = Header.Blocks[_block].FirstFrame;
        var packed = new BlockStream(_file, Header.Blocks[_block]);
        if (Header.Compression == Compression.Zlib)
        {
            _unpacked = new ZLibStream(packed, CompressionMode.Decompress);
            return;
        }

        _zstd ??= new Decompressor();
        _zstd.ResetStream();
        _zstd.SetParameter(ZSTD_dParameter.ZSTD_d_windowLogMax, FseqLimits.WindowLog);
        _unpacked = new DecompressionStream(packed, _zstd, checkEndOfStream: false);
    }

    private int CountFramesLeft(long length)
    {
        if (Header.Compression == Compression.None)
        {
            return (int)((length - Header.DataOffset) / Header.Channels);
        }

        var frame = new byte[Header.Channels];
        try
        {
            for (Approach(Header.Blocks.First(block => block.End > length).FirstFrame); Next < Header.Frames;)
            {
                Read(frame);
            }
        }
        catch (FseqException)
        {
            // This is where it was cut.
        }

        return Next;
    }
}
