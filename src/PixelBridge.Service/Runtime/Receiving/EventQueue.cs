using PixelBridge.Protocol.Sources;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>
/// Carries events from the receiving thread to the one that logs them. It never waits: when it is full, events are counted and dropped.
/// </summary>
internal sealed class EventQueue
{
    /// <summary>Enough for a sender to come, name its sync address and take over on 512 universes between two looks.</summary>
    private const int Capacity = 2048;

    // Left uninitialised so that its pages become resident only as they are used.
    private readonly ReceiverEvent[] _ring = GC.AllocateUninitializedArray<ReceiverEvent>(Capacity);
    private long _added;
    private long _taken;
    private long _dropped;

    public void Add(in ReceiverEvent change)
    {
        if (_added - Volatile.Read(ref _taken) == Capacity)
        {
            Interlocked.Increment(ref _dropped);
            return;
        }

        _ring[_added % Capacity] = change;
        Volatile.Write(ref _added, _added + 1);
    }

    /// <returns>How many were dropped since the last call.</returns>
    public long TakeAll(List<ReceiverEvent> into)
    {
        for (var end = Volatile.Read(ref _added); _taken < end; Volatile.Write(ref _taken, _taken + 1))
        {
            into.Add(_ring[_taken % Capacity]);
        }

        return Interlocked.Exchange(ref _dropped, 0);
    }
}
