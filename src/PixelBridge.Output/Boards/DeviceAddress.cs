namespace PixelBridge.Output.Boards;

/// <summary>
/// Where a string is plugged in: an <see cref="SpiAddress"/>, a <see cref="GpioPin"/> or the <see cref="VirtualDevice"/>.
/// An address prints as the text of the config's "device" key.
/// </summary>
internal abstract record DeviceAddress
{
    /// <returns>The device that the text names, or null if it names none.</returns>
    public static DeviceAddress? ParseAny(string text)
    {
        if (text.Equals(VirtualDevice.Name, StringComparison.OrdinalIgnoreCase))
        {
            return VirtualDevice.Instance;
        }

        if (SpiAddress.Parse(text) is { } bus)
        {
            return bus;
        }

        return GpioPin.Parse(text);
    }

    /// <summary>The error that a switch over the kinds of device throws when it has no case for this one.</summary>
    public NotSupportedException UnknownKindError() => new($"The device {this} is of a kind that is not handled here.");
}
