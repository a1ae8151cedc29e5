using PixelBridge.Service.Platform.Files;

namespace PixelBridge.Service.Config;

/// <summary>What a config may ask for. Each is well above real use, and is refused before any work is done.</summary>
internal static class Limits
{
    public const int FileBytes = SmallFile.Largest;

    /// <summary>A Pi has 24 pins for strings, or a few buses; the rest would be virtual.</summary>
    public const int Outputs = 64;

    public const int SegmentsPerOutput = 2048;

    /// <summary>This many take 0.6 s a frame on a single wire.</summary>
    public const int PixelsPerOutput = 20_000;

    public const int Pixels = 400_000;

    public const int Universes = 2048;

    public const int DdpChannel = 100_000_000;

    public const int NameLength = 64;

    public const int Chips = 64;

    public const int Interfaces = 32;
}
