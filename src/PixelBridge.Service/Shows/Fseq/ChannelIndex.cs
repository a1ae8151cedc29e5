namespace PixelBridge.Service.Shows.Fseq;

/// <summary>The channels from <paramref name="Address"/> on are the bytes from <paramref name="Offset"/> of a stored frame.</summary>
internal readonly record struct Extent(long Address, int Length, int Offset)
{
    public long End => Address + Length;

    /// <summary>The part that lies between two addresses. Its length is 0 if there is none.</summary>
    public Extent Within(long from, long to)
    {
        var first = Math.Clamp(from, Address, End);
        return new Extent(first, (int)(Math.Clamp(to, first, End) - first), Offset + (int)(first - Address));
    }
}

/// <summary>Finds channels in a stored frame, which may hold only some of them, in any order.</summary>
internal sealed class ChannelIndex
{
    /// <summary>Ascending, and apart.</summary>
    private readonly Extent[] _extents;

    /// <summary>Where extents overlap, the one that starts lower has the channels.</summary>
    public ChannelIndex(IEnumerable<Extent> extents)
    {
        var apart = new List<Extent>();
        foreach (var extent in extents.OrderBy(extent => extent.Address))
        {
            if (extent.Within(apart.Count == 0 ? 0 : apart[^1].End, long.MaxValue) is { Length: > 0 } rest)
            {
                apart.Add(rest);
            }
        }

        _extents = [.. apart];
    }

    public IReadOnlyList<Extent> Extents => _extents;

    /// <summary>Channels that the frame does not hold are 0.</summary>
    public void Copy(ReadOnlySpan<byte> frame, long address, Span<byte> into)
    {
        var done = 0;
        foreach (var extent in Touching(address, into.Length))
        {
            var part = extent.Within(address, address + into.Length);
            var start = (int)(part.Address - address);
            into[done..start].Clear();
            frame.Slice(part.Offset, part.Length).CopyTo(into[start..]);
            done = start + part.Length;
        }

        into[done..].Clear();
    }

    /// <returns>Null if the frame does not hold the channel.</returns>
    public byte? LevelAt(ReadOnlySpan<byte> frame, long address) =>
        Touching(address, 1) is [var extent] ? frame[extent.Within(address, address + 1).Offset] : null;

    /// <summary>The pieces of a stretch of channels that the frame holds.</summary>
    public Extent[] Find(long address, int length) =>
        Array.ConvertAll(Touching(address, length).ToArray(), extent => extent.Within(address, address + length));

    private ReadOnlySpan<Extent> Touching(long address, int length)
    {
        var (first, past) = (0, _extents.Length);
        while (first < past)
        {
            var middle = (first + past) / 2;
            (first, past) = _extents[middle].End <= address ? (middle + 1, past) : (first, middle);
        }

        while (past < _extents.Length && _extents[past].Address < address + length)
        {
            past++;
        }

        return _extents.AsSpan(first..past);
    }
}
