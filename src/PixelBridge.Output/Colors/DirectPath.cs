using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;

namespace PixelBridge.Output.Colors;

/// <summary>
/// The short cut for the usual case, where each byte on the wire depends on one channel alone: at most a table look-up,
/// with the tables filled by <see cref="ColorPath"/>.
/// </summary>
internal sealed class DirectPath
{
    private readonly PlacedSegment[] _segments;
    private readonly ColorShuffle[] _shuffles;

    /// <summary>256 values for each colour; null when every channel goes out as it came.</summary>
    private readonly byte[]? _tables;

    private DirectPath(ChannelMap map, ColorPath path)
    {
        _segments = map.SegmentsOnWire;
        _shuffles = [.. map.SegmentsOnWire.Select(placed => new ColorShuffle(placed.Segment.Order))];
        var tables = Enumerable
            .Range(0, ColorOrder.Letters.Length * 256)
            .Select(index => (byte)path.ValueOf(index / 256, (byte)index))
            .ToArray();
        var used = map
            .Segments.SelectMany(placed => placed.Segment.Order.ToString())
            .Select(letter => ColorOrder.Letters.IndexOf(letter))
            .ToHashSet();
        _tables = tables.Where((value, index) => value != (byte)index && used.Contains(index / 256)).Any() ? tables : null;
    }

    /// <summary>Null when the output has 16-bit input or chips, mixes white, or has spare outputs between its pixels.</summary>
    public static DirectPath? For(Chip chip, ChannelMap map, ColorPath path) =>
        chip.BytesPerColor == 1
        && map.SegmentsOnWire.All(placed => placed.Segment.Input.Channels() == placed.Segment.Order.Colors && !placed.HasSpareOutputs)
            ? new DirectPath(map, path)
            : null;

    public void Render(ReadOnlySpan<byte> channels, Span<byte> pixels)
    {
        for (var index = 0; index < _segments.Length; index++)
        {
            var placed = _segments[index];
            var input = channels.Slice(placed.FirstChannel, placed.Segment.Channels);
            var output = pixels.Slice(placed.FirstOutput, placed.Segment.Pixels * placed.Segment.Order.Colors);
            if (!placed.Segment.IsStraight)
            {
                _shuffles[index].Gather(input, placed.InputPixels, output);
            }
            else
            {
                _shuffles[index].Apply(input, output);
            }

            if (_tables is not null)
            {
                LookUp(_tables, placed.Segment.Order, output);
            }
        }
    }

    private static void LookUp(byte[] tables, ColorOrder order, Span<byte> pixels)
    {
        var colors = order.Colors;
        for (var position = 0; position < colors; position++)
        {
            var table = tables.AsSpan(order[position] * 256, 256);
            for (var index = position; (uint)index < (uint)pixels.Length; index += colors)
            {
                pixels[index] = table[pixels[index]];
            }
        }
    }
}
