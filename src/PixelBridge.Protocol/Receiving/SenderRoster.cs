using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Receiving;

/// <summary>Who is sending one universe: lets senders in, drops their late packets, sees them out, and reports each change.</summary>
internal sealed class SenderRoster(IReceiverSink sink, SenderLanes lanes)
{
    private MergeLock _mergeLock;
    private TimeSpan _samplingEnds = TimeSpan.MinValue;
    private bool _reportedFull;

    public Universe Universe { get; set; }

    public SourceRules Rules { get; set; } = new();

    public SourceTable Table { get; } = new();

    /// <summary>Whether its levels take part in the merge yet.</summary>
    public bool Counts(Source source, TimeSpan now) => source is { Active: true, HasLevels: true } && HasWaited(source, now);

    public bool HasWaited(Source source, TimeSpan now) => now >= source.ShowsAt && now >= _samplingEnds;

    /// <param name="place">The sender that the packet is for, which may just have ended; -1 if the packet has no effect.</param>
    public Drop Admit(in DmxPacket packet, in Origin from, TimeSpan now, out int place)
    {
        var index = Table.IndexOf(packet.Sender);
        var known = index < 0 ? null : Table.Places[index];
        place = -1;
        if (known is not null && !IsInSequence(known, packet, from, now))
        {
            return Drop.Late;
        }

        if (packet.Terminated)
        {
            // It is sent three times; the second and third find nothing to end.
            if (known is { Active: true })
            {
                Remove(known, EventKind.Ended);
                place = index;
            }

            return Drop.None;
        }

        var drop =
            packet.Preview ? Drop.Preview
            : packet.StartCode is not (DmxPacket.LevelsCode or DmxPacket.PrioritiesCode) ? Drop.OtherStartCode
            : packet.Sender.Transport == Transport.ArtNet && !PassesMergeLock(from.Address, now) ? Drop.MergeCancelled
            : known is not { Active: true } && !TrySeat(ref index, packet, from.Address, now) ? Drop.TooManySenders
            : Drop.None;
        place = drop == Drop.None ? index : -1;
        return drop;
    }

    public void CancelMerge() => _mergeLock.Arm();

    /// <summary>A bit for the lane of each sender whose time here has just run out.</summary>
    public ulong Overdue(TimeSpan now)
    {
        var overdue = 0UL;
        foreach (var source in Table.Places)
        {
            overdue |= source is { Active: true, TimedOut: false } && now >= SourceTable.ExpiryOf(source, Rules) ? 1UL << source.Lane : 0;
        }

        return overdue;
    }

    /// <summary>
    /// A sender's last frame reached its universes at different moments. When it times out on one, it does on all of that
    /// frame; otherwise another sender's frame could be merged with it on some and not on others.
    /// </summary>
    /// <param name="overdue"><see cref="Overdue"/> of all universes together.</param>
    public void MarkTimeouts(ulong overdue, TimeSpan now)
    {
        foreach (var source in Table.Places)
        {
            var nearlyDue = SourceTable.ExpiryOf(source, Rules) - now <= Rules.LongestFrame(source.Id.Transport);
            source.TimedOut |= nearlyDue && ((overdue >> source.Lane) & 1) != 0;
        }
    }

    /// <summary>This sender is back after an outage. Its packets for this universe are on their way.</summary>
    public void Revive(int lane, TimeSpan now)
    {
        foreach (var source in Table.Places)
        {
            if (source is { Active: true, HasLevels: true } && source.Lane == lane)
            {
                source.Hear(now);
            }
        }
    }

    /// <returns>Whether there were any.</returns>
    public bool RemoveGone()
    {
        var any = false;
        foreach (var source in Table.Places)
        {
            if (source.Active && Table.IsGone(source, Rules, lanes))
            {
                Remove(source, EventKind.TimedOut);
                any = true;
            }
        }

        return any;
    }

