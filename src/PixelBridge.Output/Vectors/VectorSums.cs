using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PixelBridge.Output.Vectors;

/// <summary>Adds up long spans a vector at a time. The results are exact, although the lanes are too narrow to hold them.</summary>
internal static class VectorSums
{
    /// <summary>
    /// The lanes are emptied into a long after this many steps of a loop. A 16-bit lane is sure to hold the sum of 256 bytes.
    /// </summary>
    private const int StepsPerBatch = 256;

    /// <param name="levels">The levels, padded with zeros to a multiple of sixteen.</param>
    public static long OfLevels(ReadOnlySpan<uint> levels)
    {
        var blocks = MemoryMarshal.Cast<uint, SixteenLevels>(levels);
        var total = 0L;
        for (var start = 0; start < blocks.Length; start += StepsPerBatch)
        {
            // The sum of the levels overflows its lanes, but the sum of their high halves does not.
            // Subtracting the second from the first leaves the sum of the low halves, which does not overflow either.
            var wrappedSums = Vector128<uint>.Zero;
            var highSums = Vector128<uint>.Zero;
            foreach (ref readonly var block in blocks.Slice(start, Math.Min(StepsPerBatch, blocks.Length - start)))
            {
                var (a, b, c, d) = block;
                wrappedSums += a + b + (c + d);
                highSums += (a >> 16) + (b >> 16) + ((c >> 16) + (d >> 16));
            }

            var lowSums = wrappedSums - (highSums << 16);
            total += ((long)Vector128.Sum(highSums) << 16) + Vector128.Sum(lowSums);
        }

        return total;
    }

    public static long OfBytes(ReadOnlySpan<byte> bytes)
    {
        var (even, odd) = OfEvenAndOddBytes(bytes);
        return even + odd;
    }

    /// <summary>Adds up 16-bit values whose high bytes come first.</summary>
    public static long OfBigEndianPairs(ReadOnlySpan<byte> bytes)
    {
        var (high, low) = OfEvenAndOddBytes(bytes);
        return (high << 8) + low;
    }

    private static (long Even, long Odd) OfEvenAndOddBytes(ReadOnlySpan<byte> bytes)
    {
        var vectors = MemoryMarshal.Cast<byte, Vector128<ushort>>(bytes);
        var even = 0L;
        var odd = 0L;
        for (var start = 0; start < vectors.Length; start += StepsPerBatch)
        {
            // Each lane holds an even byte in its low half and an odd byte in its high half. They are separated as in OfLevels.
            var wrappedSums = Vector128<ushort>.Zero;
            var oddSums = Vector128<ushort>.Zero;
            foreach (var pairs in vectors.Slice(start, Math.Min(StepsPerBatch, vectors.Length - start)))
            {
                wrappedSums += pairs;
                oddSums += pairs >> 8;
            }

            even += SumOfLanes(wrappedSums - (oddSums << 8));
            odd += SumOfLanes(oddSums);
        }

        for (var index = vectors.Length * Vector128<byte>.Count; index < bytes.Length; index++)
        {
            if (index % 2 == 0)
            {
                even += bytes[index];
            }
            else
            {
                odd += bytes[index];
            }
        }

        return (even, odd);
    }

    private static uint SumOfLanes(Vector128<ushort> lanes) => Vector128.Sum(Vector128.WidenLower(lanes) + Vector128.WidenUpper(lanes));
}
