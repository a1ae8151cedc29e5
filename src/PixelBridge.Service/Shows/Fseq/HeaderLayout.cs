namespace PixelBridge.Service.Shows.Fseq;

/// <summary>
/// Says where the fields of an FSEQ header are. The fixed part is followed by the block table, the sparse ranges and the variable
/// headers. Integers are little-endian.
/// </summary>
internal static class HeaderLayout
{
    public const int DataOffsetAt = 4;
    public const int MinorVersionAt = 6;
    public const int MajorVersionAt = 7;
    public const int VariablesOffsetAt = 8;
    public const int ChannelCountAt = 10;
    public const int FrameCountAt = 14;
    public const int StepAt = 18;

    /// <summary>The low four bits of this byte are the compression. The high four are bits 8 to 11 of the block count.</summary>
    public const int CompressionAt = 20;
    public const int CompressionBits = 0x0F;
    public const int BlockCountLowByteAt = 21;
    public const int RangeCountAt = 22;
    public const int IdAt = 24;

    public const int Version1FixedSize = 28;
    public const int FixedSize = 32;

    /// <summary>A block's entry is its first frame and its compressed length, in four bytes each.</summary>
    public const int BlockEntrySize = 8;
    public const int BlockLengthInEntryAt = 4;

    /// <summary>A sparse range's entry is its first channel and its count of channels, in three bytes each.</summary>
    public const int RangeEntrySize = 6;
    public const int RangeLengthInEntryAt = 3;

    /// <summary>A variable header begins with its whole length in two bytes, and then a code of two letters.</summary>
    public const int VariablePrefixSize = 4;
    public const int CodeInVariableAt = 2;

    public static int BlockEntryAt(int block) => FixedSize + (block * BlockEntrySize);
}
