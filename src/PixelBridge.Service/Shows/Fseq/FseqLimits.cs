namespace PixelBridge.Service.Shows.Fseq;

/// <summary>What a file may ask for. Each is well above real use, and is refused from the header alone.</summary>
internal static class FseqLimits
{
    public const long Gigabyte = 1L << 30;

    /// <summary>Nine hours of 16,000 pixels at 40 frames a second, uncompressed.</summary>
    public const long FileBytes = 64 * Gigabyte;

    /// <summary>Stored in one frame. The widest of several hundred public files has 108,516.</summary>
    public const int Channels = 1 << 22;

    /// <summary>29 days at 40 frames a second.</summary>
    public const int Frames = 100_000_000;

    /// <summary>The count has 12 bits.</summary>
    public const int Blocks = 4095;

    /// <summary>A seek unpacks its block from the start. Those of public files reach 6 MB.</summary>
    public const long BlockBytes = Gigabyte;

    /// <summary>16 MB, which the decoder holds in memory. xLights asks for 1 MB at most, and Vixen for 4.</summary>
    public const int WindowLog = 24;

    /// <summary>The data's offset has 16 bits.</summary>
    public const int HeaderBytes = ushort.MaxValue;

    /// <summary>The universes and DDP ranges of a recording, which take 9 bytes each of what the block table leaves of the header.</summary>
    public const int Parts = 3600;
}
