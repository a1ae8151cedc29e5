using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Pins;

/// <summary>
/// The port for the strings on the header's pins. Opening it again would pause every string, so it can change to an edited config's
/// format while it stays open.
/// </summary>
internal interface IPinPort : IPixelPort
{
    /// <returns>False if the port cannot send this format, so that it must be closed and another one opened.</returns>
    /// <exception cref="DeviceException">The device failed.</exception>
    bool TryLoad(PinFormat format);
}
