using PixelBridge.Protocol.Merging;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Receiving;

/// <summary>One mapped universe: merges its senders' levels, and decides when the result is handed on.</summary>
internal sealed class UniversePort(IReceiverSink sink, SenderLanes lanes)
{
    private readonly SenderRoster _roster = new(sink, lanes);
    private readonly MergeInput?[] _inputs = new MergeInput?[SourceTable.Capacity];
    private readonly byte[] _merged = new byte[Universe.Slots];
    private long _changeStamp;

    /// <summary>When <see cref="Update"/> last ran.</summary>
    private TimeSpan _updatedAt;

    /// <summary>A bit for each place that sent its lane's latest packet. One machine's Art-Net inputs share a lane.</summary>
    private int _latest;

    /// <summary>Newer levels than <see cref="Levels"/> wait for a sync packet.</summary>
    private bool _isHeld;

    public int Feed { get; private set; }

    public UniversePatch Patch { get; private set; }

    public SourceTable Sources => _roster.Table;

    /// <summary>The levels that were last handed on. They stay when the last sender goes.</summary>
    public byte[] Levels { get; } = new byte[Universe.Slots];

    /// <summary>A bit for each place in <see cref="Sources"/> whose levels count.</summary>
    public int Winners { get; private set; }

    /// <summary>Set by ArtAddress, for as long as the process runs or until the config's own mode changes.</summary>
    public MergeMode? ModeOverride { get; set; }

    public MergeMode Mode => ModeOverride ?? _roster.Rules.Merge;

    public bool IsMerging => int.PopCount(Winners) > 1;

    public bool IsSynchronised => SyncMaster is { SyncedUntil: not null };

    public TimeSpan? LastHeard { get; private set; }

    /// <summary>The one sender whose sync counts. There is none during a merge, unless it is of Art-Net inputs of one machine.</summary>
    public Source? SyncMaster
    {
        get
        {
            var winners = Winners;
            var master = winners == 0 ? null : Sources.Places[int.TrailingZeroCount(winners)];
            for (var rest = winners & (winners - 1); rest != 0; rest &= rest - 1)
            {
                if (Sources.Places[int.TrailingZeroCount(rest)].Id.Machine != master!.Id.Machine)
                {
                    return null;
                }
            }

            return master;
        }
    }

    public void Configure(int feed, UniversePatch patch, SourceRules rules)
    {
        ModeOverride = rules.Merge == _roster.Rules.Merge ? ModeOverride : null;
        (Feed, Patch, _roster.Universe, _roster.Rules) = (feed, patch, patch.Universe, rules);
    }

    /// <param name="returned">
    /// The sender's lane, if its packet has settled the fate of one that had timed out. That must take effect on all universes at once.
    /// </param>
    public Drop Receive(in DmxPacket packet, in Origin from, TimeSpan now, out int? returned)
    {
        var drop = _roster.Admit(packet, from, now, out var place);
        returned = null;
        if (place >= 0)
        {
            var source = Sources.Places[place];
            var (wasTimedOut, isFrame) = (source.TimedOut, Take(place, packet, from, now));
            returned = _roster.RemoveGone() || (wasTimedOut && isFrame) ? source.Lane : null;
            Update(isFrame ? place : -1, now);
        }

        return drop;
    }

    /// <summary>What <see cref="Levels"/> would be without the latest packet of each of these senders.</summary>
    public ReadOnlySpan<byte> LevelsBefore(ulong senderLanes, Span<byte> scratch)
    {
        if (senderLanes == 0 || IsSynchronised)
        {
            return Levels;
        }

        var inputs = CountingInputs(_updatedAt);
        for (var rest = _latest; rest != 0; rest &= rest - 1)
        {
            var place = int.TrailingZeroCount(rest);
            if (Sources.Places[place] is var source && ((senderLanes >> source.Lane) & 1) != 0)
            {
                inputs[place] = _roster.HasWaited(source, _updatedAt) ? source.Before : null;
            }
        }

        Levels.CopyTo(scratch);
        Merger.Merge(inputs, Mode, Patch.Failsafe == Failsafe.Hold, scratch);
        return scratch;
    }

    /// <summary>A sync packet from <see cref="SyncMaster"/> arrived.</summary>
    public void Synchronize(Source master, TimeSpan until, TimeSpan now)
    {
        if (master.SyncedUntil is null)
        {
            _roster.Report(EventKind.SyncBegan, master);
        }

        master.SyncedUntil = until;
        if (_isHeld)
        {
            Deliver(new Delivery(DeliveryKind.Synced, master.Lane), now);
        }
    }

