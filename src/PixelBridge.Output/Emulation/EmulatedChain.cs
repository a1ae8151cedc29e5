using PixelBridge.Output.Waveforms;

namespace PixelBridge.Output.Emulation;

/// <summary>An emulated string of chips. It goes only by the chip's datasheet and the bytes on the bus, as real chips would.</summary>
internal abstract class EmulatedChain(int pixelBytes)
{
    /// <summary>The colour bytes that the LEDs show, in wire order.</summary>
    public byte[] Latched { get; } = new byte[pixelBytes];

    public static EmulatedChain For(WireFormat format) =>
        format switch
        {
            SingleWireFormat single => new SingleWireChain(
                single.Chip,
                single.Timing,
                single.Chips,
                single.BitNs,
                gaps: !single.Bus.Gapless,
                single.Invert
            ),
            ClockedFormat clocked => new ClockedChain(clocked.Chip.Framing, clocked.PixelBytes / clocked.Chip.BytesPerChip),
            _ => throw new ArgumentException($"No emulator takes {format.GetType().Name}.", nameof(format)),
        };

    /// <returns>A sentence with figures that says what the chips could not read, or null if they read the whole transfer.</returns>
    public abstract string? Receive(ReadOnlySpan<byte> transfer);
}
