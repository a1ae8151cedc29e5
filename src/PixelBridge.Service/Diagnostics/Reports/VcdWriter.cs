using PixelBridge.Output.Pins;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>
/// Writes one transfer as a Value Change Dump (IEEE 1364), which PulseView and GTKWave open. A line such as "#35 1d 0c" says that
/// after 35 units of time the wire "d" (data) goes high and the wire "c" (clock) goes low.
/// </summary>
internal static class VcdWriter
{
    private const int CoarseUnitNs = 10;
    private const int FineUnitNs = 1;

    /// <summary>Writes the signal of one output. The device's other outputs are dark.</summary>
    public static void Write(DevicePlan device, OutputPlan output, byte[] pixels, TextWriter writer)
    {
        var frame = device.NewFrame();
        device.Encode([.. device.Outputs.Select(each => each == output ? pixels : new byte[each.PixelBytes])], frame);
        if (device is PinsPlan pins)
        {
            WritePin(pins.Format, pins.LaneOf(output), frame, writer);
            return;
        }

        var format = ((SpiPlan)device).Format;
        if (format is ClockedFormat)
        {
            WriteClockedBus(format, frame, writer);
        }
        else
        {
            WriteSingleWireBus(format, frame, writer);
        }
    }

    private static void WritePin(PinFormat format, Lane lane, byte[] frame, TextWriter writer)
    {
        var unitNs = UnitFor(format.Clock.Ns(1));
        WriteHeader(unitNs, format.Route.ToLowerInvariant(), [$"d gpio{lane.Gpio}"], writer);

        // The trace shows one reset before the frame, and one after it.
        var resetTicks = (int)Math.Ceiling(format.ResetUs * 1000 / format.Clock.Ns(1));
        writer.WriteLine($"#0 {Data(high: lane.Invert)}");
        var ticks = resetTicks;
        foreach (var (high, length) in format.Runs(lane, frame))
        {
            writer.WriteLine($"{Time(format.Clock.Ns(ticks), unitNs)} {Data(high != lane.Invert)}");
            ticks += length;
        }

        writer.WriteLine(Time(format.Clock.Ns(ticks + resetTicks), unitNs));
    }

    private static void WriteSingleWireBus(WireFormat format, byte[] frame, TextWriter writer)
    {
        var unitNs = UnitFor(Math.Round(format.BitNs, 3));
        WriteHeader(unitNs, "spi", ["d mosi"], writer);
        var bits = 0L;
        foreach (var (high, length) in new LineRuns(frame, gaps: !format.Bus.Gapless))
        {
            writer.WriteLine($"{Time(bits * format.BitNs, unitNs)} {Data(high)}");
            bits += length;
        }

        writer.WriteLine(Time(bits * format.BitNs, unitNs));
    }

    /// <summary>The clock falls at the start of each bit, when the data may change, and rises in the middle of the bit.</summary>
    private static void WriteClockedBus(WireFormat format, byte[] frame, TextWriter writer)
    {
        var unitNs = UnitFor(Math.Round(format.BitNs, 3) / 2);
        WriteHeader(unitNs, "spi", ["d mosi", "c sclk"], writer);
        var bits = 0L;
        foreach (var (high, length) in new LineRuns(frame, gaps: false))
        {
            for (var index = 0; index < length; index++)
            {
                var start = Time(bits * format.BitNs, unitNs);
                var middle = Time((bits + 0.5) * format.BitNs, unitNs);
                writer.WriteLine(index == 0 ? $"{start} {Data(high)} 0c" : $"{start} 0c");
                writer.WriteLine($"{middle} 1c");
                bits++;
            }
        }

        writer.WriteLine($"{Time(bits * format.BitNs, unitNs)} 0c");
    }

    /// <summary>sigrok makes a sample for every unit of time, so the unit is as coarse as the signal's edges allow.</summary>
    private static int UnitFor(double edgeSpacingNs) => edgeSpacingNs % CoarseUnitNs == 0 ? CoarseUnitNs : FineUnitNs;

    private static string Time(double ns, int unitNs) => $"#{Math.Round(ns / unitNs):0}";

    private static string Data(bool high) => high ? "1d" : "0d";

    /// <param name="wires">The letter and the name of each wire, such as "d mosi".</param>
    private static void WriteHeader(int unitNs, string scope, string[] wires, TextWriter writer)
    {
        writer.WriteLine($"$version PixelBridge {Product.Version} $end");
        writer.WriteLine($"$timescale {unitNs} ns $end");
        writer.WriteLine($"$scope module {scope} $end");
        foreach (var wire in wires)
        {
            writer.WriteLine($"$var wire 1 {wire} $end");
        }

        writer.WriteLine("$upscope $end");
        writer.WriteLine("$enddefinitions $end");
    }
}
