using PixelBridge.Output;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Dpi;
using PixelBridge.Output.Ports;
using PixelBridge.Service.Diagnostics.Boot;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Whether the display controller has the header when strings are on its pins, and not when they are on SPI.</summary>
internal static class DpiCheck
{
    private const string Topic = "DPI";

    public static IEnumerable<Finding> Of(Board board, SystemFiles files)
    {
        var connector = files.List("/sys/class/drm", "card*-DPI-*").FirstOrDefault();
        var card = connector is null ? null : $"/dev/dri/{Path.GetFileName(connector).Split('-')[0]}";
        var fault =
            connector is null ? DpiFaults.Missing
            : files.HasTextConsole && files.Read($"{connector}/modes") is { Length: > 0 } ? DpiFaults.ConsoleOnPins
            : null;
        Finding?[] findings =
        [
            BootLines(fault, BootConfig.Read(files, board), board, files),
            card is null ? null : AccessCheck.OfDevice(card, DpiFaults.Forbidden(card, files), files),
            StartsDesktop(files)
                ? new Finding(
                    Severity.Warning,
                    "display",
                    "The strings on the pins may stay dark, because this Pi boots to a desktop, which would hold the display.",
                    DpiFaults.Desktop.Cure
                )
                : null,
        ];
        return findings.OfType<Finding>();
    }

    /// <summary>For a config that needs the header's pins for SPI or PIO.</summary>
    public static Finding? Leftover(Board board, SystemFiles files) =>
        BootConfig.Read(files, board) is { } boot && DpiBoot.ToGiveBack(boot, files).ToArray() is { Length: > 0 } changes
            ? new Finding(
                Severity.Fault,
                Topic,
                "The pixels will stay dark, because the boot files give the whole header to DPI, which this config does not use here.",
                "Run 'sudo pixelbridge setup' to take that back, and reboot."
            )
            {
                BootChanges = changes,
            }
            : null;

    /// <summary>Only opening the card can tell whether another program has it, so this is not for while the service runs.</summary>
    public static Finding? Holder(SystemFiles files)
    {
        try
        {
            DpiConnector.Find(files, path => new DeviceFile(files.PathOf(path))).Card.Dispose();
            return new Finding(Severity.Ok, "display", "No other program holds the display.");
        }
        catch (DeviceException error)
        {
            return error.Fault == DpiFaults.Desktop ? Finding.ForPinsFault("display", error.Fault) : null;
        }
    }

    /// <param name="fault">What keeps the pins from working since the last boot.</param>
    private static Finding BootLines(Trouble? fault, BootConfig? boot, Board board, SystemFiles files)
    {
        if (boot is not null && DpiBoot.ToTake(boot, board, files).ToArray() is { Length: > 0 } changes)
        {
            var setup =
                $"Run 'sudo pixelbridge setup' and reboot. It will {Words.List(changes.Select(change => change.Description), "and")}.";
            const string Shared = "The pixels may flash, because the boot files let the text console or another driver have their pins.";
            var finding = fault is null
                ? new Finding(Severity.Warning, Topic, Shared, setup)
                : Finding.ForPinsFault(Topic, fault with { Cure = setup });
            return finding with { BootChanges = changes };
        }

        var cure = boot is null
            ? DpiFaults.Setup
            : "The boot files are ready, so reboot. If this stays, another overlay has one of GPIO 0 to 27: see 'dmesg | grep -i pin'.";
        return fault is null
            ? new Finding(Severity.Ok, Topic, "The display driver has a DPI output, and the text console cannot draw on it.")
            : Finding.ForPinsFault(Topic, fault with { Cure = cure });
    }

    // With no link of its own, systemd's default target is the graphical one.
    private static bool StartsDesktop(SystemFiles files) =>
        new FileInfo(files.PathOf("/etc/systemd/system/display-manager.service")).LinkTarget is not null
        && new FileInfo(files.PathOf("/etc/systemd/system/default.target")).LinkTarget?.Contains("graphical") != false;
}
