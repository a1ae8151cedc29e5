using System.Buffers;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Platform.Files;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace PixelBridge.Service.Shows.Fseq;

/// <summary>
/// Writes a recording of unknown length. At every moment the file is a whole show of <see cref="FramesCommitted"/> frames. A crash or
/// a full disk before the next <see cref="Commit"/> leaves that show as it was.
/// </summary>
internal sealed class FseqWriter : IDisposable
{
    /// <summary>This is the fastest of the usual levels, because a recording is made while the pixels run.</summary>
    private const int CompressionLevel = 1;

    /// <summary>The first block is as short as xLights makes it, so that FPP, which unpacks a block at a time, starts at once.</summary>
    private const int FirstBlockFrames = 10;

    // Short blocks make seeks quick, but the table has only 4,095 entries. So blocks grow from 1 s to 42 s, and last for 24 hours.
    private const int ShortestBlockMs = 1000;
    private const int BlockGrowthMs = 10;

    /// <summary>A disk stores this many bytes whole or not at all. They hold the frame count and the first 60 table entries.</summary>
    private const int FirstSectorSize = 512;

    private const int OutputSize = 1 << 16;

    private readonly Stream _file;
    private readonly Action _sync;
    private readonly int _stepMs;
    private readonly RecordingHeader _header;
    private readonly byte[] _output = new byte[OutputSize];
    private readonly Compressor _zstd = new(CompressionLevel);
    private OpenBlock _block;
    private long _longestBlockBytes;

    /// <summary>The table entries of this many blocks are on the disk, and will not change again.</summary>
    private int _blocksStored;

    /// <param name="file">It must be empty, and it stays the caller's to close.</param>
    /// <param name="sync">Returns when what has been written is on the disk.</param>
    public FseqWriter(Stream file, Action sync, FeedId[] feeds, int stepMs)
    {
        _file = file;
        _sync = sync;
        _stepMs = stepMs;
        Channels = feeds.Sum(FeedTable.LengthOf);
        CheckLimits(Channels, feeds.Length);

        _zstd.SetParameter(ZSTD_cParameter.ZSTD_c_checksumFlag, 1);
        _header = new RecordingHeader(feeds, Channels, stepMs);
        AppendBytes(_header.Bytes);
        _block = new OpenBlock(Number: 0, FirstFrame: 0, Offset: Bytes);
    }

    public int Channels { get; }

    public int Frames { get; private set; }

    public int FramesCommitted { get; private set; }

    public long Bytes { get; private set; }

    /// <summary>Whether another frame could take the file past a limit.</summary>
    public bool IsFull =>
        _block.Number == FseqLimits.Blocks || Frames == FseqLimits.Frames || Bytes > FseqLimits.FileBytes - (2 * FseqLimits.Channels);

    /// <summary>
    /// FPP and xLights read no more of a block than the size of all the file's frames unpacked. A block can be longer than that only
    /// while the file has a few frames that do not compress.
    /// </summary>
    private bool OtherPlayersWouldCutABlock => _longestBlockBytes > (long)Frames * Channels;

    public void Append(ReadOnlySpan<byte> frame)
    {
        var rest = frame[..Channels];
        while (!rest.IsEmpty)
        {
            _zstd.WrapStream(rest, _output, out var bytesTaken, out var bytesMade, isFinalBlock: false);
            AppendBytes(_output.AsSpan(0, bytesMade));
            rest = rest[bytesTaken..];
        }

        Frames++;
        if (Frames - _block.FirstFrame == FramesInBlock(_block.Number))
        {
            FlushBlock(endBlock: true);
        }
    }

