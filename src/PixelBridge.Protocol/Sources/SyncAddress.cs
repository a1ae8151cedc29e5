using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>A sync address that one source's data names, and the state of that source's sync packets on it.</summary>
internal sealed class SyncAddress
{
    /// <summary>ArtSync and DDP's push have no address, so they use this one. In sACN it means that the data is not synchronised.</summary>
    public const ushort Unnamed = 0;

    private SequenceTracker _sequence;
    private Origin _lastSyncFrom;

    public ushort Number { get; private set; }

    /// <summary>Whether any sync packet has come. No data is held before the first one (E1.31 6.2.4.1).</summary>
    public bool HasEverRun { get; private set; }

    public bool IsRunning { get; private set; }

    /// <summary>When running sync stops, unless another sync packet comes first.</summary>
    public TimeSpan TimesOutAt { get; private set; }

    public void Reset(ushort number)
    {
        Number = number;
        HasEverRun = false;
        IsRunning = false;
        _sequence = default;
        _lastSyncFrom = default;
    }

    public void Stop() => IsRunning = false;

    /// <summary>Takes a sync packet, unless it is late or is not this source's own.</summary>
    public bool Accept(Source source, byte? sequence, in Origin from, TimeSpan now)
    {
        if (!AcceptSequence(source, sequence, from, now))
        {
            return false;
        }

        HasEverRun = true;
        IsRunning = true;
        TimesOutAt = now + SourceRules.SyncTimeout(source.Id.Transport);
        _lastSyncFrom = from;
        return true;
    }

    private bool AcceptSequence(Source source, byte? sequence, in Origin from, TimeSpan now)
    {
        var transport = source.Id.Transport;
        if (!from.IsSamePathAs(_lastSyncFrom))
        {
            // A sync packet that follows neither the last one nor the levels may be a delayed copy, or come from another FPP with the
            // same CID. Its number proves nothing, so it counts only after the usual path has fallen silent.
            if (!from.IsSamePathAs(source.Origin))
            {
                return _sequence.Accept(transport, sequence: null, now, byAnotherPath: true);
            }

            // The levels have moved to this path, so the sync packets move with them.
            _sequence = default;
        }

        // A sync packet has no levels that could tell a stuck counter from a doubled packet, so the time between them decides.
        var isNewPacket = now - _sequence.LastTakenAt > SequenceTracker.ReorderingTime;
        return _sequence.Accept(transport, sequence, now, hasNewContent: isNewPacket);
    }
}
