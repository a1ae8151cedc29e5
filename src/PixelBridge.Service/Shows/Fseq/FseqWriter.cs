using System.Buffers;
using System.Text;
using PixelBridge.Output.Mapping;
using ZstdSharp;
using ZstdSharp.Unsafe;
using static System.Buffers.Binary.BinaryPrimitives;

namespace PixelBridge.Service.Shows.Fseq;

/// <summary>
/// Writes a recording of unknown length as FSEQ 2.2 with zstd. The file is a whole show after every <see cref="Commit"/>, and
/// whatever happens before the next one, a crash or a full disk, leaves that show as it was.
/// </summary>
internal sealed class FseqWriter : IDisposable
{
    /// <summary>The fastest of the usual levels, since a recording is made while the pixels run.</summary>
    private const int Level = 1;

    /// <summary>As xLights has it, so that FPP, which unpacks a block at a time, starts at once.</summary>
    private const int FirstBlockFrames = 10;

    private const int OutputSize = 1 << 16;

    private readonly Stream _file;
    private readonly Action _sync;
    private readonly byte[] _header;
    private readonly int _stepMs;
    private readonly byte[] _output = new byte[OutputSize];
    private readonly Compressor _zstd = new(Level);
    private (int Number, int FirstFrame, long Offset) _block;
    private int _blocksStored;
    private long _longestBlock;

    /// <param name="file">Empty. It stays the caller's to close.</param>
    /// <param name="sync">Returns when what has been written is on the disk.</param>
    public FseqWriter(Stream file, Action sync, FeedId[] feeds, int stepMs)
    {
        (_file, _sync, _stepMs, Channels) = (file, sync, stepMs, feeds.Sum(FeedTable.LengthOf));
        if (Channels > FseqLimits.Channels)
        {
            throw FseqException.PastLimit($"{Channels:N0} channels a frame", $"{FseqLimits.Channels:N0}", "Record a smaller patch.");
        }

        if (feeds.Length > FseqLimits.Parts)
        {
            throw FseqException.PastLimit(
                $"{feeds.Length:N0} universes and separate DDP ranges",
                $"{FseqLimits.Parts:N0}",
                "Close the gaps between the segments' DDP channels."
            );
        }

        _zstd.SetParameter(ZSTD_cParameter.ZSTD_c_checksumFlag, 1);
        _header = NewHeader(feeds);
        file.Write(_header);
        _block.Offset = Bytes = _header.Length;
    }

    public int Channels { get; }

    public int Frames { get; private set; }

    public int FramesCommitted { get; private set; }

    public long Bytes { get; private set; }

    /// <summary>Whether another frame could take the file past a limit.</summary>
    public bool IsFull =>
        _block.Number == FseqLimits.Blocks || Frames == FseqLimits.Frames || Bytes > FseqLimits.FileBytes - (2 * FseqLimits.Channels);

    /// <summary>
    /// Short blocks make seeks quick, but the table has only 4,095 entries. So they grow, from 1 s to 42 s, and last for 24 hours.
    /// </summary>
    private long BlockFrames =>
        _block.Number == 0 ? FirstBlockFrames : Math.Min((1000 + (10 * _block.Number)) / _stepMs + 1, FseqLimits.BlockBytes / Channels);

    public void Append(ReadOnlySpan<byte> frame)
    {
        for (frame = frame[..Channels]; !frame.IsEmpty;)
        {
            _zstd.WrapStream(frame, _output, out var taken, out var made, isFinalBlock: false);
            Put(made);
            frame = frame[taken..];
        }

        if (++Frames - _block.FirstFrame == BlockFrames)
        {
            Drain(endBlock: true);
        }
    }

