using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config;

/// <summary>Reads "milliampsPerChannel", which is one figure for all colours, or a list of figures in the order R, G, B, W, C.</summary>
internal static class ChannelCurrentReader
{
    /// <returns>The figures, or null if the key is absent or wrong.</returns>
    public static PerColor? Read(Section output, IEnumerable<Segment> segments)
    {
        var key = OutputKeys.MilliampsPerChannel;
        if (output[key] is not { IsList: true })
        {
            return output.Get(key.AsNumber) is { } milliamps ? PerColor.All(milliamps) : null;
        }

        if (output.Values<double>(key.AsList) is not { } figures)
        {
            return null;
        }

        // A white often draws twice what a colour does, so guessing its figure could let a frame pass the current limit.
        var listHasWhite = figures.Length > ColorOrder.White;
        var pixelsHaveWhite = segments.Any(segment => segment.Order.InWireOrder().Contains(ColorOrder.White));
        if (pixelsHaveWhite && !listHasWhite)
        {
            output.Error(
                key,
                "These pixels have a white LED, but the list ends after red, green and blue. "
                    + "Add what the white draws as a fourth figure, or give one number for all colours."
            );
            return null;
        }

        var white = listHasWhite ? figures[ColorOrder.White] : 0;
        var secondWhite = figures.Length > ColorOrder.SecondWhite ? figures[ColorOrder.SecondWhite] : white;
        return new PerColor(figures[ColorOrder.Red], figures[ColorOrder.Green], figures[ColorOrder.Blue], white, secondWhite);
    }
}
