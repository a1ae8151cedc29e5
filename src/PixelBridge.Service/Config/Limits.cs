using PixelBridge.Service.Platform.Files;

namespace PixelBridge.Service.Config;

/// <summary>The most that a config may ask for. Each limit is well above real use, and is checked before any work is done.</summary>
internal static class Limits
{
    public const int FileBytes = SmallFile.Largest;

    /// <summary>A Pi has 24 pins for strings, or a few buses. Any more outputs than that would be virtual ones.</summary>
    public const int Outputs = 64;

    public const int SegmentsPerOutput = 2048;

    /// <summary>One frame of this many pixels takes 0.6 s on a single wire.</summary>
    public const int PixelsPerOutput = 20_000;

    public const int Pixels = 400_000;

    public const int Universes = 2048;

    public const int DdpChannel = 100_000_000;

    public const int NameLength = 64;

    public const int Chips = 64;

    public const int Interfaces = 32;
}
