namespace PixelBridge.Output.Rendering;

/// <summary>
/// The lock and the wake-up call that one device shares with its outputs. It outlives the device's plan, because an output that an
/// edit leaves alone goes on using it.
/// </summary>
/// <param name="wake">Tells the device's thread that a frame may be due sooner than it thought.</param>
internal sealed class DeviceLink(Action wake)
{
    /// <summary>It is held while a picture is made, and never while one is sent.</summary>
    public Lock Lock { get; } = new();

    public void Wake() => wake();
}
