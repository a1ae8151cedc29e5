using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static System.Runtime.Intrinsics.Vector128;
using static PixelBridge.Output.Vectors.VectorMath;

namespace PixelBridge.Output.Waveforms;

/// <summary>
/// Does the work of the <see cref="SymbolEncoder"/> on blocks of 16 data bytes. A block becomes one vector of SPI bytes for each bit
/// of a symbol, and each of those vectors is called a part. Every SPI byte starts as it is in the encoding of zero, and each data bit
/// that is set flips some of its bits. The constructor learns which bits from the plain encoder, so any symbols and either polarity work.
/// </summary>
internal sealed class VectorEncoder
{
    /// <summary>The number of data bytes that are encoded at a time, which is also the number of bytes in a vector.</summary>
    public const int Block = 16;

    private const int NibbleBits = 4;
    private const byte NibbleMask = 0x0F;

    /// <summary>The SPI bytes of the data byte 0.</summary>
    private readonly byte[] _encodingOfZero;

    /// <summary>For each data bit from the lowest, the SPI bytes of the data byte in which only that bit is set.</summary>
    private readonly byte[][] _encodingOfBit;

    private readonly Part[] _parts;

    // These two tables are for 3-bit symbols. For each value of a nibble, they hold its flips in all three SPI bytes together.
    private readonly Vector128<byte> _flipsOfHighNibble;
    private readonly Vector128<byte> _flipsOfLowNibble;

    // These two tables are for 4-bit symbols. For each value of a nibble, they hold its first and its second SPI byte.
    private readonly Vector128<byte> _firstByteOfNibble;
    private readonly Vector128<byte> _secondByteOfNibble;

    /// <param name="encodePlain">Gives the SPI bytes of one data byte.</param>
    public VectorEncoder(Func<byte, byte[]> encodePlain)
    {
        _encodingOfZero = encodePlain(0);
        _encodingOfBit = [.. Enumerable.Range(0, 8).Select(bit => encodePlain((byte)(1 << bit)))];
        _parts = [.. Enumerable.Range(0, SymbolBits).Select(DescribePart)];
        _flipsOfHighNibble = VectorOf(nibble => FlipsInAllSpiBytes(nibble << NibbleBits));
        _flipsOfLowNibble = VectorOf(FlipsInAllSpiBytes);
        _firstByteOfNibble = VectorOf(nibble => encodePlain((byte)(nibble << NibbleBits))[0]);
        _secondByteOfNibble = VectorOf(nibble => encodePlain((byte)(nibble << NibbleBits))[1]);
    }

    /// <summary>The number of bits in a symbol, which is also the number of SPI bytes for one data byte.</summary>
    private int SymbolBits => _encodingOfZero.Length;

    /// <summary>Encodes the whole blocks of the data. Any bytes that are left after them are not encoded.</summary>
    public void Encode(ReadOnlySpan<byte> data, Span<byte> spi)
    {
        // The cast rounds down to whole blocks, and the slice is the bounds check for the unchecked stores in the loops.
        var blocks = MemoryMarshal.Cast<byte, Vector128<byte>>(data);
        ref var target = ref MemoryMarshal.GetReference(spi[..(blocks.Length * Block * SymbolBits)]);
        switch (SymbolBits)
        {
            case 3:
                EncodeThreeBits(blocks, ref target);
                break;
            case 4:
                EncodeFourBits(blocks, ref target);
                break;
            case 8:
                EncodeEightBits(blocks, ref target);
                break;
            default:
                for (var index = 0; index < _parts.Length; index++)
                {
                    EncodeOnePart(blocks, ref target, index);
                }

                break;
        }
    }

    private static Vector128<byte> VectorOf(Func<int, int> valueOfLane) =>
        Create([.. Enumerable.Range(0, Block).Select(lane => (byte)valueOfLane(lane))]);

    /// <summary>Gives a lane its flips if its data byte has the bit set, and 0 if not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> FlipsIfSet(Vector128<byte> dataBytes, Vector128<byte> bit, Vector128<byte> flips) =>
        Vector128.Equals(dataBytes & bit, bit) & flips;

    /// <summary>Shifts 16-bit lanes, because x64 cannot shift bytes. The mask removes what that brings in from the next byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> HighNibbles(Vector128<byte> bytes, Vector128<byte> nibbleMask) =>
        (bytes.AsUInt16() >> NibbleBits).AsByte() & nibbleMask;

