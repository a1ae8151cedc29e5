using PixelBridge.Output.Boards;
using PixelBridge.Output.Dpi;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>The changes that give the header to DPI, and those that give it back.</summary>
internal static class DpiBoot
{
    private const string Cost =
        "it takes every pin of the header: SPI, I2C and the UART stop working, until the config has no gpio output and setup is run again";

    private static readonly SetWord NoConsole = new(DpiFaults.ConsoleKey, "0", "the text console goes, from HDMI too; SSH still works");

    /// <summary>The 24 data pins, and the clock and syncs below them.</summary>
    public static int[] Gpios { get; } = [.. Enumerable.Range(0, GpioPin.Last + 1)];

    /// <summary>Whether it is <see cref="DpiFaults.Overlay"/>, and not a real display's line or a part of ours.</summary>
    public static bool IsOurs(Overlay overlay) =>
        overlay.Name == "vc4-kms-dpi-generic" && BootSetting.IsOn(overlay["rgb888"]) && overlay["hactive"] == "16000";

    public static bool SilencesConsole(KernelCommandLine? line) => line?[NoConsole.Key] is "0" or "n" or "N";

    public static IEnumerable<BootChange> ToTake(BootConfig boot, Board board, SystemFiles files)
    {
        var overlays = boot.Overlays.ToArray();
        BootChange?[] changes =
        [
            .. PinClaims.On(Gpios, boot, board).Select(claim => new SuspendLine(claim.Line!, $"{claim.Owner} has pins that DPI needs")),
            .. overlays
                .Where(overlay => overlay.Name == "vc4-fkms-v3d")
                .Select(old => new SuspendLine(old.Line, "DPI needs the full display driver")),
            overlays.Any(overlay => overlay.Name is "vc4-kms-v3d" or "vc4-kms-v3d-pi4") ? null : new AddLine(DpiFaults.Driver),
            overlays.Any(IsOurs) ? null : new AddLine(DpiFaults.Overlay, Cost),
            SilencesConsole(KernelCommandLine.Read(boot, files)) ? null : NoConsole,
        ];
        return changes.OfType<BootChange>();
    }

    /// <returns>Nothing if DPI does not have the header.</returns>
    public static IEnumerable<BootChange> ToGiveBack(BootConfig boot, SystemFiles files)
    {
        // The two display drivers cannot both be loaded, and the full one stays.
        BootChange?[] changes =
        [
            .. boot.Overlays.Where(IsOurs).Select(overlay => new RemoveLine(overlay.Line)),
            .. boot.Suspended.Where(line => line.Items.First().Name != "vc4-fkms-v3d").Select(line => new RestoreLine(line)),
            SilencesConsole(KernelCommandLine.Read(boot, files)) ? new SetWord(NoConsole.Key, null) : null,
        ];
        return boot.Overlays.Any(IsOurs) ? changes.OfType<BootChange>() : [];
    }
}
