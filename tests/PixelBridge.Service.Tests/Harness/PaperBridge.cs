using PixelBridge.Output.Driving;
using PixelBridge.Output.Rendering;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Runtime.Choosing;
using PixelBridge.Service.Runtime.Discovery;
using PixelBridge.Service.Runtime.Receiving;
using PixelBridge.Service.Runtime.Routing;

namespace PixelBridge.Service.Tests;

/// <summary>
/// From packets to frames with no socket or thread, on a fake clock. One output has a pixel on each of universes 1 to 3,
/// and each frame is written down as the first level of each.
/// </summary>
internal sealed class PaperBridge : IDisposable
{
    private const int SyncAddress = 9;

    private readonly Inquiries _inquiries = new();
    private readonly Dictionary<(int, int), int> _sequences = [];
    private readonly BoxChooser _chooser = Paper.Chooser();
    private readonly FrameRelay _relay;
    private readonly Config.BridgePlan _plan;

    public PaperBridge(string settings = "")
    {
        var segments = string.Join(',', Enumerable.Range(1, 3).Select(universe => $"{{ 'universe': {universe}, 'pixels': 1 }}"));
        _plan = PlanOf(ConfigOf(settings, $"'name': 'strip', 'segments': [{segments}]"));
        _relay = new FrameRelay(_chooser, new EventQueue(), _inquiries, () => Now);
        Edit();
    }

    public TimeSpan Now { get; private set; } = TimeSpan.FromSeconds(100);

    public List<(int, int, int)> Frames { get; } = [];

    /// <summary>Replaces the output, as a change to its settings does.</summary>
    public void Edit()
    {
        OutputEngine engine = null!;
        var link = new DeviceLink(() => Frames.Add((engine.Pixels[0], engine.Pixels[3], engine.Pixels[6])));
        engine = new(_plan.Outputs[0], new());
        _relay.Switch(Routes.For(_plan, [new DeviceEngine(_plan.Devices[0], [engine], link)], _chooser, Now), Now);
    }

    public void ArtNet(int desk, int level, params int[] universes) =>
        Array.ForEach(universes, universe => Receive(Transport.ArtNet, desk, ArtDmx(universe, Fill(level, 3), Next(desk, universe))));

    /// <param name="priority">Null ends the stream.</param>
    public void Sacn(int desk, int? priority, int level, params int[] universes)
    {
        foreach (var universe in universes)
        {
            var options = priority is null ? Terminated : 0;
            Receive(
                Transport.Sacn,
                desk,
                SacnData(universe, Fill(level, 3), desk, priority ?? 0, Next(desk, universe), options, SyncAddress)
            );
        }
    }

    public void Sync(int desk) => Receive(Transport.Sacn, desk, SacnSync(SyncAddress, desk, Next(desk, SyncAddress)));

    /// <summary>Lets time pass, waking at each deadline as the service does.</summary>
    public void Wait(double milliseconds)
    {
        var end = Now + TimeSpan.FromMilliseconds(milliseconds);
        while (_relay.Receiver.NextDeadline is var next && next <= end)
        {
            Now = next > Now ? next : Now;
            _relay.Receiver.Advance(Now);
        }

        Now = end;
    }

    /// <summary>Sets the time of the next packet's arrival, with the receiving thread off the CPU so that no wait runs out.</summary>
    public void Stall(double milliseconds) => Now += TimeSpan.FromMilliseconds(milliseconds);

    public void Dispose() => _inquiries.Dispose();

    private void Receive(Transport transport, int desk, byte[] packet) =>
        _relay.Receiver.Receive(transport, packet, new Origin(HostAddress.FromV4(0x7F000000u + (uint)desk)), Now);

    private int Next(int desk, int universe) => _sequences[(desk, universe)] = (_sequences.GetValueOrDefault((desk, universe)) % 255) + 1;
}
