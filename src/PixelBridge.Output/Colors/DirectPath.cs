using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;

namespace PixelBridge.Output.Colors;

/// <summary>
/// A short cut past the <see cref="ColorPath"/> for the usual case, in which each byte on the wire depends on one channel alone.
/// It puts the channels in wire order and, if the settings change any value, looks each one up in tables that the colour path filled.
/// </summary>
internal sealed class DirectPath
{
    private const int ChannelValues = 256;

    private readonly PlacedSegment[] _segments;
    private readonly ColorShuffle[] _shuffles;

    /// <summary>For each colour in turn, the chip's value for each of the 256 channel values.</summary>
    private readonly byte[] _tables = new byte[ColorOrder.Letters.Length * ChannelValues];

    /// <summary>Whether any channel goes out with another value than it came in with.</summary>
    private readonly bool _changesValues;

    private DirectPath(ChannelMap map, ColorPath path)
    {
        _segments = map.SegmentsOnWire;
        _shuffles = [.. _segments.Select(placed => new ColorShuffle(placed.Segment.Order))];
        foreach (var color in map.UsedColors)
        {
            for (var channel = 0; channel < ChannelValues; channel++)
            {
                var value = (byte)path.ValueOf(color, (byte)channel);
                _tables[(color * ChannelValues) + channel] = value;
                if (value != channel)
                {
                    _changesValues = true;
                }
            }
        }
    }

    /// <returns>The short cut, or null if the output has 16-bit input or chips, mixes white, or has spare outputs between pixels.</returns>
    public static DirectPath? For(Chip chip, ChannelMap map, ColorPath path) =>
        chip.BytesPerColor == 1 && map.SegmentsOnWire.All(HasOneByteForEachChannel) ? new DirectPath(map, path) : null;

    public void Render(ReadOnlySpan<byte> channels, Span<byte> pixels)
    {
        for (var index = 0; index < _segments.Length; index++)
        {
            var placed = _segments[index];
            var segment = placed.Segment;
            var input = channels.Slice(placed.FirstChannel, segment.Channels);
            var output = pixels.Slice(placed.FirstOutput, segment.Pixels * segment.Order.Colors);
            if (segment.IsStraight)
            {
                _shuffles[index].Apply(input, output);
            }
            else
            {
                _shuffles[index].Gather(input, placed.InputPixels, output);
            }

            if (_changesValues)
            {
                LookUpValues(segment.Order, output);
            }
        }
    }

    private static bool HasOneByteForEachChannel(PlacedSegment placed) =>
        placed.Segment.Input.Channels() == placed.Segment.Order.Colors && !placed.HasSpareOutputs;

    private void LookUpValues(ColorOrder order, Span<byte> pixels)
    {
        var colors = order.Colors;
        for (var position = 0; position < colors; position++)
        {
            var table = _tables.AsSpan(order[position] * ChannelValues, ChannelValues);

            // The unsigned comparison lets the compiler leave out the bounds checks.
            for (var index = position; (uint)index < (uint)pixels.Length; index += colors)
            {
                pixels[index] = table[pixels[index]];
            }
        }
    }
}