    /// <summary>
    /// Makes the frames so far part of the show on the disk. The open block is flushed but not ended, as all of Vixen's are, so every
    /// player can read it. If other players would cut a block, nothing is committed, and the caller tries again after the next frame.
    /// </summary>
    public void Commit()
    {
        FlushBlock(endBlock: false);
        if (OtherPlayersWouldCutABlock)
        {
            // Once the block has stopped growing, the next frame or two raise the limit past its length.
            FlushBlock(endBlock: true);
            return;
        }

        // Players believe the count of frames, so it is stored only when those frames and their table entries are on the disk. The
        // first entries are stored with the count, because a longer block under the old count could be one that players cut.
        var changedFrom = Math.Max(HeaderLayout.BlockEntryAt(_blocksStored), FirstSectorSize);
        var changedTo = HeaderLayout.BlockEntryAt(Math.Min(_block.Number + 1, FseqLimits.Blocks));
        if (changedFrom < changedTo)
        {
            StoreHeader(changedFrom, changedTo);
        }

        _sync();
        _blocksStored = _block.Number;
        StoreFrameCount(Frames);
    }

    public void Finish()
    {
        FlushBlock(endBlock: true);
        if (OtherPlayersWouldCutABlock)
        {
            RewriteUncompressed();
        }
        else
        {
            Commit();
        }
    }

    public void Dispose() => _zstd.Dispose();

    private static void CheckLimits(int channels, int parts)
    {
        if (channels > FseqLimits.Channels)
        {
            throw FseqException.PastLimit($"{channels:N0} channels a frame", $"{FseqLimits.Channels:N0}", "Record a smaller patch.");
        }

        if (parts > FseqLimits.Parts)
        {
            throw FseqException.PastLimit(
                $"{parts:N0} universes and separate DDP ranges",
                $"{FseqLimits.Parts:N0}",
                "Close the gaps between the segments' DDP channels."
            );
        }
    }

    private long FramesInBlock(int number)
    {
        if (number == 0)
        {
            return FirstBlockFrames;
        }

        var milliseconds = ShortestBlockMs + (BlockGrowthMs * number);
        return Math.Min((milliseconds / _stepMs) + 1, FseqLimits.BlockBytes / Channels);
    }

    /// <summary>Writes out what zstd has held back, and notes the block's length in the header in memory.</summary>
    private void FlushBlock(bool endBlock)
    {
        if (Frames == _block.FirstFrame)
        {
            return;
        }

        OperationStatus status;
        do
        {
            status = _zstd.FlushStream(_output, out var bytesMade, endBlock);
            AppendBytes(_output.AsSpan(0, bytesMade));
        } while (status == OperationStatus.DestinationTooSmall);

        var length = Bytes - _block.Offset;
        _header.SetBlock(_block.Number, _block.FirstFrame, length);
        _longestBlockBytes = Math.Max(_longestBlockBytes, length);
        if (endBlock)
        {
            _block = new OpenBlock(_block.Number + 1, Frames, Bytes);
        }
    }

    private void AppendBytes(ReadOnlySpan<byte> bytes)
    {
        _file.Position = Bytes;
        FileWrites.Write(_file, bytes);
        Bytes += bytes.Length;
    }

    private void StoreHeader(int from, int to)
    {
        _file.Position = from;
        FileWrites.Write(_file, _header.Bytes[from..to]);
    }

    private void StoreFrameCount(int frames)
    {
        _header.SetFrameCount(frames);
        StoreHeader(0, FirstSectorSize);
        FramesCommitted = frames;
        _sync();
    }

    /// <summary>Replaces the blocks of a recording of a few frames by the frames themselves. The file counts no frames meanwhile.</summary>
    private void RewriteUncompressed()
    {
        var frames = ReadBackFrames();
        StoreFrameCount(0);

        _header.MarkUncompressed();
        Bytes = 0;
        AppendBytes(_header.Bytes);
        AppendBytes(frames);
        _file.SetLength(Bytes);
        _sync();
        StoreFrameCount(Frames);
    }

    private byte[] ReadBackFrames()
    {
        _header.SetFrameCount(Frames);
        using var reader = new FseqReader(_file, _header.Bytes);
        var frames = new byte[Frames * Channels];
        while (reader.Next < Frames)
        {
            reader.Read(frames.AsSpan(reader.Next * Channels));
        }

        return frames;
    }

    /// <summary>The block that frames are being added to.</summary>
    private readonly record struct OpenBlock(int Number, int FirstFrame, long Offset);
}
