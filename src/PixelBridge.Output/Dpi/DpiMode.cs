using PixelBridge.Output.Pins;

namespace PixelBridge.Output.Dpi;

/// <summary>A display mode with the least blanking that the driver works with. The pins are low during blanking.</summary>
internal readonly record struct DpiMode(PinClock Clock, int Width, int Height)
{
    /// <summary>Each line is followed by one pixel of sync.</summary>
    public const int BlankPixels = 1;

    /// <summary>
    /// Each picture is followed by a line each of front porch, sync and back porch. Without a front porch no flip would complete.
    /// </summary>
    public const int BlankLines = 3;

    public double LineUs => Clock.Ns(Width + BlankPixels) / 1000;

    /// <summary>How long one picture takes, with its blanking.</summary>
    public TimeSpan Refresh => TimeSpan.FromMicroseconds((Height + BlankLines) * LineUs);
}
