namespace PixelBridge.Service.Shows.Files;

/// <summary>
/// Carries frames between the receiving thread and one that uses the disk, in either direction. Neither ever waits for the other.
/// The buffer that came back last is used first, so only as many are touched as the queue has ever been long.
/// </summary>
internal sealed class FrameQueue<TStamp>(int capacity)
{
    private readonly (byte[] Levels, TStamp Stamp)[] _slots = new (byte[], TStamp)[capacity];
    private readonly Stack<byte[]> _spare = new(capacity + 2);
    private long _added;
    private long _taken;
    private long _reclaimed;

    public int Count => (int)(Volatile.Read(ref _added) - Volatile.Read(ref _taken));

    public bool IsFull => Count == capacity;

    /// <summary>For the taker, when <see cref="Count"/> is above 0.</summary>
    public TStamp Next => _slots[_taken % capacity].Stamp;

    /// <summary>Makes all the buffers beforehand, for an adder that may not allocate. They are pinned, so no collection touches them.</summary>
    public void Stock(int size)
    {
        while (_spare.Count <= capacity)
        {
            _spare.Push(GC.AllocateUninitializedArray<byte>(size, pinned: true));
        }
    }

    /// <summary>For the adder, when it is not full: a buffer of at least this size, which is the next to be added.</summary>
    public byte[] Rent(int size)
    {
        for (var taken = Volatile.Read(ref _taken); _reclaimed < taken; _reclaimed++)
        {
            _spare.Push(_slots[_reclaimed % capacity].Levels);
        }

        while (_spare.TryPeek(out var spare) && spare.Length < size)
        {
            _spare.Pop();
        }

        if (_spare.Count == 0)
        {
            _spare.Push(new byte[size]);
        }

        return _spare.Peek();
    }

    /// <summary>Adds the buffer that <see cref="Rent"/> last gave.</summary>
    public void Add(TStamp stamp)
    {
        _slots[_added % capacity] = (_spare.Pop(), stamp);
        Interlocked.Increment(ref _added);
    }

    /// <summary>Takes the next frame's buffer, in exchange for one that the taker has done with.</summary>
    public byte[] Take(byte[] spent)
    {
        (var levels, _slots[_taken % capacity].Levels) = (_slots[_taken % capacity].Levels, spent);
        Drop();
        return levels;
    }

    public void Drop() => Interlocked.Increment(ref _taken);
}
