using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Waveforms;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>One output's part of the check report.</summary>
internal static class OutputReport
{
    private const string Indent = CheckReport.Indent;

    public static void Write(OutputPlan output, DevicePlan device, int[] showChannels, bool aligned, Board board, TextWriter writer)
    {
        var settings = output.Settings;
        writer.WriteLine(
            $"{settings.Name}: {Words.Count(output.Map.LitPixels, "pixel")}, {DeviceReport.ChipOf(settings)}, on {settings.DeviceName}"
        );
        writer.WriteLine();
        PatchTable.Write(output.Map, showChannels, Indent, writer);
        PropReport.WriteChips(output, Indent, writer);
        writer.WriteLine();

        // What the pins share is told once, for all of them.
        var table = device is SpiPlan bus ? DeviceReport.WriteBus(bus, aligned, writer) : new TextTable(Indent);
        table.Add("Colour", DescribeColor(output)).Add("Power", PropReport.Power(output));
        if (settings.Supply is { } supply)
        {
            var part = device.Supplies.First(each => each.Name == supply.Name).MaxMilliamps;
            var whose = device is PinsPlan ? "the strings on the pins share" : "this output may have";
            table.Add("Supply", $"{supply.Name}, limited to {supply.MaxMilliamps / 1000:0.0##} A; {whose} {part / 1000:0.0##} A of it");
        }

        if (settings.Dimmer is { } dimmer)
        {
            table.Add("Dimmer", $"channel {dimmer.Channel} of universe {dimmer.Universe}; full until it is heard, and held when it stops");
        }

        table.Add("No data", DescribeLoss(settings));
        if (settings.Device is not VirtualDevice)
        {
            var inverting = settings.Chip is SingleWireChip { IdlesHigh: true } != settings.Invert;
            var buffer = inverting ? "an inverting 5 V buffer such as a 74HCT14" : "a 5 V buffer such as a 74AHCT125";
            table.Add("Wiring", $"{DescribePins(settings, board)}, through {buffer}");
        }

        table.WriteTo(writer);
    }

    private static string DescribeColor(OutputPlan output)
    {
        var (settings, color) = (output.Settings, output.Settings.Color);
        double[] balance = [color.Balance.R, color.Balance.G, color.Balance.B, color.Balance.W, color.Balance.C];
        string?[] parts =
        [
            $"gamma {color.Gamma}",
            $"brightness {color.Brightness * 100:0.##} %",
            balance.All(part => part == 1)
                ? null
                : $"white balance {string.Join('/', balance.Take(settings.Segments.Max(segment => segment.Order.Colors == 1 ? 4 : segment.Order.Colors)).Select(part => $"{part * 100:0.##}"))} %",
            settings.GlobalBrightness == ClockedFormat.FullGlobalBrightness
                ? null
                : $"global brightness {settings.GlobalBrightness} of {ClockedFormat.FullGlobalBrightness}",
            output.Dither.Cycle > 1 ? $"dithered to 1/{output.Dither.Cycle} of a step" : null,
            settings.Interpolate ? "interpolated, one frame late" : null,
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    private static string DescribeLoss(OutputSettings settings)
    {
        var (loss, after) = (settings.OnLoss, $"after {settings.OnLoss.After.TotalSeconds} s");
        var action = loss.Action switch
        {
            LossAction.Black => $"goes black {after}",
            LossAction.Fade => $"fades out over {loss.FadeTime.TotalSeconds} s {after}",
            LossAction.Color => $"shows {loss.Color} {after}",
            _ => "holds the last look",
        };
        return $"{action}; {(settings.OnStop == StopAction.Black ? "goes black" : "holds")} when the service stops";
    }

    private static string DescribePins(OutputSettings settings, Board board) =>
        settings.Device switch
        {
            GpioPin pin => $"data on header pin {pin.HeaderPin} (GPIO {pin.Gpio})",
            SpiAddress { Bus: var bus }
                when (board.Family == BoardFamily.Unknown && bus == 0 ? new Board(BoardFamily.Pi4, "") : board).Header(bus) is { } header =>
                $"data on header pin {header.Pin} (GPIO {header.Gpio}){(settings.Chip is ClockedChip ? $", clock on pin {header.ClockPin}" : "")}",
            SpiAddress => "data on the bus's MOSI pin",
            _ => throw settings.Device.UnknownKindError(),
        };
}
