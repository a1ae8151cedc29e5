using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Driving;
using PixelBridge.Service.Bridging;
using PixelBridge.Service.Status;

namespace PixelBridge.Service.Tests;

/// <summary>When the running service examines the box again, on a fake clock.</summary>
public sealed class ReexamTests : IDisposable
{
    private readonly Box _box = new();
    private readonly FakeTimeProvider _time = new();
    private Bridge _bridge = null!;
    private Verdict _verdict = null!;

    public void Dispose()
    {
        // The last frame waits for the wire, so the clock must run for the device to stop.
        _time.AutoAdvanceAmount = TimeSpan.FromMilliseconds(10);
        _bridge.Dispose();
        _box.Dispose();
    }

    [Theory]
    [InlineData(false, false, 15)]
    [InlineData(true, true, 15)]
    [InlineData(true, false, 300)]
    public void A_show_is_left_alone_for_longer_unless_someone_looks(bool hasData, bool watched, int seconds)
    {
        Start();
        if (watched)
        {
            _verdict.NoteWatcher();
        }

        Assert.False(ExaminesAfter(seconds - 1, hasData));
        Assert.True(ExaminesAfter(1, hasData));
        Assert.Equal(!hasData, ExaminesAfter(15, hasData));
    }

    [Fact]
    public void An_edit_is_examined_at_once_even_in_a_show()
    {
        Start();
        Assert.False(ExaminesAfter(1, hasData: true));
        _bridge.Apply(PlanOf(_box.Config("'pixels': 2")));
        Assert.True(_verdict.Refresh());
    }

    [Fact]
    public void The_retry_of_a_port_brings_an_exam_only_when_it_succeeds()
    {
        using var other = new UdpClient(new IPEndPoint(IPAddress.Loopback, _box.SacnPort));
        Start();
        _bridge.Network.Apply(_bridge.Plan);
        Assert.False(_verdict.Refresh());

        other.Close();
        _bridge.Network.Apply(_bridge.Plan);
        Assert.True(_verdict.Refresh());
    }

    private void Start()
    {
        var (files, shows) = (new SystemFiles(_box.Folder["root"]), _box.Folder["shows"]);
        var ports = new PixelPorts(files, Pi4.Board);
        _bridge = new Bridge(PlanOf(_box.Config("'pixels': 1")), Pi4, ports.Open, shows, new MonotonicClock(_time), _box);
        _verdict = new Verdict(_bridge, Pi4.Board, files, shows);
        Assert.True(_verdict.Refresh());
    }

    private bool ExaminesAfter(int seconds, bool hasData)
    {
        _time.Advance(TimeSpan.FromSeconds(seconds));
        if (hasData)
        {
            Eventually(() => _bridge.Outputs[0].StateAt(_bridge.Clock.Now) == OutputState.Live, () => "No data came.", Send);
        }

        return _verdict.Refresh();

        void Send() => _box.ArtNet(1, [1, 2, 3]);
    }
}
