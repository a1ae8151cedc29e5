using PixelBridge.Protocol.Sources;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>
/// Carries events from the receiving thread to the one thread that logs them.
/// Adding never waits and never allocates. When the queue is full, new events are counted and dropped.
/// </summary>
internal sealed class EventQueue
{
    /// <summary>Between two turns of the log, a sender can appear, name its sync address and take over on all of 512 universes.</summary>
    private const int Capacity = 2048;

    // The array is left uninitialised, so that its pages become resident only as they are used.
    private readonly ReceiverEvent[] _ring = GC.AllocateUninitializedArray<ReceiverEvent>(Capacity);

    // Only the receiving thread writes the first count, and only the logging thread writes the second.
    private long _addedCount;
    private long _takenCount;
    private long _droppedCount;

    public void Add(in ReceiverEvent change)
    {
        var waiting = _addedCount - Volatile.Read(ref _takenCount);
        if (waiting == Capacity)
        {
            Interlocked.Increment(ref _droppedCount);
            return;
        }

        _ring[_addedCount % Capacity] = change;
        Volatile.Write(ref _addedCount, _addedCount + 1);
    }

    public List<ReceiverEvent> TakeAll()
    {
        var events = new List<ReceiverEvent>();
        var addedCount = Volatile.Read(ref _addedCount);
        for (var number = _takenCount; number < addedCount; number++)
        {
            events.Add(_ring[number % Capacity]);
        }

        Volatile.Write(ref _takenCount, addedCount);
        return events;
    }

    /// <returns>How many events have been dropped since the last call.</returns>
    public long TakeDroppedCount() => Interlocked.Exchange(ref _droppedCount, 0);
}
