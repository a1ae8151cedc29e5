using PixelBridge.Output.Chips;

namespace PixelBridge.Output.Emulation;

/// <summary>Emulates chips with a clock wire. It checks a frame's start, each pixel's marker bits, and the clocks at the end.</summary>
internal sealed class ClockedChain(Framing framing, int pixels) : EmulatedChain(pixels * Colors)
{
    private const int Colors = 3;

    private readonly FrameLayout _layout = framing switch
    {
        Framing.Ws2801 => new(ZerosBefore: 0, BytesPerPixel: 3, ZerosAfter: 0),
        Framing.Lpd8806 => new(ZerosBefore: (pixels + 31) / 32, BytesPerPixel: 3, ZerosAfter: 1),
        Framing.Apa102 => new(ZerosBefore: 4, BytesPerPixel: 4, ZerosAfter: 4 + ((pixels + 15) / 16)),
        _ => new(ZerosBefore: 4, BytesPerPixel: 4, ZerosAfter: 4),
    };

    /// <summary>The top bit of an LPD8806's byte is a marker, and not part of the colour.</summary>
    private byte ColorMask => framing == Framing.Lpd8806 ? (byte)0x7F : byte.MaxValue;

    public override string? Receive(ReadOnlySpan<byte> transfer)
    {
        var (zerosBefore, bytesPerPixel, zerosAfter) = _layout;
        var pixelsEnd = zerosBefore + (pixels * bytesPerPixel);
        if (transfer.Length < pixelsEnd + zerosAfter)
        {
            return $"The frame has {transfer.Length} bytes, too few for {pixels} pixels and their latch.";
        }

        if (transfer[..zerosBefore].ContainsAnyExcept((byte)0) || transfer.Slice(pixelsEnd, zerosAfter).ContainsAnyExcept((byte)0))
        {
            return $"The frame does not have {zerosBefore} zero bytes before its pixels and {zerosAfter} after.";
        }

        for (var pixel = 0; pixel < pixels; pixel++)
        {
            var word = transfer.Slice(zerosBefore + (pixel * bytesPerPixel), bytesPerPixel);
            if (!HasMarkers(word))
            {
                return $"Pixel {pixel + 1} ({Convert.ToHexString(word)}) lacks the chip's marker bits.";
            }

            var colors = word[^Colors..];
            for (var color = 0; color < Colors; color++)
            {
                Latched[(pixel * Colors) + color] = (byte)(colors[color] & ColorMask);
            }
        }

        return null;
    }

    /// <summary>The header is binary 11, followed by the inverted top two bits of each colour.</summary>
    private static int P9813HeaderFor(ReadOnlySpan<byte> word) =>
        0xC0 | (InvertedTopBits(word[1]) << 4) | (InvertedTopBits(word[2]) << 2) | InvertedTopBits(word[3]);

    private static int InvertedTopBits(byte color) => (~color & 0xC0) >> 6;

    private bool HasMarkers(ReadOnlySpan<byte> word) =>
        framing switch
        {
            // The header's top three bits are set.
            Framing.Apa102 => word[0] >= 0xE0,

            // Every byte's top bit is set.
            Framing.Lpd8806 => (word[0] & word[1] & word[2]) >= 0x80,
            Framing.P9813 => word[0] == P9813HeaderFor(word),
            _ => true,
        };

    private sealed record FrameLayout(int ZerosBefore, int BytesPerPixel, int ZerosAfter);
}
