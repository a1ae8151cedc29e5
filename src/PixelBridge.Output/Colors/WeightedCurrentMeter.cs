using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;

namespace PixelBridge.Output.Colors;

/// <summary>
/// The meter for pixels whose colours draw different currents. One step of an LED weighs as many units of load as that LED draws
/// microamps at full level. So a white of 20 mA at step 127 is a load of 20,000 × 127.
/// </summary>
internal sealed class WeightedCurrentMeter : CurrentMeter
{
    private const int MicroampsPerMilliamp = 1000;

    private readonly Chip _chip;
    private readonly CurrentModel _model;
    private readonly WeightedSegment[] _segments;

    public WeightedCurrentMeter(Chip chip, ChannelMap map, CurrentModel model, PerColor milliamps)
    {
        _chip = chip;
        _model = model;
        _segments = [.. map.SegmentsOnWire.Select(placed => new WeightedSegment(placed.ChipOutputs, WeightsOf(placed, milliamps)))];
        HeaviestStep = _segments.Max(segment => segment.Weights.Max());

        var microampsOfAllLeds = map.Segments.Sum(placed => placed.Segment.Pixels * WeightsOf(placed, milliamps).Sum());
        MilliampsOfAllLeds = (double)microampsOfAllLeds / MicroampsPerMilliamp;
    }

    public override double MilliampsOfAllLeds { get; }

    public override long HeaviestStep { get; }

    public override long LoadOf(ReadOnlySpan<byte> pixels)
    {
        var bytesPerColor = _chip.BytesPerColor;
        var load = 0L;
        foreach (var (chipOutputs, weights) in _segments)
        {
            foreach (var firstOutput in chipOutputs)
            {
                var pixelLoad = 0L;
                for (var position = 0; position < weights.Length; position++)
                {
                    pixelLoad = AddLed(pixelLoad, weights[position] * ValueAt(pixels, firstOutput + position, bytesPerColor));
                }

                load += pixelLoad;
            }
        }

        return load;
    }

    public override Int128 LoadOf(ReadOnlySpan<uint> levels)
    {
        // A level has up to 32 bits and a weight up to 24, so the load of one pixel fits a long, but that of a string may not.
        var load = Int128.Zero;
        foreach (var (chipOutputs, weights) in _segments)
        {
            foreach (var firstOutput in chipOutputs)
            {
                var pixelLoad = 0L;
                for (var position = 0; position < weights.Length; position++)
                {
                    pixelLoad = AddLed(pixelLoad, weights[position] * levels[firstOutput + position]);
                }

                load += pixelLoad;
            }
        }

        return load;
    }

    public override long? LoadWithin(double milliamps) => (long)((decimal)milliamps * MicroampsPerMilliamp * _chip.MaxLevel);

    public override double Milliamps(ReadOnlySpan<byte> pixels) => (double)LoadOf(pixels) / (MicroampsPerMilliamp * _chip.MaxLevel);

    private static long[] WeightsOf(PlacedSegment placed, PerColor milliamps) =>
        [.. placed.Segment.Order.InWireOrder().Select(color => ToMicroamps(milliamps[color]))];

    /// <summary>
    /// Rounds up, so that a limit is never passed. The product is taken in decimal, because in binary 16.1 × 1000 is a little
    /// over 16100 and would be rounded up to 16101.
    /// </summary>
    private static long ToMicroamps(double milliamps) => (long)Math.Ceiling((decimal)milliamps * MicroampsPerMilliamp);

    private long AddLed(long pixelLoad, long ledLoad) =>
        _model == CurrentModel.Brightest ? MaxWithoutBranch(pixelLoad, ledLoad) : pixelLoad + ledLoad;

    /// <param name="ChipOutputs">Each lit pixel's first chip output.</param>
    /// <param name="Weights">The weight of each of a pixel's LEDs, in their order on the wire.</param>
    private sealed record WeightedSegment(int[] ChipOutputs, long[] Weights);
}
