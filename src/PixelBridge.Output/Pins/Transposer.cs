using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static PixelBridge.Output.Vectors.VectorMath;

namespace PixelBridge.Output.Pins;

/// <summary>
/// Transposes a tile that has a row of bytes for each of the 24 pins. Each column of the tile becomes eight words, one for each bit
/// of its bytes with the high bit first. Bit k of a word comes from row k.
/// </summary>
/// <remarks>
/// The vector code takes a block of 16 columns in two steps. First each group of eight rows is split into eight bit planes. Plane n has
/// a byte for each column, which holds the n-th bit to be sent of all eight rows. Then the three groups' bytes are joined into words.
/// </remarks>
internal static class Transposer
{
    public const int Rows = 24;

    /// <summary>This width makes a tile 6 kB, which stays in the first-level cache of every Pi.</summary>
    public const int Columns = 256;

    private const int WordsPerColumn = 8;
    private const int RowsPerGroup = 8;
    private const int ColumnsPerBlock = 16;
    private const int WordsPerBlock = WordsPerColumn * ColumnsPerBlock;
    private const int BlocksPerRow = Columns / ColumnsPerBlock;
    private const int WordsPerVector = 4;

    /// <param name="words">The result. Its length decides how many columns are transposed, starting with the first.</param>
    public static void Transpose(ReadOnlySpan<byte> tile, Span<uint> words)
    {
        if (!Sse2.IsSupported && !AdvSimd.Arm64.IsSupported)
        {
            TransposePlain(tile, words);
            return;
        }

        ArgumentOutOfRangeException.ThrowIfGreaterThan(words.Length, WordsPerColumn * Columns);
        var vectors = MemoryMarshal.Cast<byte, Vector128<byte>>(tile[..(Rows * Columns)]);
        Span<Vector128<byte>> planes = stackalloc Vector128<byte>[Rows];
        var wholeBlocks = words.Length / WordsPerBlock;
        for (var block = 0; block < wholeBlocks; block++)
        {
            TransposeBlock(vectors[block..], planes, words[(block * WordsPerBlock)..]);
        }

        var wordsLeft = words[(wholeBlocks * WordsPerBlock)..];
        if (!wordsLeft.IsEmpty)
        {
            Span<uint> lastBlock = stackalloc uint[WordsPerBlock];
            TransposeBlock(vectors[wholeBlocks..], planes, lastBlock);
            lastBlock[..wordsLeft.Length].CopyTo(wordsLeft);
        }
    }

    /// <summary>Does what <see cref="Transpose"/> does, one bit at a time. The tests compare the two.</summary>
    public static void TransposePlain(ReadOnlySpan<byte> tile, Span<uint> words)
    {
        for (var index = 0; index < words.Length; index++)
        {
            var column = index / WordsPerColumn;
            var bit = 7 - (index % WordsPerColumn);
            var word = 0u;
            for (var row = 0; row < Rows; row++)
            {
                var value = tile[(row * Columns) + column];
                word |= (uint)((value >> bit) & 1) << row;
            }

            words[index] = word;
        }
    }

    /// <param name="vectors">The tile, from the block's place in the first row onward.</param>
    /// <param name="planes">Working space for the bit planes.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void TransposeBlock(ReadOnlySpan<Vector128<byte>> vectors, Span<Vector128<byte>> planes, Span<uint> words)
    {
        // These three slices check the bounds once, so that the methods below need not.
        ref var firstRow = ref MemoryMarshal.GetReference(vectors[..(((Rows - 1) * BlocksPerRow) + 1)]);
        ref var firstPlane = ref MemoryMarshal.GetReference(planes[..Rows]);
        ref var firstWord = ref MemoryMarshal.GetReference(words[..WordsPerBlock]);
        for (var row = 0; row < Rows; row += RowsPerGroup)
        {
            SplitIntoPlanes(ref Unsafe.Add(ref firstRow, row * BlocksPerRow), ref Unsafe.Add(ref firstPlane, row));
        }

        for (var bit = 0; bit < WordsPerColumn; bit += WordsPerVector)
        {
            ref var plane = ref Unsafe.Add(ref firstPlane, bit);
            JoinIntoWords(ref plane, ref Unsafe.Add(ref firstWord, bit), upper: false);
            JoinIntoWords(ref plane, ref Unsafe.Add(ref firstWord, bit + (WordsPerBlock / 2)), upper: true);
        }
    }