    /// <summary>
    /// A block that is still open is flushed but not ended, as all of Vixen's are, so every player can read it. The count of frames
    /// is believed, so it is written only when they and their table entries are on the disk.
    /// </summary>
    public void Commit()
    {
        Drain(endBlock: false);
        var (first, past) = (EntryAt(_blocksStored), EntryAt(Math.Min(_block.Number + 1, FseqLimits.Blocks)));
        Store(first, past);
        _sync();
        WriteInt32LittleEndian(_header.AsSpan(14), Frames);

        // FPP Connect takes two files with one id for the same.
        WriteInt64LittleEndian(_header.AsSpan(24), (DateTime.UtcNow - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond);
        Store(0, FseqHeader.FixedSize);
        (_blocksStored, FramesCommitted) = (_block.Number, Frames);
        _sync();
    }

    public void Finish()
    {
        Drain(endBlock: true);
        Commit();

        // FPP and xLights cut a block at the size of all the frames unpacked. Only a few frames of noise can come to more.
        if (_longestBlock > (long)Frames * Channels)
        {
            StoreUnpacked();
        }
    }

    public void Dispose() => _zstd.Dispose();

    private static int EntryAt(int block) => FseqHeader.FixedSize + (block * FseqHeader.BlockEntrySize);

    private static byte[] Variable(ReadOnlySpan<byte> code, ReadOnlySpan<byte> data) =>
        [(byte)(data.Length + 4), (byte)((data.Length + 4) >> 8), .. code, .. data];

    private byte[] NewHeader(FeedId[] feeds)
    {
        byte[] variables =
        [
            .. Variable(FeedTable.Code, FeedTable.Write(feeds)),
            .. Variable("sp"u8, Encoding.ASCII.GetBytes($"PixelBridge {Product.Version}\0")),
        ];
        var variablesAt = EntryAt(FseqLimits.Blocks);
        var header = new byte[(variablesAt + variables.Length + 3) / 4 * 4];
        "PSEQ"u8.CopyTo(header);
        WriteUInt16LittleEndian(header.AsSpan(4), checked((ushort)header.Length));
        (header[6], header[7]) = (2, 2);
        WriteUInt16LittleEndian(header.AsSpan(8), (ushort)variablesAt);
        WriteInt32LittleEndian(header.AsSpan(10), Channels);
        header[18] = (byte)_stepMs;
        (header[20], header[21]) = ((FseqLimits.Blocks >> 8 << 4) | (int)Compression.Zstd, FseqLimits.Blocks & 0xFF);
        variables.CopyTo(header, variablesAt);
        return header;
    }

    private void Drain(bool endBlock)
    {
        if (Frames == _block.FirstFrame)
        {
            return;
        }

        for (var more = true; more;)
        {
            more = _zstd.FlushStream(_output, out var made, endBlock) == OperationStatus.DestinationTooSmall;
            Put(made);
        }

        var entry = _header.AsSpan(EntryAt(_block.Number));
        WriteInt32LittleEndian(entry, _block.FirstFrame);
        WriteUInt32LittleEndian(entry[4..], (uint)(Bytes - _block.Offset));
        _longestBlock = Math.Max(_longestBlock, Bytes - _block.Offset);
        _block = endBlock ? (_block.Number + 1, Frames, Bytes) : _block;
    }

    private void Put(int count)
    {
        _file.Position = Bytes;
        _file.Write(_output, 0, count);
        Bytes += count;
    }

    private void Store(int first, int past)
    {
        _file.Position = first;
        _file.Write(_header, first, past - first);
    }

    private void StoreUnpacked()
    {
        var frames = new byte[Frames * Channels];
        using (var reader = new FseqReader(_file))
        {
            while (reader.Next < Frames)
            {
                reader.Read(frames.AsSpan(reader.Next * Channels));
            }
        }

        // The table stays, empty, so that the offsets stand.
        _header[20] &= 0xF0;
        _header.AsSpan(EntryAt(0)..EntryAt(FseqLimits.Blocks)).Clear();
        Store(0, _header.Length);
        _file.Write(frames);
        _file.SetLength(Bytes = _file.Position);
        _sync();
    }
}
