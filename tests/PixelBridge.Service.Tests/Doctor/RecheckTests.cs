using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Driving;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Runtime;

namespace PixelBridge.Service.Tests;

/// <summary>When the running service examines the box again, on a fake clock.</summary>
public sealed class RecheckTests : IDisposable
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
    [InlineData(0, false, 15)]
    [InlineData(1, false, 15)]
    [InlineData(2, true, 15)]
    [InlineData(2, false, 300)]
    public void Only_a_show_that_has_all_its_data_and_no_watcher_is_left_alone(int universes, bool watched, int seconds)
    {
        Start();
        Assert.False(ExaminesAfter(seconds - 1, universes, watched));
        Assert.Equal(seconds == 300, _verdict.IsLeftAlone);
        Assert.True(ExaminesAfter(1, universes, watched));
    }

    [Fact]
    [Alone]
    public void A_show_that_is_left_alone_makes_no_garbage()
    {
        Start();
        Assert.False(ExaminesAfter(100));
        var before = GC.GetAllocatedBytesForCurrentThread();
        _verdict.Refresh();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void A_watcher_or_an_edit_brings_an_exam_at_once_even_in_a_show()
    {
        Start();
        Assert.False(ExaminesAfter(100));
        Assert.True(ExaminesAfter(0, watched: true));

        Assert.False(ExaminesAfter(100));
        _bridge.Apply(PlanOf(_box.Config("'pixels': 172")));
        Assert.True(_verdict.Refresh());
        Assert.False(_verdict.IsLeftAlone);
    }

    [Fact]
    [Alone]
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
        var clock = new MonotonicClock(_time);
        _bridge = new Bridge(PlanOf(_box.Config("'pixels': 171")), Pi4, ports.Open, shows, clock, new FailureGuard(clock, _box), _box);
        _verdict = new Verdict(_bridge, Pi4.Board, files, shows);
        Assert.True(_verdict.Refresh());
    }

    /// <param name="universes">How many of the patch's two have data.</param>
    private bool ExaminesAfter(int seconds, int universes = 2, bool watched = false)
    {
        _time.Advance(TimeSpan.FromSeconds(seconds));
        foreach (var feed in _bridge.Receiver.Universes[..universes])
        {
            Eventually(
                () => _bridge.Clock.Now - feed.LastHeard < TimeSpan.FromSeconds(2),
                () => "No data came.",
                () => _box.ArtNet(feed.Universe.Number, [1, 2, 3])
            );
        }

        if (watched)
        {
            _verdict.NoteWatcher();
        }

        return _verdict.Refresh();
    }
}
