namespace PixelBridge.Protocol.Ddp;

/// <summary>A range of DDP's channels, in bytes that count from 0.</summary>
internal readonly record struct DdpRange(long Offset, int Length)
{
    public long End => Offset + Length;

    /// <summary>Gives the bytes that are in both ranges. Its length is 0 if there are none.</summary>
    public DdpRange Overlap(DdpRange other)
    {
        var start = Math.Max(Offset, other.Offset);
        var end = Math.Min(End, other.End);
        return new DdpRange(start, (int)Math.Max(0, end - start));
    }
}
