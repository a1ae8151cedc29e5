using PixelBridge.Output.Mapping;

namespace PixelBridge.Service.Shows.Fseq;

/// <summary>The values are those that a file's header stores.</summary>
internal enum Compression
{
    None,
    Zstd,
    Zlib,
}

/// <summary>A block is a compressed stream of its own. It holds whole frames, up to the first frame of the next block.</summary>
internal readonly record struct Block(int FirstFrame, long Offset, long Length)
{
    public long End => Offset + Length;
}

/// <summary>What a file says about itself. A frame has one byte for each channel, and frame n is shown after n steps.</summary>
/// <param name="Channels">The bytes of a frame as it is stored. A sparse file leaves some of the show's channels out.</param>
/// <param name="Blocks">It is empty when the file is not compressed.</param>
internal sealed record FseqHeader(int Channels, int Frames, int StepMs, Compression Compression, int DataOffset, Block[] Blocks)
{
    /// <summary>Finds each of the show's channels, counted from 0, in a stored frame.</summary>
    public required ChannelIndex Index { get; init; }

    /// <summary>The universes and DDP ranges that lie end to end in a recording's channels. Another program's file has null.</summary>
    public FeedId[]? Feeds { get; init; }

    public TimeSpan Step => TimeSpan.FromMilliseconds(StepMs);

    public TimeSpan Length => TimeOf(Frames);

    /// <summary>Where the last frame ends in the file. More may follow it, such as the source of the sequence.</summary>
    public long DataEnd => Compression == Compression.None ? OffsetOfUncompressed(Frames) : Blocks[^1].End;

    /// <returns>Null if a file of this length has all its frames.</returns>
    public FseqException? CutOffAt(long length) =>
        length < DataEnd ? FseqException.CutOff($"it has {length:N0} bytes, and its frames need {DataEnd:N0}") : null;

    public TimeSpan TimeOf(int frame) => new(frame * Step.Ticks);

    /// <returns><see cref="Frames"/> for any time past the end.</returns>
    public int FrameAt(TimeSpan time) => (int)Math.Clamp(time.Ticks / Step.Ticks, 0, Frames);

    /// <summary>The number of the first frame after a block.</summary>
    public int EndFrameOf(int block) => block + 1 < Blocks.Length ? Blocks[block + 1].FirstFrame : Frames;

    /// <summary>Where a frame begins in a file that is not compressed.</summary>
    public long OffsetOfUncompressed(int frame) => DataOffset + ((long)frame * Channels);
}