    /// <summary>Looks up the two SPI bytes of each of 16 nibbles, and stores all 32 in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreNibbles(Vector128<byte> nibbles, Vector128<byte> firstTable, Vector128<byte> secondTable, ref byte target)
    {
        var firstBytes = ShuffleNative(firstTable, nibbles);
        var secondBytes = ShuffleNative(secondTable, nibbles);
        Zip(firstBytes, secondBytes, upper: false).StoreUnsafe(ref target);
        Zip(firstBytes, secondBytes, upper: true).StoreUnsafe(ref target, Block);
    }

    /// <summary>The bits of one of its SPI bytes in which a data byte's encoding differs from the encoding of zero.</summary>
    private int FlipsIn(int spiByte, int dataByte)
    {
        var flips = 0;
        for (var bit = 0; bit < 8; bit++)
        {
            if ((dataByte & (1 << bit)) != 0)
            {
                flips |= _encodingOfBit[bit][spiByte] ^ _encodingOfZero[spiByte];
            }
        }

        return flips;
    }

    private int FlipsInAllSpiBytes(int dataByte)
    {
        var flips = 0;
        for (var spiByte = 0; spiByte < SymbolBits; spiByte++)
        {
            flips |= FlipsIn(spiByte, dataByte);
        }

        return flips;
    }

    /// <summary>The mask of the n-th data bit that an SPI byte depends on, or 0 if it depends on fewer.</summary>
    private int NthDataBitOf(int spiByte, int n)
    {
        var masks = Enumerable.Range(0, 8).Select(bit => 1 << bit);
        return masks.Where(mask => FlipsIn(spiByte, mask) != 0).ElementAtOrDefault(n);
    }

    private Part DescribePart(int index)
    {
        return new Part(
            DataByte: VectorOf(DataByteOf),
            Zero: VectorOf(lane => _encodingOfZero[SpiByteOf(lane)]),
            AllFlips: VectorOf(lane => FlipsIn(SpiByteOf(lane), byte.MaxValue)),
            FirstBit: NthBit(0),
            SecondBit: NthBit(1),
            ThirdBit: NthBit(2)
        );

        int DataByteOf(int lane) => ((index * Block) + lane) / SymbolBits;

        int SpiByteOf(int lane) => ((index * Block) + lane) % SymbolBits;

        BitFlips NthBit(int n)
        {
            var bits = VectorOf(lane => NthDataBitOf(SpiByteOf(lane), n));
            return new BitFlips(bits, VectorOf(lane => FlipsIn(SpiByteOf(lane), bits[lane])));
        }
    }

    /// <summary>
    /// With 3-bit symbols each data bit flips one SPI bit, and no two flip the same position of their SPI bytes. So two look-ups
    /// move all eight flips to their positions in one byte, and each SPI byte only has to mask out its own.
    /// </summary>
    private void EncodeThreeBits(ReadOnlySpan<Vector128<byte>> blocks, ref byte target)
    {
        // Everything that the loop reads is copied to a local first, so that it stays in a register.
        var highTable = _flipsOfHighNibble;
        var lowTable = _flipsOfLowNibble;
        var nibbleMask = Create(NibbleMask);
        var (dataByte0, zero0, ownFlips0, _, _, _) = _parts[0];
        var (dataByte1, zero1, ownFlips1, _, _, _) = _parts[1];
        var (dataByte2, zero2, ownFlips2, _, _, _) = _parts[2];
        nuint offset = 0;
        foreach (var block in blocks)
        {
            var flips = ShuffleNative(highTable, HighNibbles(block, nibbleMask)) | ShuffleNative(lowTable, block & nibbleMask);
            ((ShuffleNative(flips, dataByte0) & ownFlips0) ^ zero0).StoreUnsafe(ref target, offset);
            ((ShuffleNative(flips, dataByte1) & ownFlips1) ^ zero1).StoreUnsafe(ref target, offset + Block);
            ((ShuffleNative(flips, dataByte2) & ownFlips2) ^ zero2).StoreUnsafe(ref target, offset + (2 * Block));
            offset += 3 * Block;
        }
    }

    /// <summary>With 4-bit symbols each nibble becomes two whole SPI bytes, which are looked up.</summary>
    private void EncodeFourBits(ReadOnlySpan<Vector128<byte>> blocks, ref byte target)
    {
        var firstTable = _firstByteOfNibble;
        var secondTable = _secondByteOfNibble;
        var nibbleMask = Create(NibbleMask);
        nuint offset = 0;
        foreach (var block in blocks)
        {
            var high = HighNibbles(block, nibbleMask);
            var low = block & nibbleMask;
            StoreNibbles(Zip(high, low, upper: false), firstTable, secondTable, ref Unsafe.Add(ref target, offset));
            StoreNibbles(Zip(high, low, upper: true), firstTable, secondTable, ref Unsafe.Add(ref target, offset + (2 * Block)));
            offset += 4 * Block;
        }
    }

