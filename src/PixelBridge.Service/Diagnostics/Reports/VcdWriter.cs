using PixelBridge.Output.Pins;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>Writes one transfer as a Value Change Dump (IEEE 1364), which PulseView and GTKWave open.</summary>
internal static class VcdWriter
{
    /// <summary>Writes the signal of one of a device's outputs.</summary>
    public static void Write(DevicePlan device, OutputPlan output, byte[] pixels, TextWriter writer)
    {
        var frame = device.NewFrame();
        device.Encode([.. device.Outputs.Select(each => each == output ? pixels : new byte[each.PixelBytes])], frame);
        if (device is PinsPlan pins)
        {
            WritePin(pins.Format, pins.LaneOf(output), frame, writer);
        }
        else
        {
            WriteBus(((SpiPlan)device).Format, frame, writer);
        }
    }

    private static void WritePin(PinFormat format, Lane lane, byte[] frame, TextWriter writer)
    {
        var tickNs = format.Clock.Ns(1) % 10 == 0 ? 10 : 1;
        WriteHeader(tickNs, format.Route.ToLowerInvariant(), [$"d gpio{lane.Gpio}"], writer);
        var reset = (int)Math.Ceiling(format.ResetUs * 1000 / format.Clock.Ns(1));
        writer.WriteLine($"#0 {(lane.Invert ? 1 : 0)}d");
        var ticks = reset;
        foreach (var (high, length) in format.Runs(lane, frame))
        {
            writer.WriteLine($"{At(ticks)} {(high != lane.Invert ? 1 : 0)}d");
            ticks += length;
        }

        writer.WriteLine(At(ticks + reset));

        string At(int tick) => $"#{Math.Round(format.Clock.Ns(tick) / tickNs):0}";
    }

    private static void WriteBus(WireFormat format, ReadOnlySpan<byte> frame, TextWriter writer)
    {
        // sigrok makes a sample of every tick, so the tick is as coarse as the edges allow.
        var clocked = format is ClockedFormat;
        var tickNs = Math.Round(format.BitNs, 3) % (clocked ? 20 : 10) == 0 ? 10 : 1;
        WriteHeader(tickNs, "spi", clocked ? ["d mosi", "c sclk"] : ["d mosi"], writer);
        var clocks = 0L;
        foreach (var (high, length) in new LineRuns(frame, gaps: !clocked && !format.Bus.Gapless))
        {
            writer.WriteLine($"{At(clocks)} {(high ? 1 : 0)}d{(clocked ? " 0c" : "")}");
            for (var clock = 0; clocked && clock < length; clock++)
            {
                writer.Write(clock == 0 ? "" : $"{At(clocks + clock)} 0c\n");
                writer.WriteLine($"{At(clocks + clock + 0.5)} 1c");
            }

            clocks += length;
        }

        writer.WriteLine(At(clocks) + (clocked ? " 0c" : ""));

        string At(double clock) => $"#{Math.Round(clock * format.BitNs / tickNs):0}";
    }

    /// <param name="wires">Each one's letter and name.</param>
    private static void WriteHeader(int tickNs, string scope, string[] wires, TextWriter writer)
    {
        writer.WriteLine($"$version PixelBridge {Product.Version} $end");
        writer.WriteLine($"$timescale {tickNs} ns $end");
        writer.WriteLine($"$scope module {scope} $end");
        Array.ForEach(wires, wire => writer.WriteLine($"$var wire 1 {wire} $end"));
        writer.WriteLine("$upscope $end");
        writer.WriteLine("$enddefinitions $end");
    }
}
