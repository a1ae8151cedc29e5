using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Vectors;

namespace PixelBridge.Output.Colors;

/// <summary>The meter for pixels whose colours all draw the same. One step of any LED is one unit of load.</summary>
/// <param name="milliampsPerLed">What one colour of one pixel draws at full level.</param>
internal sealed class UniformCurrentMeter(Chip chip, ChannelMap map, CurrentModel model, double milliampsPerLed) : CurrentMeter
{
    public override double MilliampsOfAllLeds =>
        map.Segments.Sum(placed => placed.Segment.Pixels * placed.Segment.Order.Colors) * milliampsPerLed;

    public override long HeaviestStep => 1;

    public override long LoadOf(ReadOnlySpan<byte> pixels)
    {
        if (model == CurrentModel.Brightest)
        {
            return SumOfBrightest(pixels);
        }

        return chip.BytesPerColor == 2 ? VectorSums.OfBigEndianPairs(pixels) : VectorSums.OfBytes(pixels);
    }

    public override Int128 LoadOf(ReadOnlySpan<uint> levels) =>
        model == CurrentModel.Brightest ? SumOfBrightest(levels) : VectorSums.OfLevels(levels);

    public override long? LoadWithin(double milliamps) => milliampsPerLed > 0 ? (long)(milliamps * chip.MaxLevel / milliampsPerLed) : null;

    public override double Milliamps(ReadOnlySpan<byte> pixels) => LoadOf(pixels) * milliampsPerLed / chip.MaxLevel;

    private long SumOfBrightest(ReadOnlySpan<uint> levels)
    {
        var load = 0L;
        foreach (var placed in map.SegmentsOnWire)
        {
            var colors = placed.Segment.Order.Colors;
            foreach (var firstOutput in placed.ChipOutputs)
            {
                var brightest = 0L;
                foreach (var level in levels.Slice(firstOutput, colors))
                {
                    brightest = MaxWithoutBranch(brightest, level);
                }

                load += brightest;
            }
        }

        return load;
    }

    private long SumOfBrightest(ReadOnlySpan<byte> pixels)
    {
        var bytesPerColor = chip.BytesPerColor;
        var load = 0L;
        foreach (var placed in map.SegmentsOnWire)
        {
            var colors = placed.Segment.Order.Colors;
            foreach (var firstOutput in placed.ChipOutputs)
            {
                var brightest = 0L;
                for (var position = 0; position < colors; position++)
                {
                    brightest = MaxWithoutBranch(brightest, ValueAt(pixels, firstOutput + position, bytesPerColor));
                }

                load += brightest;
            }
        }

        return load;
    }
}
