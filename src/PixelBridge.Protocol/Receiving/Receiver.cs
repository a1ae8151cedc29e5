using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Discovery;
using PixelBridge.Protocol.Framing;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sacn;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Receiving;

/// <summary>
/// Turns packets into whole frames, which it gives to its <see cref="IReceiverSink"/>. It has no socket, thread or clock: one thread
/// calls it with each packet and the time. Other threads learn of its state from a <see cref="ReceiverSnapshot"/>.
/// </summary>
internal sealed class Receiver(IReceiverSink sink)
{
    private readonly Dispatcher _dispatcher = new(sink);
    private readonly DdpTraffic _ddpTraffic = new(sink);

    /// <summary>The groups are in the order that <see cref="Configure"/> was given.</summary>
    public FeedGroup[] Groups => _dispatcher.Groups;

    /// <summary>One feed for each mapped universe, in ascending order.</summary>
    public UniverseFeed[] Universes { get; private set; } = [];

    /// <summary>This includes the sources that have gone, for which <see cref="Source.IsAlive"/> is false.</summary>
    public ReadOnlySpan<Source> Sources => _dispatcher.Sources.All;

    public UnmappedUniverses Unmapped { get; } = new(sink);

    public ArtNetNode Node { get; } = new(change => sink.Report(change), sink.Locate);

    public PacketCounts Counts { get; } = new();

    /// <summary>When <see cref="Advance"/> must next be called.</summary>
    public TimeSpan NextDeadline => _dispatcher.Deadline;

    /// <summary>A universe or range that stays mapped keeps its levels. If it also stays in its group, it keeps its streams.</summary>
    public void Configure(SourceRules rules, IReadOnlyList<FeedGroupPlan> groups, TimeSpan now)
    {
        _dispatcher.Configure(rules, groups, now);
        var feedsByUniverse = _dispatcher.UniverseFeeds.Values.OrderBy(feeds => feeds[0].Universe.Number).ToList();
        Universes = [.. feedsByUniverse.Select(feeds => feeds[0])];
        Node.Configure(feedsByUniverse);
        foreach (var feed in Universes)
        {
            Unmapped.Forget(feed.Universe);
        }

        _ddpTraffic.ReportUnmappedAgain();
    }

    /// <param name="now">
    /// When the packet arrived.
    /// That may be earlier than the last packet's time, if that one came by another socket.
    /// </param>
    public void Receive(Transport transport, ReadOnlySpan<byte> packet, in Origin origin, TimeSpan now)
    {
        var drop = transport switch
        {
            Transport.ArtNet => ReceiveArtNet(packet, origin, now),
            Transport.Sacn => ReceiveSacn(packet, origin, now),
            Transport.Ddp => ReceiveDdp(packet, origin, now),
            _ => throw new ArgumentOutOfRangeException(nameof(transport)),
        };
        Counts.Add(transport, drop);
    }

    /// <summary>
    /// Ends the waits that have run out. The caller must first pass on every packet that arrived before <paramref name="now"/>.
    /// Otherwise a stall of the caller's own would look like a pause of the source.
    /// </summary>
    public void Advance(TimeSpan now) => _dispatcher.Advance(now);

    /// <summary>Copies what the status and the diagnostics need. Call it on the receiving thread.</summary>
    public ReceiverSnapshot Snapshot(TimeSpan now) =>
        new(
            now,
            Array.ConvertAll(Universes, UniverseSnapshot.Of),
            Array.ConvertAll(_dispatcher.DdpFeeds, feed => DdpRangeSnapshot.Of(feed, now)),
            _ddpTraffic.Snapshot(now),
            [.. Unmapped.Recent(now)],
            Counts.Snapshot(),
            _dispatcher.Sources.CountWithStreams()
        );

    /// <summary>
    /// Adds the sync addresses that sources name now.
    /// Their multicast groups must be joined even when data comes by unicast.
    /// </summary>
    public void CollectSyncAddresses(HashSet<Universe> addresses, int most)
    {
        foreach (var feed in Universes)
        {
            foreach (var stream in feed.Streams)
            {
                if (stream is { Source: not null, Sync: { Number: not SyncAddress.Unnamed } sync } && addresses.Count < most)
                {
                    addresses.Add(new Universe(sync.Number));
                }
            }
        }
    }

