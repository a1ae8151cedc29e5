using PixelBridge.Output.Colors;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Rendering;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Runtime.Choosing;
using PixelBridge.Service.Runtime.Discovery;
using PixelBridge.Service.Runtime.Receiving;
using PixelBridge.Service.Runtime.Routing;

namespace PixelBridge.Service.Tests;

/// <summary>From packets to transfers on a fake clock. The fader is channel 3 of universe 9 unless a test says otherwise.</summary>
public sealed class DimmerTests : IDisposable
{
    private const string Fader = "'dimmer': { 'universe': 9, 'channel': 3 }";
    private const string TwoUniverses = "'segments': [{ 'universe': 1, 'pixels': 1 }, { 'universe': 2, 'pixels': 1 }]";

    private readonly Inquiries _inquiries = new();
    private readonly BoxChooser _chooser = Paper.Chooser();
    private readonly FrameRelay _relay;

    /// <summary>The first device's new frames: when, and its first output's first and last level.</summary>
    private readonly List<(double Ms, int First, int Last)> _sent = [];
    private DeviceEngine[] _devices = [];
    private TimeSpan _now;

    public DimmerTests() => _relay = new FrameRelay(_chooser, new EventQueue(), _inquiries, () => _now);

    private OutputEngine Output => _devices[0].Outputs[0];

    private int[] Levels =>
        [
            .. _devices
                .SelectMany(device => device.Outputs)
                .OrderBy(output => output.Plan.Settings.Name)
                .Select(output => (int)output.Pixels[0]),
        ];

    public void Dispose() => _inquiries.Dispose();

    [Theory]
    [InlineData("'gamma': 1")]
    [InlineData("'gamma': 2.2, 'whiteBalance': [100, 80, 60]")]
    [InlineData("'maxMilliamps': 500")]
    [InlineData("'chip': 'sk6812-rgbw', 'input': 'rgb'")]
    public void It_scales_as_brightness_does(string colour)
    {
        foreach (var percent in new[] { 0, 20, 60, 100 })
        {
            Patch($"'pixels': 80, {colour}, {Fader}", $"'pixels': 80, {colour}, 'brightness': {percent}");
            Move(percent * 255 / 100);
            Send(1, Ramp(240));
            Run(20);
            Assert.Equal(_devices[1].Outputs[0].Pixels, Output.Pixels);
            Assert.Equal(percent > 0, Output.Pixels.Any(level => level > 0));
        }
    }

    [Fact]
    public void It_is_full_until_heard_and_then_moves_a_held_look_and_is_held_itself()
    {
        Patch($"'pixels': 1, {Fader}");
        Look(200, 1);
        Run(1000);
        Move(51);
        Run(30_000);
        Look(100, 1);
        Run(1);
        Assert.Equal([(0, 200, 200), (1010, 40, 40), (31_000, 20, 20)], _sent);
        Assert.Equal(2, Output.Counters.FramesIn);
    }

    [Fact]
    public void A_moving_fader_is_no_console_and_does_not_put_off_the_loss_action()
    {
        Patch($"'pixels': 1, {Fader}, 'onLoss': {{ 'action': 'color', 'color': '#ffffff', 'afterSeconds': 1 }}");
        for (var step = 1; step <= 80; step++)
        {
            Move(step);
            Run(25);
        }

        Assert.Equal((1000, 41, 41), _sent.Find(frame => frame.First > 0));
        Assert.Equal((80, false, 0L), (Levels[0], _chooser.Outputs[0].Chooser.Console.HasHeard, Output.Counters.FramesIn));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(12)]
    [InlineData(24)]
    public void Moves_ride_on_running_frames_and_neither_delay_nor_tear_them(int faderAtMs)
    {
        Patch($"{TwoUniverses}, {Fader}");
        for (var frame = 0; frame < 40; frame++)
        {
            Look(frame % 2 == 0 ? 255 : 0, 1);
            Run(faderAtMs == 0 ? 0 : 1);
            Move(frame < 5 ? 255 : 200 - frame, when: faderAtMs == 0);
            Look(frame % 2 == 0 ? 255 : 0, 2);
            Run(Math.Max(0, faderAtMs - 1));
            Move(frame < 5 ? 255 : 199 - frame, when: faderAtMs > 0);
            Run(25 - faderAtMs);
        }

        Assert.Equal(Enumerable.Range(0, 40).Select(frame => (25.0 * frame) + Math.Min(1, faderAtMs)), _sent.Select(frame => frame.Ms));
        Assert.All(_sent, frame => Assert.Equal(frame.First, frame.Last));
        Assert.Equal(162, _sent[38].First);
    }

    [Fact]
    public void A_cue_that_raises_the_fader_does_not_flash_the_old_look()
    {
        Patch($"'pixels': 1, {Fader}");
        Move(0);
        Look(255, 1);
        Run(1000);
        Move(255);
        Run(2);
        Look(10, 1);
        Run(100);
        Assert.Equal([0, 10], _sent.Select(frame => frame.First));
    }

    [Fact]
    public void In_a_universe_of_its_pixels_it_is_part_of_their_frame()
    {
        Patch($"{TwoUniverses}, 'dimmer': {{ 'universe': 1, 'channel': 4 }}");
        Send(1, [200, 200, 200, 51]);
        Look(200, 2);
        Run(1000);
        Send(1, [100, 100, 100, 255]);
        Run(9);
        Look(100, 2);
        Run(100);
        Assert.Equal([(0, 40, 40), (1009, 100, 100)], _sent);
        Assert.Single(_relay.Receiver.Groups);
    }

