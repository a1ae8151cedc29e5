using PixelBridge.Output.Mapping;

namespace PixelBridge.Service.Shows.Fseq;

/// <summary>The values are those of the low four bits of byte 20.</summary>
internal enum Compression
{
    None,
    Zstd,
    Zlib,
}

/// <summary>A compressed stream of its own, with whole frames up to the next block's first.</summary>
internal readonly record struct Block(int FirstFrame, long Offset, long Length)
{
    public long End => Offset + Length;
}

/// <summary>What a file says about itself. A frame is one byte a channel, and frame n shows at n steps.</summary>
/// <param name="Channels">The bytes of a frame as it is stored, which in a sparse file leaves some channels out.</param>
/// <param name="Blocks">Empty when the file is not compressed.</param>
internal sealed record FseqHeader(int Channels, int Frames, int StepMs, Compression Compression, int DataOffset, Block[] Blocks)
{
    public const int FixedSize = 32;
    public const int BlockEntrySize = 8;
    public const int FrameCountAt = 14;

    /// <summary>Where in a stored frame each of the file's channels is, counted from 0.</summary>
    public required ChannelIndex Index { get; init; }

    /// <summary>The universes and DDP ranges that lie end to end in the channels of a recording; null in another program's file.</summary>
    public FeedId[]? Feeds { get; init; }

    public TimeSpan Step => TimeSpan.FromMilliseconds(StepMs);

    public TimeSpan Length => TimeOf(Frames);

    /// <summary>The least that the file's length may be. More may follow, such as the sequence's source.</summary>
    public long DataEnd => Compression == Compression.None ? DataOffset + ((long)Frames * Channels) : Blocks[^1].End;

    /// <returns>Null if a file of this length has all its frames.</returns>
    public FseqException? CutOffAt(long length) =>
        length < DataEnd ? FseqException.CutOff($"it has {length:N0} bytes, and its frames need {DataEnd:N0}") : null;

    public TimeSpan TimeOf(int frame) => new(frame * Step.Ticks);

    /// <returns><see cref="Frames"/> for any time past the end.</returns>
    public int FrameAt(TimeSpan time) => (int)Math.Clamp(time.Ticks / Step.Ticks, 0, Frames);

    public int EndFrameOf(int block) => block + 1 < Blocks.Length ? Blocks[block + 1].FirstFrame : Frames;
}
