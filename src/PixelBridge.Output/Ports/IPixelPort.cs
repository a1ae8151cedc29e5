namespace PixelBridge.Output.Ports;

/// <summary>Where frames go. After any exception it is disposed, and a new one is opened.</summary>
internal interface IPixelPort : IDisposable
{
    /// <summary>The last frame ran out of data on its way, so the pixels may have latched part of it.</summary>
    bool Underran => false;

    /// <summary>Something that is wrong with the device, although frames go out.</summary>
    Trouble? Warning => null;

    /// <exception cref="DeviceException">The frame was not sent.</exception>
    void Write(ReadOnlySpan<byte> frame);
}