    /// <summary>
    /// Makes the eight planes of one group of rows. The eight bytes of a column are a square of 8 × 8 bits. It is transposed by
    /// swapping its opposite corners of 4 × 4 bits, then those of 2 × 2 bits within each quarter, and then single bits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SplitIntoPlanes(ref Vector128<byte> firstRow, ref Vector128<byte> firstPlane)
    {
        var (row0, row4) = SwapBits(RowAt(ref firstRow, 0), RowAt(ref firstRow, 4), distance: 4, mask: 0x0F);
        var (row1, row5) = SwapBits(RowAt(ref firstRow, 1), RowAt(ref firstRow, 5), distance: 4, mask: 0x0F);
        var (row2, row6) = SwapBits(RowAt(ref firstRow, 2), RowAt(ref firstRow, 6), distance: 4, mask: 0x0F);
        var (row3, row7) = SwapBits(RowAt(ref firstRow, 3), RowAt(ref firstRow, 7), distance: 4, mask: 0x0F);

        (row0, row2) = SwapBits(row0, row2, distance: 2, mask: 0x33);
        (row1, row3) = SwapBits(row1, row3, distance: 2, mask: 0x33);
        (row4, row6) = SwapBits(row4, row6, distance: 2, mask: 0x33);
        (row5, row7) = SwapBits(row5, row7, distance: 2, mask: 0x33);

        // After the last swap, row n holds bit n of every row. The high bit is sent first, so the planes are in the opposite order.
        (Unsafe.Add(ref firstPlane, 7), Unsafe.Add(ref firstPlane, 6)) = SwapBits(row0, row1, distance: 1, mask: 0x55);
        (Unsafe.Add(ref firstPlane, 5), Unsafe.Add(ref firstPlane, 4)) = SwapBits(row2, row3, distance: 1, mask: 0x55);
        (Unsafe.Add(ref firstPlane, 3), Unsafe.Add(ref firstPlane, 2)) = SwapBits(row4, row5, distance: 1, mask: 0x55);
        (Unsafe.Add(ref firstPlane, 1), firstPlane) = SwapBits(row6, row7, distance: 1, mask: 0x55);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> RowAt(ref Vector128<byte> firstRow, int row) => Unsafe.Add(ref firstRow, row * BlocksPerRow);

    /// <summary>
    /// In each byte, swaps the masked bits of the second vector with the bits of the first that are that distance higher.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector128<byte> First, Vector128<byte> Second) SwapBits(
        Vector128<byte> first,
        Vector128<byte> second,
        int distance,
        byte mask
    )
    {
        var differences = ((first.AsUInt16() >> distance).AsByte() ^ second) & Vector128.Create(mask);
        return (first ^ (differences.AsUInt16() << distance).AsByte(), second ^ differences);
    }

    /// <summary>Makes and stores the words for four consecutive bits of eight columns.</summary>
    /// <param name="plane">The first group's plane for the first of the four bits.</param>
    /// <param name="word">Where the first column's word for that bit goes.</param>
    /// <param name="upper">Whether the columns are the block's last eight, and not its first eight.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void JoinIntoWords(ref Vector128<byte> plane, ref uint word, bool upper)
    {
        var (left0, right0) = WordsOfOneBit(ref plane, upper);
        var (left1, right1) = WordsOfOneBit(ref Unsafe.Add(ref plane, 1), upper);
        var (left2, right2) = WordsOfOneBit(ref Unsafe.Add(ref plane, 2), upper);
        var (left3, right3) = WordsOfOneBit(ref Unsafe.Add(ref plane, 3), upper);
        StoreByColumn(left0, left1, left2, left3, ref word);
        StoreByColumn(right0, right1, right2, right3, ref Unsafe.Add(ref word, WordsPerVector * WordsPerColumn));
    }

    /// <summary>Joins the three groups' planes for one bit, with a zero byte on top, into a word for each of eight columns.</summary>
    /// <returns>The words of the left four columns and those of the right four.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector128<uint> Left, Vector128<uint> Right) WordsOfOneBit(ref Vector128<byte> plane, bool upper)
    {
        var lowHalves = Zip(plane, Unsafe.Add(ref plane, RowsPerGroup), upper).AsUInt16();
        var highHalves = Zip(Unsafe.Add(ref plane, 2 * RowsPerGroup), Vector128<byte>.Zero, upper).AsUInt16();
        return (Zip(lowHalves, highHalves, upper: false).AsUInt32(), Zip(lowHalves, highHalves, upper: true).AsUInt32());
    }

    /// <summary>Takes four vectors that each hold one bit's words for four columns, and stores each column's four words together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreByColumn(Vector128<uint> bit0, Vector128<uint> bit1, Vector128<uint> bit2, Vector128<uint> bit3, ref uint word)
    {
        var lowerEven = Zip(bit0, bit2, upper: false);
        var lowerOdd = Zip(bit1, bit3, upper: false);
        var upperEven = Zip(bit0, bit2, upper: true);
        var upperOdd = Zip(bit1, bit3, upper: true);
        Zip(lowerEven, lowerOdd, upper: false).StoreUnsafe(ref word, 0);
        Zip(lowerEven, lowerOdd, upper: true).StoreUnsafe(ref word, WordsPerColumn);
        Zip(upperEven, upperOdd, upper: false).StoreUnsafe(ref word, 2 * WordsPerColumn);
        Zip(upperEven, upperOdd, upper: true).StoreUnsafe(ref word, 3 * WordsPerColumn);
    }
}