    [Fact]
    public void A_sync_changes_the_fader_and_the_look_together()
    {
        Patch($"'pixels': 1, {Fader}");
        foreach (var (look, fader) in new[] { (0, 0), (200, 51), (100, 255) })
        {
            Look(look, 1);
            Move(fader);
            Run(500);
            _relay.Receiver.Receive(Transport.ArtNet, ArtSync(), Desk, _now);
            Run(500);
        }

        Assert.Equal([(1500, 40, 40), (2500, 100, 100)], _sent.Where(frame => frame.First > 0));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Outputs_and_devices_share_a_universe_of_faders_even_with_pixels_in_it(bool aligned)
    {
        PatchWith(
            $"'alignLatch': {(aligned ? "true" : "false")}",
            $"'pixels': 1, 'device': 'gpio4', {Fader}",
            "'pixels': 1, 'device': 'gpio5', 'dimmer': { 'universe': 9 }",
            $"'pixels': 1, {Fader}",
            "'pixels': 1",
            "'segments': [{ 'pixels': 1, 'universe': 9, 'channel': 4 }]"
        );
        Look(255, 1);
        Run(1000);
        Send(9, [10, 0, 30, 40, 0, 0]);
        Run(1000);
        Assert.Equal([30, 10, 30, 255, 40], Levels);
        Assert.Equal(4, _chooser.Outputs.Count(output => output.Chooser.Console.LastHeard == TimeSpan.Zero));
    }

    [Fact]
    public void An_edit_keeps_the_level_from_its_first_frame_even_when_the_universe_changes_groups()
    {
        Patch($"'pixels': 1, {Fader}");
        Move(51);
        Look(200, 1);
        Run(1000);
        Patch($"'pixels': 2, {Fader}");
        Patch($"'segments': [{{ 'universe': 1, 'pixels': 1 }}, {{ 'universe': 9, 'channel': 7, 'pixels': 1 }}], {Fader}");
        Patch("'pixels': 1");
        Assert.Equal([40, 40, 40, 200], _sent.Select(frame => frame.First));
    }

    [Fact]
    public void A_test_pattern_shows_with_the_fader_down()
    {
        Patch($"'pixels': 1, {Fader}");
        Move(0);
        Look(200, 1);
        Run(100);
        _chooser.Outputs[0].Chooser.Test.Start(new TestPattern(PatternKind.Solid, new Rgbw(90, 90, 90), 1, _now + TimeSpan.FromSeconds(1)));
        _chooser.ChooseSoon();
        Run(2000);
        Assert.Equal([0, 90, 0], _sent.Select(frame => frame.First));
    }

    [Fact]
    public void A_backup_that_stands_by_does_not_drop_it()
    {
        Patch($"'pixels': 1, {Fader}");
        Look(255, 1);
        var backup = new Origin(HostAddress.FromV4(0x7F000002));
        _relay.Receiver.Receive(Transport.Sacn, SacnData(9, [0, 0, 80], cid: 1, priority: 150), Desk, _now);
        _relay.Receiver.Receive(Transport.Sacn, SacnData(9, [0, 0, 20], cid: 2, priority: 100), backup, _now);
        Run(100);
        Assert.Equal([80], Levels);
        Assert.Equal(3, _relay.Receiver.Universes[1].Plan.UsedSlots);
    }

    [Fact]
    public void Consoles_are_told_of_its_universe()
    {
        Patch($"'pixels': 1, {Fader}");
        Assert.Equal([1, 9], _relay.Receiver.Node.Pages.Select(page => (int)Assert.Single(page).Plan.Universe.Number));
    }

    private static Origin Desk => new(HostAddress.FromV4(0x7F000001));

    private static string Addressed(string output) => output.Contains("'segments'") ? output : $"{output}, 'universe': 1";

    private void Patch(params string[] outputs) => PatchWith("", outputs);

    private void PatchWith(string top, params string[] outputs)
    {
        var (plan, isEdit) = (PlanOf(ConfigOf(top, [.. outputs.Select(Addressed)])), _devices.Length > 0);
        _devices = Paper.Engines(plan);
        _relay.Switch(Routes.For(plan, _devices, _chooser, _now), _now);
        Run(0);
        _sent.RemoveAll(_ => !isEdit);
    }

    private void Send(int universe, byte[] levels) => _relay.Receiver.Receive(Transport.ArtNet, ArtDmx(universe, levels), Desk, _now);

    private void Look(int level, int universe) => Send(universe, Fill(level, 6));

    private void Move(int level, bool when = true)
    {
        if (when)
        {
            Send(9, [1, 1, (byte)level, 1]);
        }
    }

    /// <summary>Lets time pass, and wakes the receiver and each device only when they have asked. What is due at the end waits.</summary>
    private void Run(double milliseconds)
    {
        var end = _now + TimeSpan.FromMilliseconds(milliseconds);
        do
        {
            _relay.Receiver.Advance(_now);
            _chooser.Advance(_now);
            foreach (var device in _devices.Where(device => _now >= device.DueAt))
            {
                var isNews = device.HasNews(_now);
                device.Take(_now);
                if (isNews && device == _devices[0])
                {
                    _sent.Add((_now.TotalMilliseconds, Output.Pixels[0], Output.Pixels[^1]));
                }
            }

            _now = _devices
                .Select(device => device.DueAt)
                .Append(_relay.Receiver.NextDeadline)
                .Append(_chooser.NextDeadline)
                .Append(end)
                .Min();
        } while (_now < end);
    }
}
