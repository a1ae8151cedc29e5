using System.Text;
using PixelBridge.Output.Mapping;
using static System.Buffers.Binary.BinaryPrimitives;

namespace PixelBridge.Service.Shows.Fseq;

/// <summary>
/// Holds the header of a recording in memory, for <see cref="FseqWriter"/> to change and store. It is FSEQ 2.2 with zstd. The length
/// of a recording is not known beforehand, so the header has the longest block table that the format allows.
/// </summary>
internal sealed class RecordingHeader
{
    private const byte MajorVersion = 2;
    private const byte MinorVersion = 2;

    /// <summary>xLights begins its frames at a multiple of this.</summary>
    private const int Alignment = 4;

    private static readonly int TableEnd = HeaderLayout.BlockEntryAt(FseqLimits.Blocks);

    private readonly byte[] _bytes;

    public RecordingHeader(FeedId[] feeds, int channels, int stepMs)
    {
        var producer = Encoding.ASCII.GetBytes($"PixelBridge {Product.Version}\0");
        byte[] variables = [.. VariableHeader(FeedTable.Code, FeedTable.Write(feeds)), .. VariableHeader("sp"u8, producer)];
        var length = (TableEnd + variables.Length + Alignment - 1) / Alignment * Alignment;

        _bytes = new byte[length];
        "PSEQ"u8.CopyTo(_bytes);
        WriteUInt16LittleEndian(_bytes.AsSpan(HeaderLayout.DataOffsetAt), checked((ushort)length));
        _bytes[HeaderLayout.MinorVersionAt] = MinorVersion;
        _bytes[HeaderLayout.MajorVersionAt] = MajorVersion;
        WriteUInt16LittleEndian(_bytes.AsSpan(HeaderLayout.VariablesOffsetAt), (ushort)TableEnd);
        WriteInt32LittleEndian(_bytes.AsSpan(HeaderLayout.ChannelCountAt), channels);
        _bytes[HeaderLayout.StepAt] = (byte)stepMs;
        _bytes[HeaderLayout.BlockCountLowByteAt] = FseqLimits.Blocks & 0xFF;
        SetCompression(Compression.Zstd);
        variables.CopyTo(_bytes, TableEnd);
    }

    public ReadOnlySpan<byte> Bytes => _bytes;

    /// <summary>Sets the count of frames, and renews the id, because FPP Connect takes two files with one id for the same.</summary>
    public void SetFrameCount(int frames)
    {
        var microseconds = (DateTime.UtcNow - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;
        WriteInt32LittleEndian(_bytes.AsSpan(HeaderLayout.FrameCountAt), frames);
        WriteInt64LittleEndian(_bytes.AsSpan(HeaderLayout.IdAt), microseconds);
    }

    public void SetBlock(int number, int firstFrame, long length)
    {
        var entry = _bytes.AsSpan(HeaderLayout.BlockEntryAt(number));
        WriteInt32LittleEndian(entry, firstFrame);
        WriteUInt32LittleEndian(entry[HeaderLayout.BlockLengthInEntryAt..], (uint)length);
    }

    /// <summary>The block table stays, empty, so that the header keeps its length.</summary>
    public void MarkUncompressed()
    {
        SetCompression(Compression.None);
        _bytes.AsSpan(HeaderLayout.FixedSize..TableEnd).Clear();
    }

    private static byte[] VariableHeader(ReadOnlySpan<byte> code, ReadOnlySpan<byte> data)
    {
        var variable = new byte[HeaderLayout.VariablePrefixSize + data.Length];
        WriteUInt16LittleEndian(variable, (ushort)variable.Length);
        code.CopyTo(variable.AsSpan(HeaderLayout.CodeInVariableAt));
        data.CopyTo(variable.AsSpan(HeaderLayout.VariablePrefixSize));
        return variable;
    }

    private void SetCompression(Compression compression)
    {
        const int BlockCountHighBits = FseqLimits.Blocks >> 8;
        _bytes[HeaderLayout.CompressionAt] = (byte)((BlockCountHighBits << 4) | (int)compression);
    }
}
