using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Dpi;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Spi;
using PixelBridge.Output.Waveforms;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>Writes a device's part of the check report, which gives its pulses and its speed.</summary>
internal static class DeviceReport
{
    private const string Indent = CheckReport.Indent;

    /// <summary>Gives the chip's name, with its speed if the chip has two.</summary>
    public static string DescribeChip(OutputSettings settings) =>
        settings.Chip is SingleWireChip { Low: not null }
            ? $"{settings.Chip.Name} at {Words.Kebab(settings.Speed)} speed"
            : settings.Chip.Name;

    /// <summary>Writes the table of a bus's pulses. It writes nothing for a chip with a clock wire.</summary>
    public static void WriteBusPulses(SpiPlan bus, TextWriter writer)
    {
        if (SentPulses.Of(bus.Output, bus) is { } pulses)
        {
            WritePulses("Pulse", pulses, bus.Settings.Chip, writer);
            writer.WriteLine();
        }
    }

    public static void AddBusRows(TextTable table, SpiPlan bus, bool alignLatch)
    {
        table.Add("Speed", DescribeSpeed(bus, alignLatch));
        table.Add("Frame", DescribeBusFrame(bus));
        table.Add("SPI", DescribeSpi(bus));
    }

    /// <summary>Writes what all the strings on the pins have in common.</summary>
    public static void WritePins(PinsPlan pins, bool alignLatch, Board board, TextWriter writer)
    {
        var format = pins.Format;
        var strings = Words.Count(pins.Outputs.Count, "string");
        var assumedBoard = board.Family == BoardFamily.Unknown ? ", as on a Pi 5" : "";
        writer.WriteLine($"Pins: {strings} in one transfer, through {format.Route}{assumedBoard} (experimental)");
        writer.WriteLine();
        WriteStrings(pins, writer);
        foreach (var output in pins.Outputs.DistinctBy(output => DescribeChip(output.Settings)))
        {
            writer.WriteLine();
            WritePulses(DescribeChip(output.Settings), SentPulses.Of(output, pins)!, output.Settings.Chip, writer);
        }

        var longest = pins.Outputs.MaxBy(output => pins.LaneOf(output).Bytes)!;
        var picture = format is DpiFormat { Mode: var mode } ? $"; a picture of {mode.Width} x {mode.Height}" : "";
        writer.WriteLine();
        new TextTable(Indent)
            .Add("Speed", $"for all, {DescribeSpeed(pins, alignLatch)}")
            .Add("Frame", $"{pins.Duration.TotalMilliseconds:0.00} ms; the longest string is {longest.Settings.Name}")
            .Add(format.Route, $"{format.Clock.Hz / 1e6:0.###} MHz{picture}")
            .WriteTo(writer);
    }

    private static void WriteStrings(PinsPlan pins, TextWriter writer)
    {
        var table = new TextTable(Indent).Add("Output", "GPIO", "Header pin", "Chip", "Pixels", "Input");
        foreach (var output in pins.Outputs)
        {
            var settings = output.Settings;
            var pin = (GpioPin)settings.Device;
            var input = Words.InputOf(output);
            table.Add(settings.Name, $"{pin.Gpio}", $"{pin.HeaderPin}", settings.Chip.Name, $"{output.Map.LitPixels}", input);
        }

        table.WriteTo(writer);
    }

    private static string DescribeSpeed(DevicePlan device, bool alignLatch)
    {
        // The rate is rounded down, so that the report never promises more than the wire can do.
        var topRate = Math.Floor(device.TopFrameRate * 10) / 10;
        var text = $"up to {topRate:0.#} frames a second";
        var rate = device.Outputs[0].RefreshRate;
        if (rate < device.TopFrameRate)
        {
            text += $", held to {rate:0.#} by {SettingThatHolds(device, rate)}";
        }

        if (alignLatch)
        {
            text += "; latches with the other outputs";
        }

        return text;
    }

    private static string SettingThatHolds(DevicePlan device, double rate)
    {
        if (device.Outputs.FirstOrDefault(output => output.Settings.MaxFps == rate) is not { } limited)
        {
            return "alignLatch";
        }

        return device.Outputs.Count == 1 ? "maxFps" : $"the maxFps of {limited.Settings.Name}";
    }

    private static void WritePulses(string heading, SentPulses sent, Chip chip, TextWriter writer)
    {
        var timing = sent.Timing;
        var table = new TextTable(Indent).Add(heading, "Sent", chip.SecondHand ? "Second-hand limits" : "Allowed", "Margin");
        AddPulse("0 high", sent.T0H, timing.T0H);
        AddPulse("1 high", sent.T1H, timing.T1H);

        // Most chips accept any low that is too short to be a reset. The lows are listed only for a chip that is stricter.
        if (timing.T0L.Max < timing.LongestPauseNs)
        {
            AddPulse("0 low", sent.Period - sent.T0H, timing.T0L);
            AddPulse("1 low", sent.Period - sent.T1H, timing.T1L);
        }

        table.Add("bit", $"{sent.Period:0} ns", $"{timing.ShortestBitNs} ns or more", $"{sent.Period - timing.ShortestBitNs:0} ns");
        table.Add("reset", $"{sent.ResetUs:0} µs", $"{timing.ResetUs} µs or more", $"{sent.ResetUs - timing.ResetUs:0} µs");
        table.WriteTo(writer);

        void AddPulse(string name, double ns, Window allowed) =>
            table.Add(name, $"{ns:0} ns", $"{allowed} ns", $"{sent.Margin(ns, allowed):0} ns");
    }

    private static string DescribeBusFrame(SpiPlan bus)
    {
        var bytes = bus.Format.FrameBytes;
        var text = $"{Words.Count(bytes, "byte")} in {bus.Duration.TotalMilliseconds:0.00} ms";
        if (!bus.IsVirtual && !SpiFaults.FitsBuffer(bytes, SpiFaults.DefaultBufferSize))
        {
            text += $"; needs spidev.bufsiz={SpiFaults.BufferSizeFor(bytes)}";
        }

        return text;
    }

    private static string DescribeSpi(SpiPlan bus)
    {
        var text = $"{1000 / bus.Format.BitNs:0.###} MHz";
        if (bus.Settings.SpiMode != 0)
        {
            text += $", mode {bus.Settings.SpiMode}";
        }

        if (bus.Format is SingleWireFormat { Symbols: var symbols } format)
        {
            var packing = symbols.IsByteAligned ? "byte-aligned" : "compact";
            var inverted = format.Invert ? ", inverted" : "";
            text += $"; a 0 is {symbols.Pattern(one: false)} and a 1 is {symbols.Pattern(one: true)} ({packing}{inverted})";
        }

        return text;
    }
}
