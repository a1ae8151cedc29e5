using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Discovery;
using PixelBridge.Protocol.Framing;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sacn;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Receiving;

/// <summary>
/// Packets and a time in, whole frames out. One thread calls it. Other threads may read its tables for display without a lock:
/// they are only ever replaced whole or changed in place, so a reader sees at worst a mix of two moments.
/// </summary>
internal sealed class Receiver
{
    private readonly IReceiverSink _sink;
    private readonly Dispatcher _dispatcher;

    public Receiver(IReceiverSink sink)
    {
        (_sink, _dispatcher) = (sink, new Dispatcher(sink));
        Unmapped = new UnmappedUniverses(sink);
        Node = new ArtNetNode(change => sink.Report(change), sink.Locate);
        Ddp = new DdpTraffic(sink);
    }

    /// <summary>In the order of the patch.</summary>
    public FeedGroup[] Groups => _dispatcher.Groups;

    /// <summary>A feed for each mapped universe, ascending.</summary>
    public UniverseFeed[] Universes { get; private set; } = [];

    /// <summary>Those that have gone too; test <see cref="Source.IsAlive"/>.</summary>
    public ReadOnlySpan<Source> Sources => _dispatcher.Sources.All;

    private DdpTraffic Ddp { get; }

    public UnmappedUniverses Unmapped { get; }

    public ArtNetNode Node { get; }

    public PacketCounts Counts { get; } = new();

    /// <summary>When <see cref="Advance"/> must next be called.</summary>
    public TimeSpan NextDeadline => _dispatcher.Deadline;

    /// <summary>Universes and ranges that stay in their group keep their streams, and all that stay mapped keep their levels.</summary>
    public void Configure(SourceRules rules, IReadOnlyList<FeedGroupPlan> groups, TimeSpan now)
    {
        _dispatcher.Configure(rules, groups, now);
        var universes = _dispatcher.ByUniverse.Values.OrderBy(feeds => feeds[0].Universe.Number).ToList();
        Universes = [.. universes.Select(feeds => feeds[0])];
        Node.Configure(universes);
        Array.ForEach(Universes, feed => Unmapped.Forget(feed.Universe));
        Ddp.ReportUnmappedAgain();
    }

    /// <param name="now">When the packet arrived, which may be before another socket's packet that was received first.</param>
    public void Receive(Transport transport, ReadOnlySpan<byte> packet, in Origin origin, TimeSpan now) =>
        Counts.Add(
            transport,
            transport switch
            {
                Transport.ArtNet => ReceiveArtNet(packet, origin, now),
                Transport.Sacn => ReceiveSacn(packet, origin, now),
                _ => ReceiveDdp(packet, origin, now),
            }
        );

    /// <summary>
    /// Ends the waits that have run out. Every packet that came before <paramref name="now"/> must have been received, or a stall
    /// of the caller's own would look like a source's pause.
    /// </summary>
    public void Advance(TimeSpan now) => _dispatcher.Advance(now);

    /// <summary>Copies what the status and the diagnostics need. Call it on the receiving thread.</summary>
    public ReceiverSnapshot Snapshot(TimeSpan now) =>
        new(
            now,
            Array.ConvertAll(Universes, UniverseSnapshot.Of),
            Array.ConvertAll(_dispatcher.Ranges, DdpRangeSnapshot.Of),
            Ddp.Snapshot(now),
            [.. Unmapped.Recent(now)],
            Counts.Snapshot(),
            _dispatcher.Sources.CountWithStreams()
        );

    /// <summary>Adds the sync addresses that sources name now. Their groups must be joined even when data comes by unicast.</summary>
    public void CollectSyncAddresses(HashSet<Universe> addresses, int most)
    {
        foreach (var feed in Universes)
        {
            foreach (var stream in feed.Streams)
            {
                if (stream is { Source: not null, Sync.Number: { } address and not 0 } && addresses.Count < most)
                {
                    addresses.Add(new Universe(address));
                }
            }
        }
    }

    private Drop ReceiveArtNet(ReadOnlySpan<byte> packet, in Origin origin, TimeSpan now)
    {
        var drop = ArtNetReader.Identify(packet, out var opCode);
        if (drop != Drop.None)
        {
            return drop;
        }

        switch (opCode)
        {
            case OpCode.Dmx:
                return ReceiveDmx(ArtNetReader.ReadDmx(packet, origin.Address), origin, now);
            case OpCode.Sync:
                _dispatcher.TakeSync(new SourceId(Transport.ArtNet, origin.Address.Bits), number: 0, sequence: null, origin, now);
                break;
            case OpCode.Poll:
                _sink.Polled(ArtNetReader.ReadPoll(packet), origin, now);
                break;
            case OpCode.Address:
                if (_dispatcher.Sources.Rules.ObeyArtAddress)
                {
                    Node.Obey(ArtNetReader.ReadAddress(packet), origin.Address, now);
                    _dispatcher.Touch(now);
                }

                _sink.Polled(ArtPoll.Everything, origin, now);
                break;
        }

        return Drop.None;
    }

    private Drop ReceiveSacn(ReadOnlySpan<byte> packet, in Origin from, TimeSpan now)
    {
        var drop = SacnReader.Identify(packet, out var kind);
        if (drop != Drop.None)
        {
            return drop;
        }

        if (kind != SacnKind.Sync)
        {
            return ReceiveDmx(kind == SacnKind.Data ? SacnReader.ReadData(packet) : SacnReader.ReadDraftData(packet), from, now);
        }

        var sync = SacnReader.ReadSync(packet);
        _dispatcher.TakeSync(sync.Source, sync.Address, sync.Sequence, from, now);
        return Drop.None;
    }

    private Drop ReceiveDdp(ReadOnlySpan<byte> packet, in Origin origin, TimeSpan now)
    {
        var drop = DdpPacket.Read(packet, out var read);
        if (drop == Drop.None && read.Query)
        {
            _sink.Queried(read.Id, origin);
            return drop;
        }

        return drop == Drop.None ? ReceiveBlock(read, origin, now) : drop;
    }

    private Drop ReceiveBlock(in DdpPacket block, in Origin from, TimeSpan now)
    {
        var (id, drop) = (new SourceId(Transport.Ddp, from.Address.Bits), Drop.Unmapped);
        foreach (var feed in _dispatcher.Ranges)
        {
            if (feed.Range.Overlap(block.Range) is { Length: > 0 } inside)
            {
                drop = _dispatcher.Take(feed, block.PartFor(id, inside, feed.Range), from, now);
            }
        }

        var isKnown = block.Push && _dispatcher.TakeSync(id, number: 0, sequence: null, from, now);
        if (block.Data.IsEmpty)
        {
            // Another machine may broadcast a bare push for controllers of its own.
            return isKnown ? Drop.None : Drop.OtherKind;
        }

        Ddp.Note(from.Address, block.Range, isMapped: drop != Drop.Unmapped, now);
        return drop;
    }

    private Drop ReceiveDmx(in DmxPacket packet, in Origin from, TimeSpan now)
    {
        var drop = Drop.Unmapped;
        foreach (var feed in _dispatcher.ByUniverse.GetValueOrDefault(packet.Universe, []))
        {
            drop = _dispatcher.Take(feed, packet, from, now);
        }

        if (drop == Drop.Unmapped && !packet.Terminated && !packet.Preview)
        {
            Unmapped.Note(packet, from.Address, now);
        }

        return drop;
    }
}