    public void CancelMerge() => _roster.CancelMerge();

    public void Clear(TimeSpan now)
    {
        foreach (var source in Sources.Places)
        {
            source.Data.Levels.AsSpan().Clear();
            source.Before?.Levels.AsSpan().Clear();
        }

        _merged.AsSpan().Clear();
        Deliver(Delivery.Revision, now);
    }

    public void Revive(int lane, TimeSpan now) => _roster.Revive(lane, now);

    public ulong Overdue(TimeSpan now) => _roster.Overdue(now);

    /// <summary>Acts on whatever has timed out.</summary>
    public void Advance(ulong overdue, TimeSpan now)
    {
        _roster.MarkTimeouts(overdue, now);
        _roster.RemoveGone();
        Update(sender: -1, now);
    }

    public TimeSpan NextDeadline(TimeSpan now) => _roster.NextDeadline(now);

    /// <returns>Whether the packet is part of its sender's frame, as levels and the end of a stream are, and priorities are not.</returns>
    private bool Take(int place, in DmxPacket packet, in Origin from, TimeSpan now)
    {
        var source = Sources.Places[place];
        if (packet.Terminated || packet.StartCode == DmxPacket.LevelsCode)
        {
            source.Remember();
            lanes.Heard(source, now);
            _latest = (_latest & ~Sources.PlacesOn(source.Lane)) | (1 << place);
        }

        if (packet.Terminated)
        {
            return true;
        }

        var (hadLevels, syncAddress) = (source.HasLevels, source.SyncAddress);
        source.Take(packet, from, _roster.Rules.PriorityOf(packet), Mode == MergeMode.Ltp ? ++_changeStamp : 0, now);
        if (packet.StartCode == DmxPacket.PrioritiesCode)
        {
            return false;
        }

        if (!hadLevels)
        {
            // If the place was winning, that was the sender that this one displaced.
            Winners &= ~(1 << place);
            _roster.Report(EventKind.Came, source);
        }

        if (source.SyncAddress != syncAddress)
        {
            _roster.Report(EventKind.SyncAddressNamed, source);
        }

        LastHeard = now;
        sink.Heard(Feed, now);
        return true;
    }

    /// <param name="sender">The place from which part of a frame just came, or -1.</param>
    private void Update(int sender, TimeSpan now)
    {
        _roster.Expire(now);
        _updatedAt = now;
        var previous = Winners;
        Winners = Merger.Merge(CountingInputs(now), Mode, Patch.Failsafe == Failsafe.Hold, _merged);
        ReportNewWinners(previous);
        if (_isHeld && Winners == 0 && _roster.Rules.FreezeOnSyncLoss)
        {
            // A frozen look does not jump to the data that was withheld when its sender goes.
            Levels.CopyTo(_merged.AsSpan());
            _isHeld = false;
        }

        // A winner's packet is always news. Anything else is news only if it changed the result.
        var (wins, synced) = (sender >= 0 && ((Winners >> sender) & 1) != 0, IsSynchronised);
        var isNews = wins || _isHeld || !_merged.AsSpan().SequenceEqual(Levels);
        _isHeld = isNews && synced;
        if (isNews && !synced)
        {
            Deliver(sender >= 0 ? PartOfFrame(DeliveryKind.Frame, sender) : Delivery.Revision, now);
        }
        else if (sender >= 0 && !wins)
        {
            sink.Deliver(Feed, [], PartOfFrame(DeliveryKind.Outranked, sender), now);
        }
    }

    private Delivery PartOfFrame(DeliveryKind kind, int place) => new(kind, Sources.Places[place].Lane, Sources.Lanes);

    private Span<MergeInput?> CountingInputs(TimeSpan now)
    {
        var inputs = _inputs.AsSpan(0, Sources.Places.Length);
        for (var place = 0; place < inputs.Length; place++)
        {
            inputs[place] = _roster.Counts(Sources.Places[place], now) ? Sources.Places[place].Data : null;
        }

        return inputs;
    }

    private void Deliver(Delivery delivery, TimeSpan now)
    {
        _merged.CopyTo(Levels.AsSpan());
        _isHeld = false;
        sink.Deliver(Feed, Levels, delivery, now);
    }

    private void ReportNewWinners(int previous)
    {
        var kind = (Winners & previous) != 0 ? EventKind.Merging : EventKind.TookOver;
        for (var rest = previous == 0 ? 0 : Winners & ~previous; rest != 0; rest &= rest - 1)
        {
            _roster.Report(kind, Sources.Places[int.TrailingZeroCount(rest)]);
        }
    }
}