    private Drop ReceiveArtNet(ReadOnlySpan<byte> packet, in Origin from, TimeSpan now)
    {
        var drop = ArtNetReader.Identify(packet, out var opCode);
        if (drop != Drop.None)
        {
            return drop;
        }

        switch (opCode)
        {
            case OpCode.Dmx:
                return ReceiveDmx(ArtNetReader.ReadDmx(packet, from.Address), from, now);
            case OpCode.Sync:
                _dispatcher.TakeSync(new SourceId(Transport.ArtNet, from.Address.Bits), SyncAddress.Unnamed, sequence: null, from, now);
                break;
            case OpCode.Poll:
                sink.Polled(ArtNetReader.ReadPoll(packet), from, now);
                break;
            case OpCode.Address:
                ReceiveArtAddress(ArtNetReader.ReadAddress(packet), from, now);
                break;
        }

        return Drop.None;
    }

    private void ReceiveArtAddress(ArtAddress address, in Origin from, TimeSpan now)
    {
        Node.ReportReaddressing(address, from.Address);
        if (_dispatcher.Sources.Rules.ObeyArtAddress)
        {
            Node.Obey(address, from.Address, now);
            _dispatcher.CheckSoon(now);
        }

        // The specification has a node answer ArtAddress as it answers a poll.
        sink.Polled(ArtPoll.Everything, from, now);
    }

    private Drop ReceiveSacn(ReadOnlySpan<byte> packet, in Origin from, TimeSpan now)
    {
        var drop = SacnReader.Identify(packet, out var kind);
        if (drop != Drop.None)
        {
            return drop;
        }

        if (kind == SacnKind.Sync)
        {
            var sync = SacnReader.ReadSync(packet);
            _dispatcher.TakeSync(sync.Source, sync.Address, sync.Sequence, from, now);
            return Drop.None;
        }

        var data = kind == SacnKind.Data ? SacnReader.ReadData(packet) : SacnReader.ReadDraftData(packet);
        return ReceiveDmx(data, from, now);
    }

    private Drop ReceiveDdp(ReadOnlySpan<byte> packet, in Origin from, TimeSpan now)
    {
        var drop = DdpPacket.Read(packet, out var ddp);
        if (drop != Drop.None)
        {
            return drop;
        }

        if (ddp.Query)
        {
            sink.Queried(ddp.Id, from);
            return Drop.None;
        }

        return ReceiveDdpBlock(ddp, from, now);
    }

    private Drop ReceiveDdpBlock(in DdpPacket block, in Origin from, TimeSpan now)
    {
        var sender = new SourceId(Transport.Ddp, from.Address.Bits);
        var drop = Drop.Unmapped;
        foreach (var feed in _dispatcher.DdpFeeds)
        {
            var overlap = feed.Range.Overlap(block.Range);
            if (overlap.Length > 0)
            {
                drop = _dispatcher.TakeData(feed, block.PartFor(sender, overlap, feed.Range), from, now);
            }
        }

        var isKnownSendersPush = false;
        if (block.Push)
        {
            isKnownSendersPush = _dispatcher.TakeSync(sender, SyncAddress.Unnamed, sequence: null, from, now);
        }

        if (block.Data.IsEmpty)
        {
            // Another machine may broadcast a push without data, which is meant for its own controllers.
            return isKnownSendersPush ? Drop.None : Drop.OtherKind;
        }

        _ddpTraffic.Note(from.Address, block.Range, isMapped: drop != Drop.Unmapped, now);
        return drop;
    }

    private Drop ReceiveDmx(in DmxPacket packet, in Origin from, TimeSpan now)
    {
        var drop = Drop.Unmapped;
        foreach (var feed in _dispatcher.UniverseFeeds.GetValueOrDefault(packet.Universe, []))
        {
            drop = _dispatcher.TakeData(feed, packet, from, now);
        }

        if (drop == Drop.Unmapped && !packet.Terminated && !packet.Preview)
        {
            Unmapped.Note(packet, from.Address, now);
        }

        return drop;
    }
}
