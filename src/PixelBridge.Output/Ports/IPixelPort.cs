namespace PixelBridge.Output.Ports;

/// <summary>An open device that takes frames. After any exception the port must be disposed, and a new one opened.</summary>
internal interface IPixelPort : IDisposable
{
    /// <summary>Whether the last frame ran out of data on its way, so that the pixels may have latched a part of it.</summary>
    bool Underran => false;

    /// <summary>What is wrong with the device although its frames go out, if anything is.</summary>
    Trouble? Warning => null;

    /// <exception cref="DeviceException">The frame was not sent.</exception>
    void Write(ReadOnlySpan<byte> frame);
}
