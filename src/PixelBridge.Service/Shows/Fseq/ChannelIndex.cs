namespace PixelBridge.Service.Shows.Fseq;

/// <summary>A run of channels that begins at <paramref name="Address"/>, and is stored from <paramref name="Offset"/> in a frame.</summary>
internal readonly record struct Extent(long Address, int Length, int Offset)
{
    public long End => Address + Length;

    /// <summary>The part that lies from one address up to another. Its length is 0 if there is no such part.</summary>
    public Extent Within(long from, long to)
    {
        var start = Math.Clamp(from, Address, End);
        var end = Math.Clamp(to, start, End);
        var skipped = (int)(start - Address);
        return new Extent(start, (int)(end - start), Offset + skipped);
    }
}

/// <summary>Finds channels in a stored frame, which may hold only some of them, and in any order.</summary>
internal sealed class ChannelIndex
{
    /// <summary>The extents are in order of address, and do not overlap.</summary>
    private readonly Extent[] _extents;

    /// <summary>Where the given extents overlap, the one that starts at the lower address keeps the channels.</summary>
    public ChannelIndex(IEnumerable<Extent> extents)
    {
        List<Extent> separate = [];
        long firstFreeAddress = 0;
        foreach (var extent in extents.OrderBy(extent => extent.Address))
        {
            var rest = extent.Within(firstFreeAddress, long.MaxValue);
            if (rest.Length > 0)
            {
                separate.Add(rest);
                firstFreeAddress = rest.End;
            }
        }

        _extents = [.. separate];
    }

    public IReadOnlyList<Extent> Extents => _extents;

    /// <summary>Copies the channels from an address onwards. Those that the frame does not hold become 0.</summary>
    public void Copy(ReadOnlySpan<byte> frame, long address, Span<byte> into)
    {
        var filled = 0;
        foreach (var extent in Overlapping(address, into.Length))
        {
            var part = extent.Within(address, address + into.Length);
            var start = (int)(part.Address - address);
            into[filled..start].Clear();
            frame.Slice(part.Offset, part.Length).CopyTo(into[start..]);
            filled = start + part.Length;
        }

        into[filled..].Clear();
    }

    /// <returns>Null if the frame does not hold the channel.</returns>
    public byte? LevelAt(ReadOnlySpan<byte> frame, long address)
    {
        var extents = Overlapping(address, length: 1);
        if (extents.IsEmpty)
        {
            return null;
        }

        return frame[extents[0].Within(address, address + 1).Offset];
    }

    /// <summary>The pieces of a run of channels that the frame holds.</summary>
    public Extent[] Find(long address, int length) =>
        Array.ConvertAll(Overlapping(address, length).ToArray(), extent => extent.Within(address, address + length));

    private ReadOnlySpan<Extent> Overlapping(long address, int length)
    {
        var first = FirstEndingAfter(address);
        var end = first;
        while (end < _extents.Length && _extents[end].Address < address + length)
        {
            end++;
        }

        return _extents.AsSpan(first..end);
    }

    /// <summary>Finds the extent by binary search. The result is the count of extents if they all end at or before the address.</summary>
    private int FirstEndingAfter(long address)
    {
        var low = 0;
        var high = _extents.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (_extents[middle].End <= address)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