    /// <summary>With 8-bit symbols the parts differ only in which two data bytes they encode, so one pass writes them all.</summary>
    private void EncodeEightBits(ReadOnlySpan<Vector128<byte>> blocks, ref byte target)
    {
        var zero = _parts[0].Zero;
        var (bit, flips) = _parts[0].FirstBit;
        var dataByte0 = _parts[0].DataByte;
        var dataByte1 = _parts[1].DataByte;
        var dataByte2 = _parts[2].DataByte;
        var dataByte3 = _parts[3].DataByte;
        var dataByte4 = _parts[4].DataByte;
        var dataByte5 = _parts[5].DataByte;
        var dataByte6 = _parts[6].DataByte;
        var dataByte7 = _parts[7].DataByte;
        nuint offset = 0;
        foreach (var block in blocks)
        {
            (zero ^ FlipsIfSet(ShuffleNative(block, dataByte0), bit, flips)).StoreUnsafe(ref target, offset);
            (zero ^ FlipsIfSet(ShuffleNative(block, dataByte1), bit, flips)).StoreUnsafe(ref target, offset + Block);
            (zero ^ FlipsIfSet(ShuffleNative(block, dataByte2), bit, flips)).StoreUnsafe(ref target, offset + (2 * Block));
            (zero ^ FlipsIfSet(ShuffleNative(block, dataByte3), bit, flips)).StoreUnsafe(ref target, offset + (3 * Block));
            (zero ^ FlipsIfSet(ShuffleNative(block, dataByte4), bit, flips)).StoreUnsafe(ref target, offset + (4 * Block));
            (zero ^ FlipsIfSet(ShuffleNative(block, dataByte5), bit, flips)).StoreUnsafe(ref target, offset + (5 * Block));
            (zero ^ FlipsIfSet(ShuffleNative(block, dataByte6), bit, flips)).StoreUnsafe(ref target, offset + (6 * Block));
            (zero ^ FlipsIfSet(ShuffleNative(block, dataByte7), bit, flips)).StoreUnsafe(ref target, offset + (7 * Block));
            offset += 8 * Block;
        }
    }

    /// <summary>
    /// With symbols of 5 to 7 bits, an SPI byte holds pieces of up to three symbols. Each pass writes one part of every block.
    /// </summary>
    private void EncodeOnePart(ReadOnlySpan<Vector128<byte>> blocks, ref byte target, int index)
    {
        var dataByte = _parts[index].DataByte;
        var zero = _parts[index].Zero;
        var (bit0, flips0) = _parts[index].FirstBit;
        var (bit1, flips1) = _parts[index].SecondBit;
        var (bit2, flips2) = _parts[index].ThirdBit;
        var offset = (nuint)(index * Block);
        var spiBytesPerBlock = (nuint)(_parts.Length * Block);
        foreach (var block in blocks)
        {
            var bytes = ShuffleNative(block, dataByte);
            var encoded = zero ^ FlipsIfSet(bytes, bit0, flips0) ^ FlipsIfSet(bytes, bit1, flips1) ^ FlipsIfSet(bytes, bit2, flips2);
            encoded.StoreUnsafe(ref target, offset);
            offset += spiBytesPerBlock;
        }
    }

    /// <summary>For each lane, the mask of one data bit, and the SPI bits that this data bit flips.</summary>
    private readonly record struct BitFlips(Vector128<byte> Bit, Vector128<byte> Flips);

    /// <summary>Describes one of the vectors of SPI bytes that a block becomes. Each member has a value for each lane.</summary>
    /// <param name="DataByte">Which of the block's data bytes the lane helps to encode.</param>
    /// <param name="Zero">The lane's value when that data byte is 0.</param>
    /// <param name="AllFlips">The bits of the lane that any data bit flips.</param>
    /// <param name="FirstBit">The first of the up to three data bits that the lane depends on.</param>
    private readonly record struct Part(
        Vector128<byte> DataByte,
        Vector128<byte> Zero,
        Vector128<byte> AllFlips,
        BitFlips FirstBit,
        BitFlips SecondBit,
        BitFlips ThirdBit
    );
}
