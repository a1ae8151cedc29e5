using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>What 'check' says of the prop itself, whichever device carries it.</summary>
internal static class PropReport
{
    /// <summary>Nothing, if a chip is simply a pixel.</summary>
    public static void WriteChips(OutputPlan output, string indent, TextWriter writer)
    {
        var (outputs, last) = (output.Settings.Chip.Outputs, output.Map.Segments[^1]);
        var widths = output.Settings.Segments.Select(segment => segment.Order.Colors).Distinct().ToArray();
        if (widths.All(colors => colors == outputs))
        {
            return;
        }

        var shares = widths.Select(colors =>
            $"{Words.Count(outputs / colors, "pixel")} of {Words.Count(colors, "colour")}{(outputs % colors == 0 ? "" : $" and {outputs % colors} spare")}"
        );
        var padding = (((output.Map.Chips * outputs) - last.OutputOf(last.Segment.Pixels - 1)) / last.Segment.Order.Colors) - 1;
        writer.WriteLine(
            $"{indent}{Words.Count(output.Map.Chips, "chip")}{(padding == 0 ? "" : $", the last padded with {Words.Count(padding, "dark pixel")}")}. "
                + $"A chip's {outputs} outputs are {Words.List(shares, "or")}."
        );
    }

    public static string Power(OutputPlan output)
    {
        var (settings, color) = (output.Settings, output.Settings.Color);
        var basis =
            settings.IsCurrentAssumed ? " (assumed; set \"milliampsPerChannel\")"
            : color.MilliampsPerChannel is null && settings.Chip.Milliamps is not null ? " (the chip's rating)"
            : "";
        return $"{DescribeFullDraw(output)}, at {DescribeChannelCurrents(output)}{basis}; "
            + (color.MaxMilliamps is { } limit ? $"limited to {limit / 1000:0.0##} A" : "no limit")
            + (
                settings.Chip.HasLedsInSeries && color.CurrentModel is null
                    ? $". A {settings.Chip.Name} draws no more on white than on red: to count it so"
                        + $"{(color.MaxMilliamps is null ? "" : ", and be dimmed less")}, set \"currentModel\": \"brightest\""
                    : ""
            );
    }

    private static string DescribeFullDraw(OutputPlan output)
    {
        var white = PixelReadout.FullWhiteMilliamps(output);
        var atWhite = $"{white / 1000:0.0#} A at full white";
        var heaviest = PixelReadout.HeaviestSecondaryColor(output);
        return heaviest.Milliamps > white ? $"{atWhite} and {heaviest.Milliamps / 1000:0.0#} A at full {heaviest.ColorName}" : atWhite;
    }

    /// <summary>Gives "20 mA a colour", or "10, 10, 10 and 20 mA for R, G, B and W" if the colours differ.</summary>
    private static string DescribeChannelCurrents(OutputPlan output)
    {
        var colors = output.Map.UsedColors;
        var figures = colors.Select(color => $"{output.Settings.MilliampsPerChannel[color]}").ToList();
        if (figures.Distinct().Count() == 1)
        {
            var each = output.Settings.Color.CurrentModel == CurrentModel.Brightest ? "pixel" : "colour";
            return $"{figures[0]} mA a {each}";
        }

        var letters = colors.Select(color => $"{ColorOrder.Letters[color]}");
        return $"{Words.List(figures, "and")} mA for {Words.List(letters, "and")}";
    }
}
