using PixelBridge.Output.Mapping;

namespace PixelBridge.Output.Colors;

/// <summary>Where two lit pixels begin in the row of channels, and among the chips' outputs.</summary>
internal readonly record struct PixelPair(uint Channel, uint OtherChannel, uint Output, uint OtherOutput)
{
    /// <summary>A pixel that is left over is paired with itself.</summary>
    public static PixelPair[] AllOf(PlacedSegment placed)
    {
        var (pixels, size) = (placed.Segment.Pixels, placed.Segment.Input.Channels());
        var pairs = new PixelPair[(pixels + 1) / 2];
        for (var one = 0; one < pixels; one += 2)
        {
            var other = Math.Min(one + 1, pixels - 1);
            pairs[one / 2] = new(ChannelOf(one), ChannelOf(other), (uint)placed.OutputOf(one), (uint)placed.OutputOf(other));
        }

        return pairs;

        uint ChannelOf(int pixel) => (uint)(placed.FirstChannel + (placed.InputPixels[pixel] * size));
    }
}
