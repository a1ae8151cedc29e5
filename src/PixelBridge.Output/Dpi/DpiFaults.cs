using System.ComponentModel;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Dpi;

/// <summary>The faults of the display controller's DPI output, each with its cure.</summary>
internal static class DpiFaults
{
    public const string Driver = "dtoverlay=vc4-kms-v3d";

    /// <summary>
    /// The line of config.txt that turns DPI on. No board accepts a mode this wide, so the connector lists no mode, and neither
    /// a console nor a splash screen can draw on the pins.
    /// </summary>
    public const string Overlay = "dtoverlay=vc4-kms-dpi-generic,rgb888,hactive=16000";

    /// <summary>Setting this key to 0 on the kernel's command line turns the text console off.</summary>
    public const string ConsoleKey = "drm_kms_helper.fbdev_emulation";

    public const string Setup =
        $"Run 'sudo pixelbridge setup' and reboot. It puts {Overlay} in config.txt and {ConsoleKey}=0 in cmdline.txt, "
        + "and turns off what else uses the pins.";

    public static Trouble Missing { get; } =
        new(
            "The display driver has no DPI output: its boot line is missing, another driver has its pins, or it has not started yet.",
            Setup
        );

    public static Trouble ConsoleOnPins { get; } =
        new("The text console can draw on the pins, which would light the pixels at random, so they are not driven.", Setup);

    public static Trouble ListsMode { get; } =
        new("The DPI output lists a display mode, so a splash screen or a desktop could draw on the pins.", Setup);

    public static Trouble Desktop { get; } =
        new(
            "A desktop or another program holds the display, and with it the pins.",
            "Boot to the console (sudo systemctl set-default multi-user.target, then reboot), or use the Lite image."
        );

    public static Trouble Hung { get; } =
        new(
            "The display controller has stopped taking pictures.",
            "It is being restarted. If this lasts, look for vc4 errors with 'dmesg', and reboot."
        );

    public static Trouble Forbidden(string path, SystemFiles files) =>
        AccessFaults.Forbidden(path, subsystem: "drm", usualGroup: "video", files);

    public static Trouble WrongClock(double measuredHz, double plannedHz) =>
        new(
            $"The pixel clock runs at {measuredHz / 1e6:0.##} MHz and not at {plannedHz / 1e6:0.##}, so every pulse has the wrong length.",
            "Remove other display and clock settings from /boot/firmware/config.txt, update the kernel, and reboot."
        );

    public static Trouble From(Win32Exception error) =>
        error.NativeErrorCode switch
        {
            Errno.AccessDenied => Desktop,
            Errno.NoMemory => new(
                "The display has no memory for the pins' pictures.",
                $"Give it more with {Driver},cma-128 in /boot/firmware/config.txt, and reboot."
            ),
            _ => new(
                $"The display driver failed: {error.Message}.",
                "It is being retried. If this lasts, look for vc4 errors with 'dmesg'."
            ),
        };
}
