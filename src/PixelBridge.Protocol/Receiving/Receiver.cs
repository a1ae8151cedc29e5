using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Discovery;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sacn;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Receiving;

/// <summary>
/// Packets and a timestamp in, decisions out. One thread calls it. Other threads may read its tables for display without a lock:
/// they are only ever replaced whole or changed in place, so a reader sees at worst a mix of two moments.
/// </summary>
internal sealed class Receiver
{
    private readonly IReceiverSink _sink;
    private readonly SenderLanes _lanes = new();
    private readonly byte[] _scratch = new byte[Universe.Slots];
    private Dictionary<int, UniversePort> _byNumber = [];
    private TimeSpan _nextSweep = TimeSpan.MaxValue;
    private SourceRules _rules = new();

    public Receiver(IReceiverSink sink)
    {
        _sink = sink;
        Ddp = new DdpInput(sink);
        Unmapped = new UnmappedUniverses(sink);
        Node = new ArtNetNode(sink);
    }

    public UniversePort[] Ports { get; private set; } = [];

    public DdpInput Ddp { get; }

    public UnmappedUniverses Unmapped { get; }

    public ArtNetNode Node { get; }

    public PacketCounts Counts { get; } = new();

    /// <summary>When <see cref="Advance"/> must next be called.</summary>
    public TimeSpan NextDeadline => _nextSweep < Ddp.NextDeadline ? _nextSweep : Ddp.NextDeadline;

    /// <summary>Universes and ranges that stay mapped keep their senders and levels.</summary>
    public void Configure(SourceRules rules, IReadOnlyList<UniversePatch> universes, IReadOnlyList<DdpRange> ranges)
    {
        var ports = new UniversePort[universes.Count];
        for (var feed = 0; feed < ports.Length; feed++)
        {
            var patch = universes[feed];
            var port = ports[feed] = _byNumber.GetValueOrDefault(patch.Universe.Number) ?? new UniversePort(_sink, _lanes);
            port.Configure(feed, patch, rules);
            Unmapped.Forget(patch.Universe);
        }

        (Ports, _byNumber, _rules) = (ports, ports.ToDictionary(port => port.Patch.Universe.Number), rules);
        Node.Configure(ports);
        Ddp.Configure(ranges, firstFeed: ports.Length);
        _nextSweep = TimeSpan.Zero;
    }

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

    public void Advance(TimeSpan now)
    {
        Ddp.Advance(now);
        if (now >= _nextSweep)
        {
            Sweep(now);
        }
    }

    /// <summary>A mapped universe's levels without the latest packet of each of these senders. The next call may overwrite them.</summary>
    public ReadOnlySpan<byte> LevelsBefore(int universe, ulong lanes) => _byNumber[universe].LevelsBefore(lanes, _scratch);

    /// <summary>Adds the sync addresses that senders name now. Their groups must be joined even when data comes by unicast.</summary>
    public void CollectSyncAddresses(HashSet<Universe> addresses, int most)
    {
        foreach (var port in Ports)
        {
            foreach (var source in port.Sources.Places)
            {
                if (source is { Active: true, SyncAddress: not 0 and var address } && addresses.Count < most)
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
                Synchronize(new SenderId(Transport.ArtNet, origin.Address.Bits), address: 0, sequence: null, origin, now);
                break;
            case OpCode.Poll:
                _sink.Polled(ArtNetReader.ReadPoll(packet), origin, now);
                break;
            case OpCode.Address:
                if (_rules.ObeyArtAddress)
                {
                    Node.Obey(ArtNetReader.ReadAddress(packet), origin.Address, now);
                    _nextSweep = now;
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
        Synchronize(sync.Sender, sync.Address, sync.Sequence, from, now);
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

        return drop == Drop.None ? Ddp.Receive(read, origin.Address, now) : drop;
    }

    private Drop ReceiveDmx(in DmxPacket packet, in Origin from, TimeSpan now)
    {
        if (!_byNumber.TryGetValue(packet.Universe.Number, out var port))
        {
            if (!packet.Terminated && !packet.Preview)
            {
                Unmapped.Note(packet, from.Address, now);
            }

            return Drop.Unmapped;
        }

        var drop = port.Receive(packet, from, now, out var returned);
        Schedule(port, now);
        if (returned is { } lane)
        {
            foreach (var other in Ports)
            {
                other.Revive(lane, now);
            }

            Sweep(now);
        }

        return drop;
    }

    /// <summary>A sync packet counts only for the universes that its own sender is driving.</summary>
    private void Synchronize(SenderId sender, ushort address, byte? sequence, in Origin from, TimeSpan now)
    {
        var until = now + (sender.Transport == Transport.ArtNet ? SourceRules.ArtSyncTimeout : SourceRules.NetworkDataLoss);
        foreach (var port in Ports)
        {
            if (
                port.SyncMaster is { } master
                && master.Id.Machine == sender
                && master.SyncAddress == address
                && master.SyncSequence.Accept(
                    sequence,
                    now,
                    byAnotherPath: from.Interface != master.Interface && master.SyncInterface != from.Interface
                )
            )
            {
                master.SyncInterface = from.Interface;
                port.Synchronize(master, until, now);
                _nextSweep = until < _nextSweep ? until : _nextSweep;
            }
        }

        _sink.Commit(now);
    }

    private void Sweep(TimeSpan now)
    {
        var overdue = 0UL;
        foreach (var port in Ports)
        {
            overdue |= port.Overdue(now);
        }

        _nextSweep = TimeSpan.MaxValue;
        foreach (var port in Ports)
        {
            port.Advance(overdue, now);
            Schedule(port, now);
        }
    }

    private void Schedule(UniversePort port, TimeSpan now)
    {
        var deadline = port.NextDeadline(now);
        _nextSweep = deadline < _nextSweep ? deadline : _nextSweep;
    }
}
