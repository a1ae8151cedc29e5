using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Waveforms;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>Writes one output's part of the check report.</summary>
internal static class OutputReport
{
    private const string Indent = CheckReport.Indent;

    /// <param name="showChannels">The first show channel of each of the output's segments.</param>
    public static void Write(OutputPlan output, BridgePlan plan, int[] showChannels, Board board, TextWriter writer)
    {
        var settings = output.Settings;
        var pixels = Words.Count(output.Map.LitPixels, "pixel");
        writer.WriteLine($"{settings.Name}: {pixels}, {DeviceReport.DescribeChip(settings)}, on {settings.DeviceName}");
        writer.WriteLine();
        PatchTable.Write(output.Map, showChannels, Indent, writer);
        PropReport.WriteChips(output, Indent, writer);
        writer.WriteLine();

        // The strings on the pins share their pulses and their speed, so the report has given those already, once for all of them.
        var device = plan.DeviceOf(output);
        var table = new TextTable(Indent);
        if (device is SpiPlan bus)
        {
            DeviceReport.WriteBusPulses(bus, writer);
            DeviceReport.AddBusRows(table, bus, plan.Config.AlignLatch);
        }

        table.Add("Colour", DescribeColor(output));
        table.Add("Power", PropReport.DescribePower(output));
        if (settings.Supply is { } supply)
        {
            var share = device.Supplies.First(each => each.Name == supply.Name).MaxMilliamps;
            var whose = device is PinsPlan ? "the strings on the pins share" : "this output may have";
            table.Add("Supply", $"{supply.Name}, limited to {supply.MaxMilliamps / 1000:0.0##} A; {whose} {share / 1000:0.0##} A of it");
        }

        if (settings.Dimmer is { } dimmer)
        {
            table.Add("Dimmer", $"channel {dimmer.Channel} of universe {dimmer.Universe}; full until it is heard, and held when it stops");
        }

        table.Add("No data", LossReport.Describe(settings, plan.Config.Shows));
        if (settings.Device is not VirtualDevice)
        {
            table.Add("Wiring", $"{DescribePins(settings, board)}, through {DescribeLevelShifter(settings)}");
        }

        table.WriteTo(writer);
    }

    private static string DescribeColor(OutputPlan output)
    {
        var settings = output.Settings;
        var color = settings.Color;
        List<string> parts = [$"gamma {color.Gamma}", $"brightness {color.Brightness * 100:0.##} %"];
        double[] balance = [color.Balance.R, color.Balance.G, color.Balance.B, color.Balance.W, color.Balance.C];
        if (balance.Any(factor => factor != 1))
        {
            var percents = balance.Take(BalanceFactorsInUse(settings)).Select(factor => $"{factor * 100:0.##}");
            parts.Add($"white balance {string.Join('/', percents)} %");
        }

        if (settings.GlobalBrightness != ClockedFormat.FullGlobalBrightness)
        {
            parts.Add($"global brightness {settings.GlobalBrightness} of {ClockedFormat.FullGlobalBrightness}");
        }

        if (output.Dither.Cycle > 1)
        {
            parts.Add($"dithered to 1/{output.Dither.Cycle} of a step");
        }

        if (settings.Interpolate)
        {
            parts.Add("interpolated, one frame late");
        }

        return string.Join(", ", parts);
    }

    /// <summary>The factors are in the order R, G, B, W, C. A pixel with one colour is white, so it uses the fourth.</summary>
    private static int BalanceFactorsInUse(OutputSettings settings)
    {
        const int UpToWhite = 4;
        return settings.Segments.Max(segment => segment.Order.Colors == 1 ? UpToWhite : segment.Order.Colors);
    }

    private static string DescribePins(OutputSettings settings, Board board)
    {
        if (settings.Device is GpioPin pin)
        {
            return $"data on header pin {pin.HeaderPin} (GPIO {pin.Gpio})";
        }

        if (settings.Device is not SpiAddress address)
        {
            throw settings.Device.UnknownKindError();
        }

        if (HeaderOf(address.Bus, board) is { } header)
        {
            var clock = settings.Chip is ClockedChip ? $", clock on pin {header.ClockPin}" : "";
            return $"data on header pin {header.Pin} (GPIO {header.Gpio}){clock}";
        }

        return "data on the bus's MOSI pin";
    }

    private static HeaderBus? HeaderOf(int bus, Board board)
    {
        // Bus 0 has the same pins on every Pi, so any model can answer for a board that is not known.
        if (board.Family == BoardFamily.Unknown && bus == 0)
        {
            return new Board(BoardFamily.Pi4, "").Header(bus);
        }

        return board.Header(bus);
    }

    private static string DescribeLevelShifter(OutputSettings settings)
    {
        var chipIdlesHigh = settings.Chip is SingleWireChip { IdlesHigh: true };
        var mustInvert = chipIdlesHigh != settings.Invert;
        return mustInvert ? "an inverting 5 V buffer such as a 74HCT14" : "a 5 V buffer such as a 74AHCT125";
    }
}
