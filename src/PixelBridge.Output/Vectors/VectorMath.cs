using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace PixelBridge.Output.Vectors;

/// <summary>
/// Arithmetic that Vector128 lacks, or has only in a slow form. Each method gives exactly what the plain expression in its summary does.
/// </summary>
internal static class VectorMath
{
    private const double TwoToThe32 = 1L << 32;
    private const double TwoToThe52 = 1L << 52;

    /// <summary>Computes (uint)value. The two results are in lanes 0 and 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<uint> ToUInt32(Vector128<double> values)
    {
        if (AdvSimd.Arm64.IsSupported)
        {
            return AdvSimd.Arm64.ConvertToUInt64RoundToZero(values).AsUInt32();
        }

        // SSE cannot convert values past 2^31. But when 2^52 is added to a whole number, the double's low bits are that number.
        return (Vector128.Floor(values) + Vector128.Create(TwoToThe52)).AsUInt32();
    }

    /// <summary>
    /// Computes value / 65535.0 for 16-bit values, without a division. It uses 1 / 65535 = 65537 / 2^32 + 1 / 65535 / 2^32.
    /// The product with the first term is exact, and the product with the second adds all that is missing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> Over65535(Vector128<double> values)
    {
        var exactPart = values * Vector128.Create(65537.0 / TwoToThe32);
        var remainder = values * Vector128.Create(1.0 / 65535 / TwoToThe32);
        return exactPart + remainder;
    }

    /// <summary>Computes (value * gain) >> 32 without overflow.</summary>
    /// <param name="gain">The gain, which must be the same in every lane.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<uint> MultiplyHigh(Vector128<uint> values, Vector128<uint> gain)
    {
        // Each way makes four 64-bit products in two vectors, and then keeps their high halves.
        if (AdvSimd.Arm64.IsSupported)
        {
            var lower = AdvSimd.MultiplyWideningLower(values.GetLower(), gain.GetLower());
            var upper = AdvSimd.MultiplyWideningUpper(values, gain);
            return AdvSimd.Arm64.UnzipOdd(lower.AsUInt32(), upper.AsUInt32());
        }

        if (Sse2.IsSupported)
        {
            var lower = Sse2.Multiply(Sse2.Shuffle(values, 0b01_01_00_00), gain);
            var upper = Sse2.Multiply(Sse2.Shuffle(values, 0b11_11_10_10), gain);
            return Sse.Shuffle(lower.AsSingle(), upper.AsSingle(), 0b11_01_11_01).AsUInt32();
        }

        var wideGain = Vector128.WidenLower(gain);
        return Vector128.Narrow((Vector128.WidenLower(values) * wideGain) >> 32, (Vector128.WidenUpper(values) * wideGain) >> 32);
    }

    /// <summary>
    /// Interleaves the lanes of the lower or upper halves of two vectors. With four lanes, the lower halves of ABCD and WXYZ give AWBX.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Zip(Vector128<byte> one, Vector128<byte> other, bool upper)
    {
        if (Sse2.IsSupported)
        {
            return upper ? Sse2.UnpackHigh(one, other) : Sse2.UnpackLow(one, other);
        }

        if (AdvSimd.Arm64.IsSupported)
        {
            return upper ? AdvSimd.Arm64.ZipHigh(one, other) : AdvSimd.Arm64.ZipLow(one, other);
        }

        return ZipPlain(one, other, upper);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<ushort> Zip(Vector128<ushort> one, Vector128<ushort> other, bool upper)
    {
        if (Sse2.IsSupported)
        {
            return upper ? Sse2.UnpackHigh(one, other) : Sse2.UnpackLow(one, other);
        }

        if (AdvSimd.Arm64.IsSupported)
        {
            return upper ? AdvSimd.Arm64.ZipHigh(one, other) : AdvSimd.Arm64.ZipLow(one, other);
        }

        return ZipPlain(one, other, upper);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<uint> Zip(Vector128<uint> one, Vector128<uint> other, bool upper)
    {
        if (Sse2.IsSupported)
        {
            return upper ? Sse2.UnpackHigh(one, other) : Sse2.UnpackLow(one, other);
        }

        if (AdvSimd.Arm64.IsSupported)
        {
            return upper ? AdvSimd.Arm64.ZipHigh(one, other) : AdvSimd.Arm64.ZipLow(one, other);
        }

        return ZipPlain(one, other, upper);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<ulong> Zip(Vector128<ulong> one, Vector128<ulong> other, bool upper)
    {
        if (Sse2.IsSupported)
        {
            return upper ? Sse2.UnpackHigh(one, other) : Sse2.UnpackLow(one, other);
        }

        if (AdvSimd.Arm64.IsSupported)
        {
            return upper ? AdvSimd.Arm64.ZipHigh(one, other) : AdvSimd.Arm64.ZipLow(one, other);
        }

        return ZipPlain(one, other, upper);
    }

    /// <summary>Computes value - subtrahend for 16-bit values whose high bytes come first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> SubtractBigEndian(Vector128<byte> values, Vector128<byte> subtrahends)
    {
        var differences = SwapPairs(values).AsUInt16() - SwapPairs(subtrahends).AsUInt16();
        return SwapPairs(differences.AsByte());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> SwapPairs(Vector128<byte> bytes) =>
        Vector128.Shuffle(bytes, Vector128.Create((byte)1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14));

    private static Vector128<T> ZipPlain<T>(Vector128<T> one, Vector128<T> other, bool upper)
    {
        var half = Vector128<T>.Count / 2;
        var firstLane = upper ? half : 0;
        var zipped = Vector128<T>.Zero;
        for (var index = 0; index < half; index++)
        {
            zipped = zipped.WithElement(2 * index, one[firstLane + index]);
            zipped = zipped.WithElement((2 * index) + 1, other[firstLane + index]);
        }

        return zipped;
    }
}
