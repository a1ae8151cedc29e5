using PixelBridge.Output.Boards;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Waveforms;
using PixelBridge.Service.Diagnostics.Boot;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>
/// Before the Pi 5 the SPI clock is divided from the core clock, which slows when the board idles and stretches every pulse.
/// </summary>
internal static class CoreClockCheck
{
    private const string Topic = "core clock";

    /// <summary>With this the firmware of a Pi 4 is reported to run the core at 550 MHz, whatever core_freq says.</summary>
    private const string FourK = "hdmi_enable_4kp60";

    private static readonly string[] Keys = ["core_freq", "core_freq_min", "core_freq_fixed", "force_turbo", "gpu_freq", FourK];

    public static Finding? Of(IReadOnlyList<SpiPlan> outputs, Board board, SystemFiles files)
    {
        var formats = outputs.Select(output => output.Format).OfType<SingleWireFormat>().ToArray();
        if (formats.Length == 0 || !board.HasScalingClock)
        {
            return formats.Length > 0 && board.Family == BoardFamily.Pi5
                ? new Finding(Severity.Ok, Topic, "The Pi 5's SPI clock is fixed.")
                : null;
        }

        // A Pi 3 is pinned at its idle rate, where heat and low voltage cannot slow it further.
        var (partition, boot) = (BootPartition.Of(files), BootConfig.Read(files, board));
        var (path, mhz) = (
            partition.ConfigPath,
            board.Family == BoardFamily.Pi3 ? 250
            : boot?.MayBeSet(FourK) == true ? 550
            : 500
        );
        string[] lines = [$"core_freq={mhz}", $"core_freq_min={mhz}"];
        var cure =
            $"Add the lines {lines[0]} and {lines[1]} under [all] at the end "
            + $"of {path} and reboot; 'sudo pixelbridge setup' does it for you.";
        if (boot is null)
        {
            var unread = $"{path} cannot be read, so it is not known whether the core clock is pinned.";
            return new Finding(Severity.Unknown, Topic, unread, partition.IsMounted ? cure : partition.HowToMount);
        }

        if (Keys.Any(boot.IsUncertain) && !lines.All(boot.Has))
        {
            return Pin(Severity.Unknown, $"{path} sets the core clock under a condition that cannot be judged from here.");
        }

        var forced = board.Family == BoardFamily.Pi4 && boot.Number(FourK) == 1;
        var top = forced ? 550 : boot.Number("core_freq") ?? boot.Number("gpu_freq") ?? board.ClocksHz[0] / 1_000_000;
        var idle = boot.Number("core_freq_min") ?? (board.Family == BoardFamily.Pi3 ? 250 : 200);

        // A low core_freq alone is not trusted: boards have been seen to scale until both keys were given.
        if (boot.Number("core_freq_fixed") != 1 && boot.Number("force_turbo") != 1 && !(boot.Number("core_freq_min") >= top))
        {
            // The firmware may hold the clock still for the serial port, whose baud rate is divided from it too.
            if (boot.MayBeSet("enable_uart"))
            {
                return Pin(Severity.Unknown, "enable_uart=1 may hold the core clock still, but it is not known at what rate.");
            }

            var effect =
                idle < top
                    ? $"falls from {top} to {idle} MHz when the board idles, "
                        + $"which makes every pulse {(double)top / idle:0.0} times too long"
                    : "may change as the board works";
            var why = forced ? $" {FourK}=1 sets its top rate to 550 MHz." : "";
            return Pin(Severity.Fault, $"The pixels will show white or random colours, because the core clock is not pinned.{why}") with
            {
                Figures = $"It {effect}.",
            };
        }

        var misfit = top is < 50 or > 2000
            ? formats[0]
            : formats.FirstOrDefault(format =>
                SymbolPlanner.Margin(format.Symbols with { BitNs = SpiBus.BitNs(top * 1_000_000, format.RequestHz) }, format.Timing) < 0
            );
        return misfit is null
            ? new Finding(
                Severity.Ok,
                Topic,
                $"config.txt pins the core clock at {top} MHz. If that was added since the last boot, reboot."
            )
            : Pin(
                Severity.Fault,
                $"The pixels will show wrong colours, because a core clock of {top} MHz cannot give the pulses of {misfit.Chip.Name}."
            );

        Finding Pin(Severity level, string message) =>
            new(level, Topic, message, cure) { BootChanges = [.. lines.Select(line => new AddLine(line))] };
    }
}
