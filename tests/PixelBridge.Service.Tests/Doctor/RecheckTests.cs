using PixelBridge.Service.Diagnostics.Health;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Tests;

/// <summary>
/// When the running service checks the system again. Each snapshot is a real one, with the time and the revision replaced.
/// </summary>
public sealed class RecheckTests : IDisposable
{
    private readonly Box _box = new();
    private readonly SystemCheckCache _cache = new(_ => []);
    private StillBridge? _still;

    public void Dispose()
    {
        _still?.Dispose();
        _box.Dispose();
    }

    [Fact]
    public void With_no_change_it_is_checked_every_15_s()
    {
        var snapshot = Start();
        Assert.False(_cache.Refresh(snapshot with { TakenAt = TimeSpan.FromSeconds(14) }, webTrouble: null));
        Assert.True(_cache.Refresh(snapshot with { TakenAt = TimeSpan.FromSeconds(15) }, webTrouble: null));
    }

    [Fact]
    public void An_edit_brings_a_check_at_once_and_a_snapshot_from_before_it_does_not_undo_that()
    {
        var before = Start();
        _still!.Bridge.Apply(PlanOf(_box.Config("'pixels': 172")));
        Assert.True(_cache.Refresh(_still.Bridge.Snapshot(), webTrouble: null));
        Assert.False(_cache.Refresh(before, webTrouble: null, force: true));
    }

    [Fact]
    public void The_retry_of_a_port_brings_a_check_only_when_it_succeeds()
    {
        using var other = new System.Net.Sockets.UdpClient(new System.Net.IPEndPoint(System.Net.IPAddress.Loopback, _box.SacnPort));
        Start();
        var bridge = _still!.Bridge;
        bridge.Network.Apply(bridge.Plan);
        Assert.False(_cache.Refresh(bridge.Snapshot(), webTrouble: null));

        other.Close();
        Ports.WaitUntilFree(_box.SacnPort);
        bridge.Network.Apply(bridge.Plan);
        Assert.True(_cache.Refresh(bridge.Snapshot(), webTrouble: null));
    }

    private BridgeSnapshot Start()
    {
        _still = new StillBridge(_box, "'pixels': 171");
        var snapshot = _still.Bridge.Snapshot();
        Assert.True(_cache.Refresh(snapshot, webTrouble: null));
        return snapshot;
    }
}