    /// <summary>Ends senders' per-address priorities and sync, when those have timed out.</summary>
    public void Expire(TimeSpan now)
    {
        foreach (var source in Table.Places)
        {
            if (!source.Active)
            {
                continue;
            }

            source.Data.HasPriorities &= now < source.PrioritiesHeard + SourceRules.NetworkDataLoss || source.IsSilent(now);
            if (now >= source.SyncedUntil && !Freezes(source))
            {
                source.SyncedUntil = null;
                Report(EventKind.SyncLost, source);
            }
        }
    }

    public TimeSpan NextDeadline(TimeSpan now)
    {
        var next = _samplingEnds > now ? _samplingEnds : TimeSpan.MaxValue;
        foreach (var source in Table.Places)
        {
            if (source.Active)
            {
                Consider(source.TimedOut ? now : SourceTable.ExpiryOf(source, Rules));
                Consider(source.ShowsAt);
                Consider(source.SyncedUntil ?? now);
                Consider(source.Data.HasPriorities ? source.PrioritiesHeard + SourceRules.NetworkDataLoss : now);
            }
        }

        return next;

        void Consider(TimeSpan deadline) => next = deadline > now && deadline < next ? deadline : next;
    }

    public void Report(EventKind kind, Source source) => sink.Report(Describe(kind, source));

    private bool IsInSequence(Source source, in DmxPacket packet, in Origin from, TimeSpan now)
    {
        // A console on both IPv4 and IPv6 has two addresses by design.
        var elsewhere = from.Address != source.Address && from.Address.IsV4 == source.Address.IsV4;
        if (elsewhere && source is { Active: true, ReportedTwoAddresses: false })
        {
            source.ReportedTwoAddresses = true;
            sink.Report(Describe(EventKind.TwoAddresses, source) with { OtherAddress = from.Address });
        }

        var byAnotherPath = source.Active && (from.Address, from.Interface) != (source.Address, source.Interface);
        var accepted = source.Sequence.Accept(packet.Sequence, now, byAnotherPath);
        if (source is { Active: true, ReportedStuck: false, Sequence.Stuck: true })
        {
            source.ReportedStuck = true;
            Report(EventKind.SequenceStuck, source);
        }

        return accepted;
    }

    private bool PassesMergeLock(HostAddress from, TimeSpan now)
    {
        if (_mergeLock.IsArmed)
        {
            foreach (var source in Table.Places)
            {
                if (source is { Active: true, Id.Transport: Transport.ArtNet } && source.Address != from)
                {
                    Remove(source, EventKind.Displaced);
                }
            }
        }

        return _mergeLock.Admits(from, now, Rules.ArtNetTimeout);
    }

    /// <param name="index">The sender's earlier place or -1; then the one that it gets.</param>
    private bool TrySeat(ref int index, in DmxPacket packet, HostAddress from, TimeSpan now)
    {
        var returning = index >= 0;
        index = returning ? index : Table.PlaceFor(Rules.PriorityOf(packet), now);
        if (index < 0)
        {
            if (!_reportedFull)
            {
                _reportedFull = true;
                sink.Report(ReceiverEvent.About(EventKind.Refused, packet, from));
            }

            return false;
        }

        var source = Table.Places[index];
        if (source.Active)
        {
            Remove(source, EventKind.Displaced);
        }

        if (!returning)
        {
            source.Sequence = default;
            source.Sequence.Accept(packet.Sequence, now);
        }

        var sacn = packet.Sender.Transport == Transport.Sacn;
        _samplingEnds = sacn && Table.IsEmpty ? now + Rules.SamplingPeriod : _samplingEnds;
        source.Begin(packet.Sender, lanes.For(packet.Sender, now), now, sacn ? now + Rules.WaitForPriorities : now);
        return true;
    }

    // E1.31 6.2.6 has a receiver freeze when sync stops, unless the sender set Force_Synchronization.
    private bool Freezes(Source source) => Rules.FreezeOnSyncLoss && source is { Id.Transport: Transport.Sacn, ForceSync: false };

    private void Remove(Source source, EventKind why)
    {
        source.Active = _reportedFull = false;
        if (source.HasLevels)
        {
            Report(why, source);
        }
    }

    private ReceiverEvent Describe(EventKind kind, Source source) =>
        new(kind, Universe, source.Id.Transport, source.Address) { Name = source.Name, Detail = source.Data.Priority };
}
