using PixelBridge.Output.Boards;
using PixelBridge.Output.Dpi;
using PixelBridge.Output.Emulation;
using PixelBridge.Output.Pio;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;
using PixelBridge.Output.Spi;

namespace PixelBridge.Output.Driving;

/// <summary>Opens the device that a plan names.</summary>
internal sealed class PixelPorts(SystemFiles files, Board board)
{
    public static Trouble NoPins { get; } =
        new("Only a Zero 2 W, Pi 3, Pi 4 or Pi 5 can drive strings on its pins.", "Use an SPI bus, or try \"device\": \"virtual\".");

    /// <exception cref="DeviceException">The device cannot be opened, or could not send a whole frame of this plan.</exception>
    public IPixelPort Open(DevicePlan plan) =>
        plan switch
        {
            SpiPlan spi => OpenBus(spi),
            PinsPlan when board.Family == BoardFamily.Unknown => throw new DeviceException(NoPins),
            PinsPlan { Format: PioFormat pio } => PioPort.Open(pio, files, OpenFile),
            PinsPlan { Format: DpiFormat dpi } => DpiPort.Open(dpi, files, OpenFile),
            _ => throw new ArgumentException($"No port takes {plan.GetType().Name}.", nameof(plan)),
        };

    private DeviceFile OpenFile(string path) => new(files.PathOf(path));

    private IPixelPort OpenBus(SpiPlan plan)
    {
        if (plan.IsVirtual)
        {
            return new VirtualPort(EmulatedChain.For(plan.Format));
        }

        if (SpiFaults.TooLongForController(plan.Format) is { } tooLong)
        {
            throw new DeviceException(tooLong);
        }

        if (files.SpiBufferSize is { } bufferSize && !SpiFaults.FitsBuffer(plan.Format.FrameBytes, bufferSize))
        {
            throw new DeviceException(SpiFaults.BufferTooSmall(plan.Format.FrameBytes, bufferSize));
        }

        return new SpiPort(plan.Address, plan.Format.RequestHz, plan.Settings.SpiMode, board, files);
    }
}
