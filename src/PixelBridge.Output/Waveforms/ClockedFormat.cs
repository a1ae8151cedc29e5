using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;

namespace PixelBridge.Output.Waveforms;

/// <summary>
/// The frames of chips with a clock wire. A frame has some zero bytes, the pixels with their marker bits, and more zeros.
/// </summary>
internal sealed class ClockedFormat(ClockedChip chip, SpiBus bus, int clockHz, int chips, int globalBrightness) : WireFormat(bus, clockHz)
{
    public const int FullGlobalBrightness = 31;

    private const int ColorsPerChip = 3;

    /// <summary>An APA102 and a P9813 take a header byte before their three colours.</summary>
    private const int WordBytes = 1 + ColorsPerChip;

    private const byte Apa102Marker = 0xE0;
    private const byte Lpd8806Marker = 0x80;

    /// <summary>A WS2801 latches when its clock has been low for 500 µs.</summary>
    private static readonly TimeSpan Ws2801Rest = TimeSpan.FromMicroseconds(600);

    public ClockedChip Chip => chip;

    public override int PixelBytes => chips * ColorsPerChip;

    public override int FrameBytes => StartBytes + (chips * BytesPerChip) + EndBytes;

    public override TimeSpan Rest => chip.Framing == Framing.Ws2801 ? Ws2801Rest : TimeSpan.Zero;

    private int BytesPerChip => chip.Framing is Framing.Apa102 or Framing.P9813 ? WordBytes : ColorsPerChip;

    /// <summary>The zero bytes before the pixels. An LPD8806 string needs one for every 32 chips.</summary>
    private int StartBytes =>
        chip.Framing switch
        {
            Framing.Ws2801 => 0,
            Framing.Lpd8806 => (chips + 31) / 32,
            _ => WordBytes,
        };

    /// <summary>
    /// The zero bytes after the pixels. An SK9822 latches on four of them. Each APA102 delays the data by half a clock, so one more
    /// is needed for every 16 chips.
    /// </summary>
    private int EndBytes => chip.Framing == Framing.Apa102 ? WordBytes + ((chips + 15) / 16) : StartBytes;

    public override void Encode(ReadOnlySpan<byte> pixels, Span<byte> frame)
    {
        var target = frame[StartBytes..];
        switch (chip.Framing)
        {
            case Framing.Ws2801:
                pixels.CopyTo(target);
                break;
            case Framing.Lpd8806:
                EncodeWithMarkerBits(pixels, target);
                break;
            default:
                EncodeWithHeaderBytes(pixels, target);
                break;
        }
    }

    private static void EncodeWithMarkerBits(ReadOnlySpan<byte> pixels, Span<byte> target)
    {
        for (var index = 0; index < pixels.Length; index++)
        {
            target[index] = (byte)(Lpd8806Marker | pixels[index]);
        }
    }

    /// <summary>A P9813's header is binary 11, followed by the inverted top two bits of each colour.</summary>
    private static byte P9813Header(byte first, byte second, byte third)
    {
        var topBits = ((first >> 6) << 4) | ((second >> 6) << 2) | (third >> 6);
        return (byte)~topBits;
    }

    private void EncodeWithHeaderBytes(ReadOnlySpan<byte> pixels, Span<byte> target)
    {
        var isP9813 = chip.Framing == Framing.P9813;
        var apa102Header = (byte)(Apa102Marker | globalBrightness);
        var written = 0;
        for (var read = 0; read < pixels.Length; read += ColorsPerChip)
        {
            var first = pixels[read];
            var second = pixels[read + 1];
            var third = pixels[read + 2];
            target[written] = isP9813 ? P9813Header(first, second, third) : apa102Header;
            target[written + 1] = first;
            target[written + 2] = second;
            target[written + 3] = third;
            written += WordBytes;
        }
    }
}
