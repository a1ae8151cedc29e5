using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;

namespace PixelBridge.Output.Colors;

/// <summary>
/// A level is how bright one LED should be, counted in the chip's steps as a 16.16 fixed-point number. On an 8-bit chip, for example,
/// the level 0x007F8000 lies half-way between steps 127 and 128.
/// </summary>
internal static class Levels
{
    public const int FractionBits = 16;

    public const uint OneStep = 1 << FractionBits;

    /// <summary>Vector loops take this many levels at a time.</summary>
    private const int BlockSize = 16;

    /// <summary>
    /// The length of a buffer of levels: one for each chip output, padded to whole blocks so that no loop has a remainder.
    /// </summary>
    public static int CountFor(Chip chip, ChannelMap map)
    {
        var chipOutputs = map.Chips * chip.Outputs;
        var blocks = (chipOutputs + BlockSize - 1) / BlockSize;
        return blocks * BlockSize;
    }
}
