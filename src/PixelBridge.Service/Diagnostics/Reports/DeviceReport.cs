using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Dpi;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Spi;
using PixelBridge.Output.Waveforms;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>A device's part of the check report: its pulses and its speed.</summary>
internal static class DeviceReport
{
    private const string Indent = CheckReport.Indent;

    public static string ChipOf(OutputSettings settings) =>
        settings.Chip is SingleWireChip { Low: not null }
            ? $"{settings.Chip.Name} at {Words.Kebab(settings.Speed)} speed"
            : settings.Chip.Name;

    /// <returns>The start of a table, for the output's own rows to follow.</returns>
    public static TextTable WriteBus(SpiPlan bus, bool aligned, TextWriter writer)
    {
        if (SentPulses.Of(bus.Output, bus) is { } pulses)
        {
            WritePulses("Pulse", pulses, bus.Settings.Chip, writer);
            writer.WriteLine();
        }

        var bytes = bus.Format.FrameBytes;
        var needsBuffer = !bus.IsVirtual && !SpiFaults.FitsBuffer(bytes, SpiFaults.DefaultBufferSize);
        return new TextTable(Indent)
            .Add("Speed", DescribeSpeed(bus, aligned))
            .Add(
                "Frame",
                $"{Words.Count(bytes, "byte")} in {bus.Duration.TotalMilliseconds:0.00} "
                    + $"ms{(needsBuffer ? $"; needs spidev.bufsiz={SpiFaults.BufferSizeFor(bytes)}" : "")}"
            )
            .Add("SPI", DescribeSpi(bus));
    }

    public static void WritePins(PinsPlan pins, bool aligned, Board board, TextWriter writer)
    {
        var (format, longest) = (pins.Format, pins.Outputs.MaxBy(output => pins.LaneOf(output).Bytes)!);
        var asOn = board.Family == BoardFamily.Unknown ? ", as on a Pi 5" : "";
        writer.WriteLine($"Pins: {Words.Count(pins.Outputs.Count, "string")} in one transfer, through {format.Route}{asOn} (experimental)");
        writer.WriteLine();
        var strings = new TextTable(Indent).Add("Output", "GPIO", "Header pin", "Chip", "Pixels", "Input");
        foreach (var output in pins.Outputs)
        {
            var (settings, pin) = (output.Settings, (GpioPin)output.Settings.Device);
            strings.Add(
                settings.Name,
                $"{pin.Gpio}",
                $"{pin.HeaderPin}",
                settings.Chip.Name,
                $"{output.Map.LitPixels}",
                Words.InputOf(output)
            );
        }

        strings.WriteTo(writer);
        foreach (var output in pins.Outputs.DistinctBy(output => ChipOf(output.Settings)))
        {
            writer.WriteLine();
            WritePulses(ChipOf(output.Settings), SentPulses.Of(output, pins)!, output.Settings.Chip, writer);
        }

        var picture = format is DpiFormat { Mode: var mode } ? $"; a picture of {mode.Width} x {mode.Height}" : "";
        writer.WriteLine();
        new TextTable(Indent)
            .Add("Speed", $"for all, {DescribeSpeed(pins, aligned)}")
            .Add("Frame", $"{pins.Duration.TotalMilliseconds:0.00} ms; the longest string is {longest.Settings.Name}")
            .Add(format.Route, $"{format.Clock.Hz / 1e6:0.###} MHz{picture}")
            .WriteTo(writer);
    }

    private static string DescribeSpeed(DevicePlan device, bool aligned)
    {
        var rate = device.Outputs[0].RefreshRate;
        var capped = device.Outputs.FirstOrDefault(output => output.Settings.MaxFps == rate);
        var by =
            capped is null ? "alignLatch"
            : device.Outputs.Count == 1 ? "maxFps"
            : $"the maxFps of {capped.Settings.Name}";
        return $"up to {Math.Floor(device.TopFrameRate * 10) / 10:0.#} frames a second"
            + $"{(rate < device.TopFrameRate ? $", held to {rate:0.#} by {by}" : "")}{(aligned ? "; latches with the other outputs" : "")}";
    }

    private static void WritePulses(string heading, SentPulses sent, Chip chip, TextWriter writer)
    {
        var timing = sent.Timing;
        var table = new TextTable(Indent).Add(heading, "Sent", chip.SecondHand ? "Second-hand limits" : "Allowed", "Margin");
        AddWindow("0 high", sent.T0H, timing.T0H);
        AddWindow("1 high", sent.T1H, timing.T1H);
        if (timing.T0L.Max < timing.LongestPauseNs)
        {
            AddWindow("0 low", sent.Period - sent.T0H, timing.T0L);
            AddWindow("1 low", sent.Period - sent.T1H, timing.T1L);
        }

        table
            .Add("bit", $"{sent.Period:0} ns", $"{timing.ShortestBitNs} ns or more", $"{sent.Period - timing.ShortestBitNs:0} ns")
            .Add("reset", $"{sent.ResetUs:0} µs", $"{timing.ResetUs} µs or more", $"{sent.ResetUs - timing.ResetUs:0} µs")
            .WriteTo(writer);

        void AddWindow(string name, double ns, Window window) =>
            table.Add(name, $"{ns:0} ns", $"{window} ns", $"{sent.Margin(ns, window):0} ns");
    }

    private static string DescribeSpi(SpiPlan output)
    {
        var clock = $"{1000 / output.Format.BitNs:0.###} MHz{(output.Settings.SpiMode == 0 ? "" : $", mode {output.Settings.SpiMode}")}";
        if (output.Format is not SingleWireFormat { Symbols: var symbols } format)
        {
            return clock;
        }

        return $"{clock}; a 0 is {symbols.Pattern(one: false)} and a 1 is {symbols.Pattern(one: true)} "
            + $"({(symbols.IsByteAligned ? "byte-aligned" : "compact")}{(format.Invert ? ", inverted" : "")})";
    }
}
