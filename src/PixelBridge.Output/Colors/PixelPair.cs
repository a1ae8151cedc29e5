using PixelBridge.Output.Mapping;

namespace PixelBridge.Output.Colors;

/// <summary>
/// Two lit pixels that are decoded together, one in each lane of a vector. For each of the two, it holds where the pixel starts in the
/// row of channels and where it starts among the chip outputs.
/// </summary>
internal readonly record struct PixelPair(uint FirstChannel, uint SecondChannel, uint FirstOutput, uint SecondOutput)
{
    /// <summary>Pairs up a segment's pixels. If their number is odd, the last pixel is paired with itself.</summary>
    public static PixelPair[] AllOf(PlacedSegment placed)
    {
        var pixels = placed.Segment.Pixels;
        var pairs = new PixelPair[(pixels + 1) / 2];
        for (var index = 0; index < pairs.Length; index++)
        {
            var first = 2 * index;
            var second = Math.Min(first + 1, pixels - 1);
            pairs[index] = new PixelPair(
                ChannelOf(placed, first),
                ChannelOf(placed, second),
                (uint)placed.OutputOf(first),
                (uint)placed.OutputOf(second)
            );
        }

        return pairs;
    }

    private static uint ChannelOf(PlacedSegment placed, int pixel) =>
        (uint)(placed.FirstChannel + (placed.InputPixels[pixel] * placed.Segment.Input.Channels()));
}
