using System.Device.Spi;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Spi;

/// <summary>
/// The port for a spidev device. One write is one transfer. The port must be disposed after any exception, because a SpiDevice whose
/// set-up has failed skips the set-up on its next write, and sends with the wrong settings.
/// </summary>
internal sealed class SpiPort(SpiAddress address, int clockHz, int mode, Board board, SystemFiles files) : IPixelPort
{
    // The chip select is always given, because the default of -1 sets NO_CS, which the Pi 5 refuses.
    private readonly SpiDevice _device = SpiDevice.Create(
        new SpiConnectionSettings(address.Bus, address.ChipSelect)
        {
            ClockFrequency = clockHz,
            Mode = (SpiMode)mode,
            DataBitLength = 8,
        }
    );

    public void Write(ReadOnlySpan<byte> frame)
    {
        try
        {
            _device.Write(frame);
        }
        catch (IOException error)
        {
            throw new DeviceException(SpiFaults.From(error, address, board, files, frame.Length));
        }
    }

    public void Dispose() => _device.Dispose();
}
