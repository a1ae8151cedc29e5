using System.Numerics;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;

namespace PixelBridge.VectorCheck;

/// <summary>The colour path a value at a time: the definition, and the test oracle for <see cref="ColorPath"/>.</summary>
/// <param name="milliamps">What each colour draws at full level, in whole milliamps.</param>
/// <param name="cycle">The dither's; 1 is plain rounding.</param>
internal sealed class PlainColorPath(Chip chip, ChannelMap map, ColorSettings settings, PerColor milliamps, int cycle)
{
    private const int White = 3;
    private const int SecondWhite = 4;
    private const uint Step = 1 << 16;

    private readonly long? _budget = BudgetOf(chip, map, settings, milliamps);

    /// <summary>What each refresh of a cycle adds to a level before it is cut to whole steps.</summary>
    private readonly uint[] _offsets =
    [
        .. Enumerable
            .Range(0, cycle)
            .Select(index => (uint)((2 * Reverse(index, BitOperations.Log2((uint)cycle))) + 1) * (Step / 2 / (uint)cycle)),
    ];

    private IEnumerable<(PlacedSegment Placed, int Pixel)> Pixels =>
        map.Segments.SelectMany(placed => Enumerable.Range(0, placed.Segment.Pixels).Select(pixel => (placed, pixel)));

    public uint[] Decode(byte[] channels)
    {
        var levels = new uint[map.Chips * chip.Outputs];
        foreach (var (placed, pixel) in Pixels)
        {
            var (input, light) = (placed.Segment.Input, new double[5]);
            var sent = channels.AsSpan(placed.FirstChannel + (placed.InputPixels[pixel] * input.Channels()));
            for (var color = 0; color < input.Colors(); color++)
            {
                light[input.Colors() == 1 ? White : color] = input.IsWide()
                    ? WideLight((sent[2 * color] << 8) | sent[(2 * color) + 1])
                    : Light(sent[color]);
            }

            Store(light, input.Colors(), placed, pixel, levels);
        }

        return levels;
    }

    public uint[] Paint(Rgbw color)
    {
        var levels = new uint[map.Chips * chip.Outputs];
        foreach (var (placed, pixel) in Pixels)
        {
            Store([Light(color.R), Light(color.G), Light(color.B), Light(color.W), Light(color.C)], color.Colors, placed, pixel, levels);
        }

        return levels;
    }

    public (byte[] Bytes, bool Varies) Quantize(uint[] levels, double dimmer, double fade, int refresh)
    {
        var (gain, total) = ((ulong)((1UL << 32) * dimmer), Draw(levels));
        if (total > _budget * Step)
        {
            gain = Math.Min(gain, (ulong)(((UInt128)_budget!.Value << 48) / (ulong)total));
        }

        gain = (ulong)(gain * fade);
        var scaled = levels.Select(level => (uint)((level * gain) >> 32)).ToArray();
        var values = new uint[levels.Length];
        foreach (var (placed, pixel) in Pixels)
        {
            var offset = _offsets[(refresh + (7 * (placed.FirstPixel + pixel))) & (cycle - 1)];
            foreach (var output in Enumerable.Range(placed.OutputOf(pixel), placed.Segment.Order.Colors))
            {
                values[output] = (scaled[output] + offset) / Step;
            }
        }

        values = Draw(values) > _budget ? [.. scaled.Select(level => level / Step)] : values;
        var (least, most) = (_offsets.Min(), _offsets.Max());
        return (
            [.. values.SelectMany(value => chip.BytesPerColor == 2 ? [(byte)(value >> 8), (byte)value] : new[] { (byte)value })],
            scaled.Any(level => (level + least) / Step != (level + most) / Step)
        );
    }

    /// <summary>
    /// The limit, in the unit of <see cref="Draw"/>. Where all colours draw the same, it is cut to a whole number of steps.
    /// </summary>
    private static long? BudgetOf(Chip chip, ChannelMap map, ColorSettings settings, PerColor milliamps)
    {
        var budget = (long?)(settings.MaxMilliamps * chip.MaxLevel);
        var figures = map.UsedColors.Select(color => (long)milliamps[color]).Distinct().ToList();
        return figures.Count == 1 ? budget / figures[0] * figures[0] : budget;
    }

    private static int Reverse(int value, int bits) => Enumerable.Range(0, bits).Sum(bit => ((value >> bit) & 1) << (bits - 1 - bit));

    private static void MixWhite(double[] light, int from, int to)
    {
        var (red, green, blue) = (light[0], light[1], light[2]);
        var white = Math.Min(1, light[White] + light[SecondWhite]);
        var moved =
            from == 3 && to > 3 ? Math.Min(red, Math.Min(green, blue))
            : to == 3 ? -white
            : 0;
        (light[0], light[1], light[2]) = (Math.Min(1, red - moved), Math.Min(1, green - moved), Math.Min(1, blue - moved));
        light[White] = to == 1 ? Math.Min(1, white + Math.Max(red, Math.Max(green, blue))) : white + moved;
        light[SecondWhite] = 0;
    }

    private double Light(byte channel) => Math.Pow(channel / 255.0, settings.Gamma);

    private double WideLight(int channel) =>
        settings.Gamma == 1 ? channel / 65535.0 : (double)(float)Math.Pow(channel / 65535.0, settings.Gamma);

    private void Store(double[] light, int colors, PlacedSegment placed, int pixel, uint[] levels)
    {
        var (order, full, (r, g, b, w, c)) = (placed.Segment.Order, (double)chip.MaxLevel * Step * settings.Brightness, settings.Balance);
        double[] scale = [full * r, full * g, full * b, full * w, full * c];
        if (colors != order.Colors)
        {
            MixWhite(light, colors, order.Colors);
        }

        for (var position = 0; position < order.Colors; position++)
        {
            levels[placed.OutputOf(pixel) + position] = (uint)((light[order[position]] * scale[order[position]]) + 1e-3);
        }
    }

    /// <summary>The sum of each counted value times its colour's current.</summary>
    private long Draw(uint[] values)
    {
        var total = 0L;
        foreach (var (placed, pixel) in Pixels)
        {
            var colors = placed.Segment.Order.InWireOrder();
            var draws = colors.Select((color, position) => values[placed.OutputOf(pixel) + position] * (long)milliamps[color]);
            total += settings.CurrentModel == CurrentModel.Brightest ? draws.Max() : draws.Sum();
        }

        return total;
    }
}
