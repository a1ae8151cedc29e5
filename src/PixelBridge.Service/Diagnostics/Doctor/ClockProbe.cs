using PixelBridge.Output.Boards;
using PixelBridge.Output.Ports;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>
/// Times long all-low writes, which pixels take as a reset. spidev cannot report its real clock, but the time a write takes
/// shows it: 9/8 of the expected time is an idle clock after each byte, and much more is a core clock that has slowed.
/// </summary>
internal static class ClockProbe
{
    public const string Topic = "SPI clock";

    private const int Tries = 7;

    /// <summary>About 50 ms, against which the system call's own time is well under 1 %.</summary>
    private const int LongWrite = 16_384;

    public static Finding Measure(string name, SingleWireFormat format, IPixelPort port, int bufferSize, Board board, TimeProvider time)
    {
        var zeros = new byte[Math.Clamp(bufferSize / 128 * 128, 128, LongWrite)];
        var best = TimeSpan.MaxValue;
        try
        {
            // Only the best counts: anything else that the system does can make a write slower, but nothing makes it faster.
            for (var attempt = 0; attempt < Tries; attempt++)
            {
                var start = time.GetTimestamp();
                port.Write(zeros);
                best = TimeSpan.FromTicks(Math.Min(best.Ticks, time.GetElapsedTime(start).Ticks));
            }
        }
        catch (DeviceException error)
        {
            return Finding.ForOutputFault(Topic, name, error.Fault);
        }

        var ratio = best.TotalNanoseconds / (zeros.Length * 8 * format.BitNs);
        var rate = $"{1000 / format.BitNs / ratio:0.00} Mbit/s on a clock meant to be {1000 / format.BitNs:0.00} MHz";
        var (measured, wrong) = ($"\"{name}\": data moves at {rate}", $"\"{name}\" will show wrong colours, because");
        return ratio switch
        {
            < 0.94 => new Finding(
                Severity.Fault,
                Topic,
                $"{wrong} every pulse is too short: data moves at {rate}.",
                "The core clock is faster than the kernel believes. Remove any overclock from config.txt and reboot."
            ),
            < 1.06 => new Finding(
                Severity.Ok,
                Topic,
                $"{measured}, with no pause between "
                    + $"bytes.{(format.Bus.Gapless || format.Bus.HasDma == false ? "" : " \"symbols\": \"compact\" is safe here.")}"
            ),
            < 1.2 when format.Symbols.IsByteAligned => new Finding(
                Severity.Ok,
                Topic,
                $"{measured}: the bus idles one clock after each byte. These symbols allow for that; \"compact\" ones would not."
            ),
            < 1.2 => new Finding(
                Severity.Fault,
                Topic,
                $"{wrong} the bus idles after each byte, which breaks compact symbols.",
                "Set \"symbols\": \"byte-aligned\" on this output."
            ),
            _ => new Finding(
                Severity.Fault,
                Topic,
                $"{wrong} its pulses are {ratio:0.0} times too long: data moves at {rate}.",
                board.HasScalingClock
                    ? "The core clock has slowed. Pin it with core_freq and core_freq_min in config.txt ('sudo "
                        + "pixelbridge setup') and reboot; if it is pinned, check the power supply and cooling."
                    : "The bus is slower than its driver says, or the system is very busy. Try again when it is idle."
            ),
        };
    }
}
