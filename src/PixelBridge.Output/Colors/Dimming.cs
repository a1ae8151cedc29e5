using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PixelBridge.Output.Colors;

/// <summary>Multiplies a chip's finished bytes by a gain, and rounds every value down.</summary>
internal static class Dimming
{
    /// <summary>The gain that changes nothing. Gains are counted in 65536ths.</summary>
    public const uint FullGain = 1 << GainBits;

    private const int GainBits = 16;

    public static void Apply(ReadOnlySpan<byte> pixels, Span<byte> dimmed, uint gain, int bytesPerColor)
    {
        if (bytesPerColor == 2)
        {
            ApplyPlain(pixels, dimmed, gain, bytesPerColor);
            return;
        }

        var source = MemoryMarshal.Cast<byte, Vector128<byte>>(pixels);
        var target = MemoryMarshal.Cast<byte, Vector128<byte>>(dimmed)[..source.Length];
        var gainHigh = Vector128.Create((ushort)(gain >> 8));
        var gainLow = Vector128.Create((ushort)(byte)gain);
        for (var index = 0; index < source.Length; index++)
        {
            var (lower, upper) = Vector128.Widen(source[index]);
            target[index] = Vector128.Narrow(Scale(lower, gainHigh, gainLow), Scale(upper, gainHigh, gainLow));
        }

        var done = source.Length * Vector128<byte>.Count;
        ApplyPlain(pixels[done..], dimmed[done..], gain, bytesPerColor);
    }

    /// <summary>Does what <see cref="Apply"/> does, one value at a time. The tests compare the two.</summary>
    public static void ApplyPlain(ReadOnlySpan<byte> pixels, Span<byte> dimmed, uint gain, int bytesPerColor)
    {
        for (var index = 0; index < pixels.Length; index += bytesPerColor)
        {
            if (bytesPerColor == 2)
            {
                var value = BinaryPrimitives.ReadUInt16BigEndian(pixels[index..]);
                BinaryPrimitives.WriteUInt16BigEndian(dimmed[index..], (ushort)((value * gain) >> GainBits));
            }
            else
            {
                dimmed[index] = (byte)((pixels[index] * gain) >> GainBits);
            }
        }
    }

    /// <summary>Multiplies by the gain's two bytes separately, because a byte times the whole gain would not fit a 16-bit lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<ushort> Scale(Vector128<ushort> values, Vector128<ushort> gainHigh, Vector128<ushort> gainLow) =>
        ((values * gainHigh) + ((values * gainLow) >> 8)) >> 8;
}
