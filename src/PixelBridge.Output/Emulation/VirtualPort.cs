using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Emulation;

/// <summary>The port of the "virtual" device. It gives emulated chips the same SPI bytes that a real bus would get.</summary>
internal sealed class VirtualPort(EmulatedChain chain) : IPixelPort
{
    public EmulatedChain Chain => chain;

    public void Write(ReadOnlySpan<byte> frame)
    {
        if (chain.Receive(frame) is { } fault)
        {
            throw new DeviceException(
                new Trouble(
                    $"The emulated chips refused a frame. {fault}",
                    "Run 'pixelbridge check' and follow its warnings for this output."
                )
            );
        }
    }

    public void Dispose()
    {
        // The port holds no system resources, so there is nothing to release.
    }
}
