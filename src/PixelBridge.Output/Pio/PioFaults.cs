using System.ComponentModel;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Pio;

/// <summary>The faults of the Pi 5's PIO block, each with its cure.</summary>
internal static class PioFaults
{
    public const string Path = "/dev/pio0";

    public const string Update = "Run 'sudo apt update && sudo apt full-upgrade' and 'sudo rpi-eeprom-update -a', then reboot.";

    public static Trouble Missing { get; } =
        new($"{Path} does not exist: the kernel or the EEPROM is too old for PIO, or the driver has not started yet.", Update);

    public static Trouble Hung { get; } =
        new(
            $"A transfer on {Path} has not returned.",
            "The outputs resume by themselves if it does. If not, look for PIO or DMA errors with 'dmesg', update the kernel, and reboot."
        );

    public static Trouble Forbidden(SystemFiles files) => AccessFaults.Forbidden(Path, subsystem: "rp1-pio", usualGroup: "gpio", files);

    public static Trouble Opening(Win32Exception error, SystemFiles files) =>
        error.NativeErrorCode switch
        {
            Errno.NoSuchFile or Errno.NoSuchAddress or Errno.NoSuchDevice => Missing,
            Errno.NotPermitted or Errno.AccessDenied => Forbidden(files),
            _ => Sending(error),
        };

    /// <summary>
    /// Explains a failure while the state machine is set up. The firmware's error codes are not published, so no code is taken
    /// to mean that the user lacks permission.
    /// </summary>
    public static Trouble SettingUp(Win32Exception error) =>
        error.NativeErrorCode switch
        {
            Errno.NotSupported => new("This kernel's PIO driver is too old: it cannot send a whole frame at once.", Update),
            Errno.TimedOut => new("The firmware of the PIO block does not answer.", Update),
            _ => new(
                $"{Path} has no state machine, program space or DMA channel to spare ({error.Message}).",
                "Stop other programs that use PIO, take PIO overlays and unused SPI buses out of /boot/firmware/config.txt, and reboot."
            ),
        };

    public static Trouble Sending(Win32Exception error) =>
        new(
            $"{Path} failed: {error.Message}.",
            "It is being retried. If this lasts, look for PIO or DMA errors with 'dmesg', and update the kernel."
        );
}
