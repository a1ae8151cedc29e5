using PixelBridge.Output.Boards;
using PixelBridge.Output.Dpi;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>Works out the changes to the boot files that give the header's pins to DPI, and those that take them back.</summary>
internal static class DpiBoot
{
    /// <summary>The older display driver. It cannot be loaded beside the full one, which DPI needs.</summary>
    private const string OlderDriver = "vc4-fkms-v3d";

    private const string OverlayCost =
        "it takes every pin of the header: SPI, I2C and the UART stop working, until the config has no gpio output and setup is run again";

    private static readonly SetKernelParameter NoTextConsole = new(
        DpiFaults.ConsoleKey,
        "0",
        "the text console goes, from HDMI too; SSH still works"
    );

    public static IReadOnlyList<BootChange> ChangesToEnable(BootConfig boot, Board board, SystemFiles files)
    {
        var changes = new List<BootChange>();
        foreach (var claim in PinClaims.On(DpiOverlay.Gpios, boot, board))
        {
            changes.Add(new SuspendLine(claim.Line!, $"{claim.Owner} has pins that DPI needs"));
        }

        var overlays = boot.Overlays.ToArray();
        foreach (var overlay in overlays.Where(overlay => overlay.Name == OlderDriver))
        {
            changes.Add(new SuspendLine(overlay.Line, "DPI needs the full display driver"));
        }

        if (!overlays.Any(overlay => overlay.Name is "vc4-kms-v3d" or "vc4-kms-v3d-pi4"))
        {
            changes.Add(new AddLine(DpiFaults.Driver));
        }

        if (!overlays.Any(DpiOverlay.IsOurs))
        {
            changes.Add(new AddLine(DpiFaults.Overlay, OverlayCost));
        }

        if (!IsTextConsoleOff(boot, files))
        {
            changes.Add(NoTextConsole);
        }

        return changes;
    }

    /// <returns>The changes, of which there are none unless the boot files give the header to DPI.</returns>
    public static IReadOnlyList<BootChange> ChangesToDisable(BootConfig boot, SystemFiles files)
    {
        var ourOverlays = boot.Overlays.Where(DpiOverlay.IsOurs).ToArray();
        if (ourOverlays.Length == 0)
        {
            return [];
        }

        var changes = new List<BootChange>();
        changes.AddRange(ourOverlays.Select(overlay => new RemoveLine(overlay.Line)));

        // The full display driver stays, so the older one is not turned on again.
        var linesToRestore = boot.Suspended.Where(line => line.Items.First().Name != OlderDriver);
        changes.AddRange(linesToRestore.Select(line => new RestoreLine(line)));
        if (IsTextConsoleOff(boot, files))
        {
            changes.Add(new RemoveKernelParameter(NoTextConsole.Key));
        }

        return changes;
    }

    private static bool IsTextConsoleOff(BootConfig boot, SystemFiles files) =>
        KernelCommandLine.Read(boot, files)?[NoTextConsole.Key] is "0" or "n" or "N";
}
