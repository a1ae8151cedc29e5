using PixelBridge.Output;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Dpi;
using PixelBridge.Output.Ports;
using PixelBridge.Service.Diagnostics.Boot;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Checks that the display controller has the header's pins when the config drives them by DPI, and only then.</summary>
internal static class DpiCheck
{
    private const string Topic = "DPI";
    private const string DisplayTopic = "display";

    public static IEnumerable<Finding> Of(Board board, SystemFiles files)
    {
        var connector = files.List("/sys/class/drm", "card*-DPI-*").FirstOrDefault();
        yield return OfBootFiles(PresentFault(connector, files), board, files);
        if (connector is not null)
        {
            // A connector such as card1-DPI-1 belongs to /dev/dri/card1.
            var card = $"/dev/dri/{Path.GetFileName(connector).Split('-')[0]}";
            yield return AccessCheck.OfPinsDevice(card, DpiFaults.Forbidden(card, files), files);
        }

        if (BootsToDesktop(files))
        {
            yield return new Finding(
                Severity.Warning,
                DisplayTopic,
                "The strings on the pins may stay dark, because this Pi boots to a desktop, which would hold the display.",
                DpiFaults.Desktop.Cure
            );
        }
    }

    /// <summary>Checks the boot files for a config that needs the header's pins for SPI or PIO.</summary>
    /// <returns>A fault if the boot files still give the pins to DPI, and otherwise null.</returns>
    public static Finding? OfUnwantedDpi(Board board, SystemFiles files)
    {
        var changes = BootConfig.Read(files, board) is { } boot ? DpiBoot.ChangesToDisable(boot, files) : [];
        if (changes.Count == 0)
        {
            return null;
        }

        return new Finding(
            Severity.Fault,
            Topic,
            "The pixels will stay dark, because the boot files give the whole header to DPI, which this config does not use here.",
            "Run 'sudo pixelbridge setup' to take that back, and reboot."
        )
        {
            BootChanges = changes,
        };
    }

    /// <summary>
    /// Checks whether another program holds the display. Only opening the card can tell, so do not call this while the service runs.
    /// </summary>
    /// <returns>The finding, or null if the card cannot be opened for another reason, which <see cref="Of"/> reports.</returns>
    public static Finding? OfDisplayInUse(SystemFiles files)
    {
        try
        {
            var connector = DpiConnector.Find(files, path => new DeviceFile(files.PathOf(path)));
            connector.Card.Dispose();
            return new Finding(Severity.Ok, DisplayTopic, "No other program holds the display.");
        }
        catch (DeviceException error)
        {
            return error.Fault == DpiFaults.Desktop ? Finding.ForPinsFault(DisplayTopic, error.Fault) : null;
        }
    }

    /// <summary>Finds what has kept the pins from working since the last boot, if anything has.</summary>
    private static Trouble? PresentFault(string? connector, SystemFiles files)
    {
        if (connector is null)
        {
            return DpiFaults.Missing;
        }

        var consoleDrawsOnPins = files.HasTextConsole && files.Read($"{connector}/modes") is { Length: > 0 };
        return consoleDrawsOnPins ? DpiFaults.ConsoleOnPins : null;
    }

    private static Finding OfBootFiles(Trouble? presentFault, Board board, SystemFiles files)
    {
        var boot = BootConfig.Read(files, board);
        var changes = boot is null ? [] : DpiBoot.ChangesToEnable(boot, board, files);
        if (changes.Count > 0)
        {
            return OfNeededChanges(presentFault, changes);
        }

        if (presentFault is null)
        {
            return new Finding(Severity.Ok, Topic, "The display driver has a DPI output, and the text console cannot draw on it.");
        }

        var cure = boot is null
            ? DpiFaults.Setup
            : "The boot files are ready, so reboot. If this stays, another overlay has one of GPIO 0 to 27: see 'dmesg | grep -i pin'.";
        return Finding.ForPinsFault(Topic, presentFault with { Cure = cure });
    }

    private static Finding OfNeededChanges(Trouble? presentFault, IReadOnlyList<BootChange> changes)
    {
        var steps = Words.List(changes.Select(change => change.Description), "and");
        var cure = $"Run 'sudo pixelbridge setup' and reboot. It will {steps}.";
        if (presentFault is not null)
        {
            return Finding.ForPinsFault(Topic, presentFault with { Cure = cure }) with { BootChanges = changes };
        }

        const string Message = "The pixels may flash, because the boot files let the text console or another driver have their pins.";
        return new Finding(Severity.Warning, Topic, Message, cure) { BootChanges = changes };
    }

    private static bool BootsToDesktop(SystemFiles files)
    {
        var displayManager = new FileInfo(files.PathOf("/etc/systemd/system/display-manager.service")).LinkTarget;
        var defaultTarget = new FileInfo(files.PathOf("/etc/systemd/system/default.target")).LinkTarget;

        // When nobody has chosen a default target, systemd uses the graphical one.
        return displayManager is not null && (defaultTarget is null || defaultTarget.Contains("graphical"));
    }
}
