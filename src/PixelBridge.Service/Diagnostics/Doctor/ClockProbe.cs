using PixelBridge.Output.Boards;
using PixelBridge.Output.Ports;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>
/// Measures an SPI bus's real clock, which spidev cannot report. It times long writes of zeros, which pixels take as a reset.
/// A write that takes 9/8 of the expected time shows that the bus idles for one clock after each byte. One that takes much longer
/// shows that the core clock has slowed.
/// </summary>
internal static class ClockProbe
{
    public const string Topic = "SPI clock";

    private const int Tries = 7;

    /// <summary>A write of this many bytes takes about 50 ms, so the system call's own time is well under 1 % of it.</summary>
    private const int LongestWrite = 16_384;

    /// <summary>spidev rounds a transfer's length up to a multiple of this before it compares it with its buffer.</summary>
    private const int Alignment = 128;

    // These three are limits on the measured time divided by the expected time.
    private const double TooFastBelow = 0.94;
    private const double GaplessBelow = 1.06;
    private const double OneIdleClockBelow = 1.2;

    public static Finding Measure(string name, SingleWireFormat format, IPixelPort port, int bufferSize, Board board, TimeProvider time)
    {
        var length = Math.Clamp(bufferSize / Alignment * Alignment, Alignment, LongestWrite);
        try
        {
            var measuredNs = FastestWrite(port, length, time).TotalNanoseconds;
            var expectedNs = length * 8 * format.BitNs;
            return Judge(name, format, board, ratio: measuredNs / expectedNs);
        }
        catch (DeviceException error)
        {
            return Finding.ForOutputFault(Topic, name, error.Fault);
        }
    }

    /// <summary>Only the fastest write counts. Other work on the system can make a write slower, but nothing can make it faster.</summary>
    private static TimeSpan FastestWrite(IPixelPort port, int length, TimeProvider time)
    {
        var zeros = new byte[length];
        var durations = new List<TimeSpan>();
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            var start = time.GetTimestamp();
            port.Write(zeros);
            durations.Add(time.GetElapsedTime(start));
        }

        return durations.Min();
    }

    private static Finding Judge(string name, SingleWireFormat format, Board board, double ratio)
    {
        var intendedMhz = 1000 / format.BitNs;
        var rate = $"data moves at {intendedMhz / ratio:0.00} Mbit/s on a clock meant to be {intendedMhz:0.00} MHz";
        if (ratio < TooFastBelow)
        {
            return WrongColors(
                $"every pulse is too short: {rate}.",
                "The core clock is faster than the kernel believes. Remove any overclock from config.txt and reboot."
            );
        }

        if (ratio < GaplessBelow)
        {
            var suggestsCompact = !format.Bus.Gapless && format.Bus.HasDma != false;
            var suggestion = suggestsCompact ? " \"symbols\": \"compact\" is safe here." : "";
            return Good($"{rate}, with no pause between bytes.{suggestion}");
        }

        if (ratio < OneIdleClockBelow && format.Symbols.IsByteAligned)
        {
            return Good($"{rate}: the bus idles one clock after each byte. These symbols allow for that; \"compact\" ones would not.");
        }

        if (ratio < OneIdleClockBelow)
        {
            return WrongColors(
                "the bus idles after each byte, which breaks compact symbols.",
                "Set \"symbols\": \"byte-aligned\" on this output."
            );
        }

        var cureForSlowness = board.HasScalingClock
            ? "The core clock has slowed. Pin it with core_freq and core_freq_min in config.txt ('sudo pixelbridge setup') and reboot; "
                + "if it is pinned, check the power supply and cooling."
            : "The bus is slower than its driver says, or the system is very busy. Try again when it is idle.";
        return WrongColors($"its pulses are {ratio:0.0} times too long: {rate}.", cureForSlowness);

        Finding Good(string result) => new(Severity.Ok, Topic, $"\"{name}\": {result}");

        Finding WrongColors(string cause, string cure) =>
            new(Severity.Fault, Topic, $"\"{name}\" will show wrong colours, because {cause}", cure);
    }
}
