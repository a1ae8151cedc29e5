using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;

namespace PixelBridge.Output.Waveforms;

/// <summary>
/// The SPI frames of single-wire chips. A frame has a low lead-in, the chip's preamble if it has one, the pixels padded to whole chips,
/// and a low tail that is the reset.
/// </summary>
internal sealed class SingleWireFormat : WireFormat
{
    /// <summary>The Broadcom driver uses DMA for transfers of 96 bytes or more, and may stall within the first 64 or so.</summary>
    private const int ShortestLeadInBytes = 96;

    private readonly SymbolEncoder _encoder;
    private readonly byte[] _preamble;
    private readonly int _pixelsOffset;

    public SingleWireFormat(
        SingleWireChip chip,
        PulseTiming timing,
        Symbols symbols,
        SpiBus bus,
        int chips,
        bool invert,
        double? driveMilliamps
    )
        : base(bus, symbols.RequestHz)
    {
        Chip = chip;
        Timing = timing;
        Symbols = symbols;
        Invert = invert;
        Chips = chips;
        PixelBytes = chips * chip.BytesPerChip;

        // The tail gets one byte more than the reset needs, because some datasheets ask for a low that is longer than their figure.
        var fastestBitNs = bus.ClocksHz.Min(clock => SpiBus.BitNs(clock, symbols.RequestHz));
        TailBytes = (int)(timing.ResetUs * 1000 / (8 * fastestBitNs)) + 1;

        // The lead-in is a whole reset too, because a stray edge before the transfer would otherwise shift every pixel.
        LeadInBytes = Math.Max(ShortestLeadInBytes, TailBytes);

        _encoder = new SymbolEncoder(symbols, invert);
        _preamble = chip.PreambleFor(driveMilliamps);
        _pixelsOffset = LeadInBytes + (_preamble.Length * symbols.Length);
    }

    public SingleWireChip Chip { get; }

    public PulseTiming Timing { get; }

    public Symbols Symbols { get; }

    public bool Invert { get; }

    public int Chips { get; }

    public int LeadInBytes { get; }

    public int TailBytes { get; }

    public override int PixelBytes { get; }

    public override int FrameBytes => _pixelsOffset + (PixelBytes * Symbols.Length) + TailBytes;

    public override byte[] NewFrame()
    {
        var frame = base.NewFrame();
        Array.Fill(frame, Invert ? byte.MaxValue : byte.MinValue);
        _encoder.Encode(_preamble, frame.AsSpan(LeadInBytes));
        return frame;
    }

    public override void Encode(ReadOnlySpan<byte> pixels, Span<byte> frame) => _encoder.Encode(pixels, frame[_pixelsOffset..]);
}
