using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>Writes the parts of the check report that are about the string itself, whichever device carries it.</summary>
internal static class PropReport
{
    /// <summary>Explains how the pixels are spread over the chips. It writes nothing when each chip drives exactly one pixel.</summary>
    public static void WriteChips(OutputPlan output, string indent, TextWriter writer)
    {
        var outputsPerChip = output.Settings.Chip.Outputs;
        var colorCounts = output.Settings.Segments.Select(segment => segment.Order.Colors).Distinct().ToArray();
        if (colorCounts.All(colors => colors == outputsPerChip))
        {
            return;
        }

        var chips = Words.Count(output.Map.Chips, "chip");
        var paddingPixels = PaddingPixels(output);
        var padding = paddingPixels == 0 ? "" : $", the last padded with {Words.Count(paddingPixels, "dark pixel")}";
        var uses = Words.List(colorCounts.Select(colors => DescribeUseOfChip(outputsPerChip, colors)), "or");
        writer.WriteLine($"{indent}{chips}{padding}. A chip's {outputsPerChip} outputs are {uses}.");
    }

    public static string DescribePower(OutputPlan output)
    {
        var settings = output.Settings;
        var color = settings.Color;
        var limit = color.MaxMilliamps is { } milliamps ? $"limited to {milliamps / 1000:0.0##} A" : "no limit";
        var text = $"{DescribeFullDraw(output)}, at {DescribeChannelCurrents(output)}{DescribeSourceOfCurrents(settings)}; {limit}";
        if (settings.Chip.HasLedsInSeries && color.CurrentModel is null)
        {
            var benefit = color.MaxMilliamps is null ? "" : ", and be dimmed less";
            text += $". A {settings.Chip.Name} draws no more on white than on red: ";
            text += $"to count it so{benefit}, set \"currentModel\": \"brightest\"";
        }

        return text;
    }

    /// <summary>Counts the pixels that the last chip could drive beyond the end of the string.</summary>
    private static int PaddingPixels(OutputPlan output)
    {
        var lastSegment = output.Map.Segments[^1];
        var colors = lastSegment.Segment.Order.Colors;
        var outputsInUse = lastSegment.OutputOf(lastSegment.Segment.Pixels - 1) + colors;
        var allOutputs = output.Map.Chips * output.Settings.Chip.Outputs;
        return (allOutputs - outputsInUse) / colors;
    }

    /// <summary>Gives words such as "2 pixels of 4 colours and 1 spare".</summary>
    private static string DescribeUseOfChip(int outputsPerChip, int colors)
    {
        var text = $"{Words.Count(outputsPerChip / colors, "pixel")} of {Words.Count(colors, "colour")}";
        var spare = outputsPerChip % colors;
        return spare == 0 ? text : $"{text} and {spare} spare";
    }

    private static string DescribeSourceOfCurrents(OutputSettings settings)
    {
        if (settings.IsCurrentAssumed)
        {
            return " (assumed; set \"milliampsPerChannel\")";
        }

        var comesFromChip = settings.Color.MilliampsPerChannel is null && settings.Chip.Milliamps is not null;
        return comesFromChip ? " (the chip's rating)" : "";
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
