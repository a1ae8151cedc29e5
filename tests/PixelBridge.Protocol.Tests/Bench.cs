using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Framing;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Tests;

/// <summary>A receiver on a fake clock, with everything that it decides written down.</summary>
internal sealed class Bench : IReceiverSink
{
    private readonly Dictionary<(int, int), int> _sequences = [];

    public Bench(SourceRules? rules = null, int[]? universes = null, DdpRange[]? ddp = null, Failsafe failsafe = Failsafe.Hold)
    {
        Receiver = new Receiver(this);
        Receiver.Configure(rules ?? new(), [Group(universes ?? [1], ddp, failsafe)], Now);
    }

    public event Action? Delivered;

    public Receiver Receiver { get; }

    public TimeSpan Now { get; private set; } = TimeSpan.FromSeconds(100);

    /// <summary>Each feed of each frame.</summary>
    public List<(int Feed, byte[] Levels)> Deliveries { get; } = [];

    /// <summary>Each frame, as the first level of each of its group's feeds.</summary>
    public List<int[]> Frames { get; } = [];

    public List<ReceiverEvent> Events { get; } = [];

    public List<ArtPoll> Polls { get; } = [];

    public List<byte> Queries { get; } = [];

    public Dictionary<int, TimeSpan> Locating { get; } = [];

    public TimeSpan? LastHeard { get; private set; }

    /// <summary>The first slot of each delivery so far.</summary>
    public int[] History => [.. Deliveries.Select(delivery => (int)delivery.Levels[0])];

    public int Level => Shown(1)[0];

    public EventKind[] Kinds => [.. Events.Select(change => change.Kind)];

    public static FeedGroupPlan Group(int[] universes, DdpRange[]? ddp = null, Failsafe failsafe = Failsafe.Hold, string name = "") =>
        new(name, [.. universes.Select(number => new UniversePlan(new(number), failsafe, 100))], ddp ?? []);

    public static HostAddress Host(int number) => HostAddress.FromV4(0x7F000000u + (uint)number);

    public byte[] Shown(int slots, int feed = 0) => Deliveries.Last(delivery => delivery.Feed == feed).Levels[..slots];

    public Drop Send(Transport transport, byte[] packet, int host = 1, int link = 1)
    {
        var before = Enum.GetValues<Drop>().ToDictionary(drop => drop, drop => Receiver.Counts[transport, drop]);
        Receiver.Receive(transport, packet, new Origin(Host(host), Interface: link), Now);
        Receiver.Advance(Now);
        return before.Single(count => Receiver.Counts[transport, count.Key] == count.Value + 1).Key;
    }

    public Drop ArtNet(int host, params byte[] levels) => Send(Transport.ArtNet, ArtDmx(1, levels), host);

    public Drop Sacn(
        int cid,
        byte[] slots,
        int priority = 100,
        int options = 0,
        int sync = 0,
        int startCode = 0,
        int universe = 1,
        int? sequence = null
    ) => Send(Transport.Sacn, SacnData(universe, slots, cid, priority, sequence ?? Next(cid, universe), options, sync, startCode), cid);

    public Drop Sync(int cid, int address) => Send(Transport.Sacn, SacnSync(address, cid, Next(cid, -address)), cid);

    /// <summary>Lets time pass, calling the receiver only at the deadlines that it names, as the service does.</summary>
    public void Wait(double seconds, Action? every100Ms = null)
    {
        for (var end = Now + TimeSpan.FromSeconds(seconds); Now < end; every100Ms?.Invoke())
        {
            var step = every100Ms is null || end - Now < TimeSpan.FromSeconds(0.1) ? end : Now + TimeSpan.FromSeconds(0.1);
            while (Receiver.NextDeadline <= step)
            {
                Now = Receiver.NextDeadline > Now ? Receiver.NextDeadline : Now;
                Receiver.Advance(Now);
            }

            Now = step;
        }
    }

    void IReceiverSink.Heard(Feed feed) => LastHeard = feed.LastHeard;

    void IReceiverSink.Deliver(in Frame frame, TimeSpan now)
    {
        foreach (var feed in frame.Feeds)
        {
            Deliveries.Add((feed.Index, [.. feed.Levels]));
        }

        Frames.Add([.. Receiver.Groups[frame.Group].Feeds.Select(feed => feed.Levels[0])]);
        Delivered?.Invoke();
    }

    void IReceiverSink.Locate(Feed feed, TimeSpan until) => Locating[feed.Index] = until;

    void IReceiverSink.Report(in ReceiverEvent change) => Events.Add(change);

    void IReceiverSink.Polled(ArtPoll poll, in Origin origin, TimeSpan now) => Polls.Add(poll);

    void IReceiverSink.Queried(byte ddpId, in Origin origin) => Queries.Add(ddpId);

    private int Next(int cid, int stream) => _sequences[(cid, stream)] = (_sequences.GetValueOrDefault((cid, stream)) + 1) % 256;
}
