namespace PixelBridge.Service.Shows.Fseq;

/// <summary>The most that a file may ask for. Each limit is well above real use, and a file past one is refused from its header.</summary>
internal static class FseqLimits
{
    public const long Gigabyte = 1L << 30;

    /// <summary>This is nine hours of 16,000 pixels at 40 frames a second, uncompressed.</summary>
    public const long FileBytes = 64 * Gigabyte;

    /// <summary>This limits the channels that one frame stores. The widest of several hundred public files has 108,516.</summary>
    public const int Channels = 1 << 22;

    /// <summary>This is 29 days at 40 frames a second.</summary>
    public const int Frames = 100_000_000;

    /// <summary>The header counts the blocks in 12 bits.</summary>
    public const int Blocks = 4095;

    /// <summary>This limits a block's unpacked size, because a seek unpacks its block from the start. Public files reach 6 MB.</summary>
    public const long BlockBytes = Gigabyte;

    /// <summary>The zstd decoder holds a window of up to 16 MB in memory. xLights asks for 1 MB at most, and Vixen for 4 MB.</summary>
    public const int WindowLog = 24;

    /// <summary>The header gives the offset of the first frame in 16 bits.</summary>
    public const int HeaderBytes = ushort.MaxValue;

    /// <summary>This limits a recording's universes and DDP ranges. Each takes 9 bytes of the header, after the block table.</summary>
    public const int Parts = 3600;
}
