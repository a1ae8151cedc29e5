using PixelBridge.Output.Boards;

namespace PixelBridge.Output.Waveforms;

/// <summary>Describes how one output's colour bytes become one SPI transfer.</summary>
internal abstract class WireFormat(SpiBus bus, int requestHz)
{
    public SpiBus Bus => bus;

    /// <summary>The SPI clock to ask the driver for. The real clock may be lower.</summary>
    public int RequestHz => requestHz;

    /// <summary>How long one SPI bit lasts with the bus's usual source clock.</summary>
    public double BitNs { get; } = SpiBus.BitNs(bus.ClocksHz[0], requestHz);

    /// <summary>The number of colour bytes in a frame, padded to whole chips.</summary>
    public abstract int PixelBytes { get; }

    /// <summary>The number of SPI bytes in a transfer.</summary>
    public abstract int FrameBytes { get; }

    /// <summary>How long the bus must rest after a transfer.</summary>
    public virtual TimeSpan Rest => TimeSpan.Zero;

    /// <summary>How long one transfer takes. An idle clock is counted after each byte, unless the bus is known to have none.</summary>
    public TimeSpan Duration
    {
        get
        {
            var clocksPerByte = bus.Gapless ? 8 : 9;
            return TimeSpan.FromMicroseconds(FrameBytes * clocksPerByte * BitNs / 1000);
        }
    }

    /// <summary>Makes a transfer buffer in which the parts that never change are filled in.</summary>
    public virtual byte[] NewFrame() => new byte[FrameBytes];

    /// <param name="frame">A buffer that <see cref="NewFrame"/> made.</param>
    public abstract void Encode(ReadOnlySpan<byte> pixels, Span<byte> frame);
}
