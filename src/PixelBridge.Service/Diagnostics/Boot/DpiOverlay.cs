using PixelBridge.Output.Boards;
using PixelBridge.Output.Dpi;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>Facts about the overlays that put a DPI display on the header's pins.</summary>
internal static class DpiOverlay
{
    /// <summary>DPI takes its 24 data pins, and the pins below them for its clock and sync signals.</summary>
    public static IReadOnlyList<int> Gpios { get; } = [.. Enumerable.Range(0, GpioPin.Last + 1)];

    /// <summary>
    /// Tells whether this is the whole of <see cref="DpiFaults.Overlay"/>. A real display's line, or a part of ours, is not.
    /// </summary>
    public static bool IsOurs(Overlay overlay) =>
        overlay.Name == "vc4-kms-dpi-generic" && BootSetting.IsOn(overlay["rgb888"]) && overlay["hactive"] == "16000";
}
