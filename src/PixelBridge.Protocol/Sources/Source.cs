using PixelBridge.Protocol.Merging;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>One sender on one universe. It is used again for a later sender, so a full table allocates nothing.</summary>
internal sealed class Source
{
    private readonly MergeInput _before = new();
    private SequenceTracker _sequence;
    private SequenceTracker _syncSequence;
    private TimeSpan _interval;

    public bool Active { get; set; }

    public SenderId Id { get; private set; }

    public HostAddress Address { get; private set; }

    /// <summary>The network interface that its packets come by.</summary>
    public int Interface { get; private set; }

    public SenderName Name { get; private set; }

    /// <summary>The sender's small number across all universes; see <see cref="SenderLanes"/>.</summary>
    public int Lane { get; private set; }

    public MergeInput Data { get; } = new();

    /// <summary>What <see cref="Data"/> was at <see cref="Remember"/>; null if it had no levels yet.</summary>
    public MergeInput? Before { get; private set; }

    public bool HasLevels { get; private set; }

    /// <summary>When levels last came; before any have, when the sender appeared.</summary>
    public TimeSpan LastHeard { get; private set; }

    public TimeSpan PrioritiesHeard { get; private set; }

    /// <summary>Its levels wait until then for per-address priorities.</summary>
    public TimeSpan ShowsAt { get; private set; }

    public ushort SyncAddress { get; private set; }

    public bool ForceSync { get; private set; }

    /// <summary>Set by a sync packet: data is held for the next one until then.</summary>
    public TimeSpan? SyncedUntil { get; set; }

    /// <summary>The interface that its last sync packet came by.</summary>
    public int SyncInterface { get; set; }

    /// <summary>It has been silent for its timeout. It may still be kept for a while: see <see cref="SourceTable.IsGone"/>.</summary>
    public bool TimedOut { get; set; }

    public bool ReportedTwoAddresses { get; set; }

    public bool ReportedStuck { get; set; }

    public ref SequenceTracker Sequence => ref _sequence;

    public ref SequenceTracker SyncSequence => ref _syncSequence;

    public double PacketsPerSecond => _interval > TimeSpan.Zero ? 1 / _interval.TotalSeconds : 0;

    /// <summary>Longer than any keep-alive interval: the whole sender has gone quiet, not just one kind of its packets.</summary>
    public bool IsSilent(TimeSpan now) => now >= LastHeard + (SourceRules.NetworkDataLoss / 2);

    public void Begin(SenderId id, int lane, TimeSpan now, TimeSpan showsAt)
    {
        (Id, Lane, LastHeard, ShowsAt) = (id, lane, now, showsAt);
        (_syncSequence, _interval, SyncAddress, SyncedUntil) = (default, default, 0, null);
        HasLevels = TimedOut = ReportedTwoAddresses = ReportedStuck = false;
        Data.Reset();
        Active = true;
    }

    /// <summary>Called before a packet of levels or the end of the stream takes effect.</summary>
    public void Remember()
    {
        Before = HasLevels ? _before : null;
        Before?.CopyFrom(Data);
    }

    public void Take(in DmxPacket packet, in Origin from, byte priority, long changeStamp, TimeSpan now)
    {
        (Address, Interface, Name, Data.Priority) = (from.Address, from.Interface, SenderName.From(packet.Name), priority);
        if (packet.StartCode == DmxPacket.PrioritiesCode)
        {
            Data.SetPriorities(packet.Slots);
            (PrioritiesHeard, ShowsAt) = (now, TimeSpan.MinValue);
            return;
        }

        if (HasLevels)
        {
            _interval = _interval == default ? now - LastHeard : _interval + ((now - LastHeard - _interval) / 8);
        }

        if (packet.SyncAddress != SyncAddress)
        {
            (SyncAddress, SyncedUntil, _syncSequence) = (packet.SyncAddress, null, default);
        }

        Data.SetLevels(packet.Slots, changeStamp, allChanged: !HasLevels);
        (HasLevels, ForceSync) = (true, packet.ForceSync);
        Hear(now);
    }

    /// <summary>Starts its timeout anew.</summary>
    public void Hear(TimeSpan now)
    {
        // After an outage its priorities get their full time to come again, or it would flash on slots that it does not drive.
        PrioritiesHeard = IsSilent(now) ? now : PrioritiesHeard;
        (TimedOut, LastHeard) = (false, now);
    }
}
