using Microsoft.Win32.SafeHandles;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Files;

/// <summary>
/// Notices that an open file now holds a different show, as it does after cp or scp. It keeps samples of the header and of the first
/// frames, which those programs write first, and compares them with the file. The file's time would not do: touch changes it, a
/// growing recording changes it, and FAT keeps it only to 2 s.
/// </summary>
internal sealed class OverwriteDetector
{
    private const int LongestSample = FseqReader.DataBytesInStart;

    private readonly SafeFileHandle _file;
    private readonly Sample[] _samples;

    /// <param name="start">The first bytes of the file, from which the header was read.</param>
    public OverwriteDetector(SafeFileHandle file, FseqHeader header, ReadOnlySpan<byte> start)
    {
        _file = file;
        var firstFrames = SampleOf(start, header.DataOffset, LongestSample);
        if (header.Feeds is null)
        {
            _samples = [SampleOf(start, 0, header.DataOffset), firstFrames];
            return;
        }

        // A recording that is still growing rewrites its frame count, its id and the table entry of its last block.
        var finishedBlocks = Math.Max(0, header.Blocks.Length - 1);
        var beforeFrameCount = SampleOf(start, 0, HeaderLayout.FrameCountAt);
        var finishedEntries = SampleOf(start, HeaderLayout.FixedSize, finishedBlocks * HeaderLayout.BlockEntrySize);
        _samples = [beforeFrameCount, finishedEntries, firstFrames];
    }

    /// <summary>A file that has only been cut short is not overwritten, because the bytes that it still has are the same.</summary>
    public bool IsOverwritten()
    {
        Span<byte> buffer = stackalloc byte[LongestSample];
        foreach (var sample in _samples)
        {
            var count = RandomAccess.Read(_file, buffer[..sample.Bytes.Length], sample.Offset);
            if (!sample.Bytes.AsSpan().StartsWith(buffer[..count]))
            {
                return true;
            }
        }

        return false;
    }

    private static Sample SampleOf(ReadOnlySpan<byte> start, int offset, int wantedLength)
    {
        var available = start[offset..];
        var length = Math.Min(Math.Min(wantedLength, LongestSample), available.Length);
        return new Sample(offset, available[..length].ToArray());
    }

    private sealed record Sample(int Offset, byte[] Bytes);
}
