namespace PixelBridge.Output.Ports;

/// <summary>An open character device. Every failure throws a <see cref="System.ComponentModel.Win32Exception"/> with the errno.</summary>
internal interface IDeviceFile : IDisposable
{
    /// <summary>Makes an ioctl call, and repeats it if it is interrupted.</summary>
    int Call(uint request, Span<byte> argument);

    /// <returns>The number of bytes read, which is 0 if none came in time.</returns>
    int Read(Span<byte> buffer, TimeSpan timeout);

    /// <summary>Maps part of the device into memory. It stays mapped until the file is disposed.</summary>
    nint Map(long offset, int bytes);
}
