using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;

namespace PixelBridge.Output.Colors;

/// <summary>
/// Works out the current that a frame of one output draws. A frame's "load" is that current as a whole number, in a unit that each
/// kind of meter chooses, so that comparing it with a limit is exact.
/// </summary>
internal abstract class CurrentMeter
{
    /// <summary>What all the LEDs of the config's pixels would draw at full level, if each had a current of its own.</summary>
    public abstract double MilliampsOfAllLeds { get; }

    /// <summary>The most load that one step of one LED can add.</summary>
    public abstract long HeaviestStep { get; }

    /// <param name="milliamps">What each colour of one pixel draws at full level.</param>
    public static CurrentMeter For(Chip chip, ChannelMap map, CurrentModel model, PerColor milliamps)
    {
        var figures = map.UsedColors.Select(color => milliamps[color]).Distinct().ToList();
        if (figures.Count > 1)
        {
            return new WeightedCurrentMeter(chip, map, model, milliamps);
        }

        return new UniformCurrentMeter(chip, map, model, figures.FirstOrDefault());
    }

    /// <summary>The load of a frame's colour bytes. At 16 bits, a value's high byte comes first.</summary>
    public abstract long LoadOf(ReadOnlySpan<byte> pixels);

    /// <summary>The load of levels in 16.16 fixed point. The result is in the same fixed point, so it is 65536 times as large.</summary>
    /// <param name="levels">One level for each chip output, padded with zeros to a multiple of sixteen.</param>
    public abstract Int128 LoadOf(ReadOnlySpan<uint> levels);

    /// <summary>The largest load that stays within a current limit.</summary>
    /// <returns>The load, or null if the LEDs draw nothing, in which case no frame needs to be limited.</returns>
    public abstract long? LoadWithin(double milliamps);

    /// <summary>What a frame's colour bytes draw.</summary>
    public abstract double Milliamps(ReadOnlySpan<byte> pixels);

    /// <summary>
    /// Gives the same result as Math.Max. That is compiled to a branch in a loop, and which colour is brightest cannot be predicted.
    /// </summary>
    protected static long MaxWithoutBranch(long one, long other)
    {
        var difference = one - other;
        var maskIfOtherIsLarger = difference >> 63;
        return one - (difference & maskIfOtherIsLarger);
    }

    /// <summary>Reads the value of one chip output from a frame's colour bytes.</summary>
    protected static int ValueAt(ReadOnlySpan<byte> pixels, int output, int bytesPerColor) =>
        bytesPerColor == 2 ? (pixels[2 * output] << 8) | pixels[(2 * output) + 1] : pixels[output];
}
