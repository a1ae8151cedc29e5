using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Emulation;

/// <summary>The "virtual" device: the same SPI bytes, into emulated chips.</summary>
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
        // It holds nothing of the system's.
    }
}
