namespace PixelBridge.Service.Shows.Files;

/// <summary>
/// Carries frames between the receiving thread and a thread that uses the disk, in either direction. One thread adds and the other
/// takes, and neither ever waits. The buffer that came back last is used first, so only as many buffers are touched as the queue has
/// ever been long.
/// </summary>
/// <typeparam name="TStamp">What travels with each frame's levels, such as its number or its time.</typeparam>
internal sealed class FrameQueue<TStamp>(int capacity)
{
    private readonly Slot[] _slots = new Slot[capacity];

    /// <summary>Only the adding thread uses these buffers.</summary>
    private readonly Stack<byte[]> _spareBuffers = new(capacity + 2);

    // These count frames since the queue was made. A frame's slot is its count modulo the capacity.
    private long _addedCount;
    private long _takenCount;
    private long _reclaimedCount;

    public int Count => (int)(Volatile.Read(ref _addedCount) - Volatile.Read(ref _takenCount));

    public bool IsFull => Count == capacity;

    /// <summary>The stamp of the oldest frame. The taking thread may read it while <see cref="Count"/> is above 0.</summary>
    public TStamp Next => _slots[_takenCount % capacity].Stamp;

    /// <summary>
    /// Makes all the buffers beforehand, for an adding thread that must not allocate. They are pinned, so no collection moves them.
    /// </summary>
    public void Stock(int size)
    {
        while (_spareBuffers.Count <= capacity)
        {
            _spareBuffers.Push(GC.AllocateUninitializedArray<byte>(size, pinned: true));
        }
    }

    /// <summary>Gives the adding thread a buffer of at least this size to fill with the next frame. The queue must not be full.</summary>
    public byte[] Rent(int size)
    {
        ReclaimTakenSlots();
        while (_spareBuffers.TryPeek(out var spare) && spare.Length < size)
        {
            _spareBuffers.Pop();
        }

        if (_spareBuffers.Count == 0)
        {
            _spareBuffers.Push(new byte[size]);
        }

        return _spareBuffers.Peek();
    }

    /// <summary>Adds the buffer that <see cref="Rent"/> last gave.</summary>
    public void Add(TStamp stamp)
    {
        _slots[_addedCount % capacity] = new Slot(_spareBuffers.Pop(), stamp);
        Interlocked.Increment(ref _addedCount);
    }

    /// <summary>Takes the oldest frame's buffer, in exchange for one that the taking thread has finished with.</summary>
    public byte[] Take(byte[] spent)
    {
        ref var slot = ref _slots[_takenCount % capacity];
        var levels = slot.Levels;
        slot = slot with { Levels = spent };
        Drop();
        return levels;
    }

    /// <summary>Removes the oldest frame without taking its buffer.</summary>
    public void Drop() => Interlocked.Increment(ref _takenCount);

    private void ReclaimTakenSlots()
    {
        var takenCount = Volatile.Read(ref _takenCount);
        while (_reclaimedCount < takenCount)
        {
            _spareBuffers.Push(_slots[_reclaimedCount % capacity].Levels);
            _reclaimedCount++;
        }
    }

    private readonly record struct Slot(byte[] Levels, TStamp Stamp);
}
