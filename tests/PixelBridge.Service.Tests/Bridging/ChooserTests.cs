using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Ports;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Runtime.Choosing;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Tests;

/// <summary>What one output puts on the wire as its sources come and go. Its driver is stepped by hand, on a fake clock.</summary>
public sealed class ChooserTests : IPixelPort
{
    private readonly FakeTimeProvider _time = new();
    private readonly BoxChooser _chooser = Paper.Chooser();
    private readonly MonotonicClock _clock;
    private readonly DeviceDriver _driver;
    private readonly List<(double Ms, byte[] Pixels)> _sent = [];
    private DeviceEngine _device = null!;

    public ChooserTests()
    {
        _clock = new MonotonicClock(_time);
        _driver = new DeviceDriver(_ => this, _clock);
    }

    private OutputChooser Output => _chooser.Outputs[0].Chooser;

    private int[] Levels => [.. _sent.Select(frame => (int)frame.Pixels[0])];

    private OutputState State => Output.Snapshot(_clock.Now).ShownState;

    [Theory]
    [InlineData("hold", 200)]
    [InlineData("black", 0)]
    [InlineData("fade", 0)]
    [InlineData("color", 9)]
    public void Loss_acts_after_its_time_and_data_ends_it(string action, int level)
    {
        StartLossy(action);
        Run(2490);
        Assert.All(Levels, shown => Assert.Equal(200, shown));

        Run(action == "fade" ? 2030 : 20);
        Assert.Equal(level, Levels[^1]);

        Frame(200);
        Run(1);
        Assert.Equal(200, Levels[^1]);
    }

    [Fact]
    public void A_fade_falls_evenly()
    {
        StartLossy("fade");
        Run(5000);
        Assert.All(
            _sent.Where(frame => frame.Ms is > 2500 and < 4500),
            frame => Assert.InRange(frame.Pixels[0] - ((4500 - frame.Ms) / 10), -1, 1)
        );
        Assert.InRange(Levels.Distinct().Count(), 190, 201);
    }

    [Fact]
    public void Data_that_is_only_heard_delays_loss_but_does_not_bring_an_old_look_back()
    {
        StartLossy("black");
        Run(2000);
        Output.Console.NoteHeard(_clock.Now);
        Run(2000);
        Assert.Equal(200, Levels[^1]);

        Run(1000);
        Output.Console.NoteHeard(_clock.Now);
        _chooser.ChooseSoon();
        Run(2000);
        Assert.Equal(0, Levels[^1]);
        Assert.Equal(OutputState.Lost, State);
    }

    [Fact]
    public void A_test_pattern_overrides_the_console_and_hands_back_its_newest_frame_by_itself()
    {
        Start("");
        Output.Test.Start(new TestPattern(PatternKind.Solid, new Rgbw(16, 32, 48), 1, TimeSpan.FromMilliseconds(500)));
        Run(100);
        Frame(5);
        Run(500);
        Assert.Equal([(0, 16), (500, 5)], _sent.Select(frame => ((int)frame.Ms, (int)frame.Pixels[0])));
    }

    [Fact]
    public void Locate_blinks_and_ends()
    {
        Start("");
        Frame(5);
        Output.Locate.BlinkUntil(TimeSpan.FromMilliseconds(900));
        Run(1000);
        Assert.Equal([64, 0, 64, 0, 5], Levels);
    }

    [Fact]
    public void With_hold_the_state_follows_the_silence_and_the_look_stays()
    {
        Start(", 'onLoss': { 'afterSeconds': 1 }");
        Run(10_000);
        Assert.Equal(OutputState.Waiting, State);
        Frame(5);
        Run(4000);
        Assert.Equal(OutputState.Live, State);
        Run(1000);
        Assert.Equal((OutputState.Holding, 5), (State, Levels[^1]));

        // Packets that wait for a sync do not make the held look live again.
        Output.Console.NoteHeard(_clock.Now);
        Assert.Equal((OutputState.Holding, true), (State, Output.Snapshot(_clock.Now).IsConsoleAwaitingSync));
    }

    [Fact]
    public void Each_source_gives_way_to_the_next_in_order_and_the_status_names_the_one_on_the_pixels()
    {
        using var theatre = new Theatre("'pixels': 1, 'onLoss': { 'action': 'color', 'color': '#080000', 'afterSeconds': 1 }");
        theatre.Store("hand.fseq", FseqFile.Counting(1, from: 4));
        theatre.Store("master.fseq", FseqFile.Counting(1, from: 6));
        theatre.Store("idle.fseq", FseqFile.Counting(1, from: 7));
        theatre.Idle("idle.fseq");
        theatre.Players.MultiSync.Play(new Playlist(theatre.Folder, ["master.fseq"], PlayMode.Loop));
        theatre.Console(5);
        theatre.Play("hand.fseq", loop: true);
        theatre.Change(output => output.Locate.BlinkUntil(TimeSpan.MaxValue));
        theatre.Change(_ => theatre.Chooser.Sources.Blackout.IsOn = true);
        theatre.Change(output => output.Test.Start(new TestPattern(PatternKind.Solid, new Rgbw(1, 0, 0), 1, TimeSpan.MaxValue)));

        Shows(1, OutputState.Testing, PlayerRole.Hand, then: output => output.Test.End());
        Shows(0, OutputState.Blackout, PlayerRole.Hand, then: _ => theatre.Chooser.Sources.Blackout.IsOn = false);
        Shows(64, OutputState.Testing, PlayerRole.Hand, then: output => output.Locate.End());
        Shows(4, OutputState.Playing, PlayerRole.Hand, then: _ => theatre.Players.ByHand.Stop());
        Shows(5, OutputState.Live, null, then: _ => theatre.Run(1000));
        Shows(6, OutputState.Playing, PlayerRole.MultiSync, then: _ => theatre.Players.MultiSync.Stop());
        theatre.Run(1000);
        Shows(7, OutputState.Playing, PlayerRole.Idle, then: _ => theatre.Idle());
        Shows(8, OutputState.Lost, null, then: _ => { });

        void Shows(int level, OutputState state, PlayerRole? player, Action<OutputChooser> then)
        {
            var choice = theatre.Sources().Snapshot(theatre.Now);
            Assert.Equal((level, state, player), (theatre.Level, choice.ShownState, choice.Player));
            theatre.Change(then);
        }
    }

    [Fact]
    public void The_idle_list_plays_on_beneath_a_blackout()
    {
        using var theatre = new Theatre();
        theatre.Store("idle.fseq", FseqFile.Counting(100));
        theatre.Idle("idle.fseq");
        theatre.Change(_ => theatre.Chooser.Sources.Blackout.IsOn = true);
        theatre.Run(1000);
        theatre.Change(_ => theatre.Chooser.Sources.Blackout.IsOn = false);
        Assert.Equal([1, 0, 41], theatre.Levels);
    }

    void IPixelPort.Write(ReadOnlySpan<byte> frame)
    {
        _sent.Add((_clock.Now.TotalMilliseconds, [.. Output.Engine.Sent]));
        _time.Advance(_device.Plan.Duration);
    }

    public void Dispose() { }

    private void Start(string keys)
    {
        var plan = PlanOf(ConfigOf("", $"'pixels': 1{keys}"));
        var devices = Paper.Engines(plan, _driver.Link);
        _chooser.Switch(_chooser.Prepare(plan, devices, _clock.Now), devices);
        _device = devices[0];
        _driver.Assign(new Assignment(_device));
    }

    private void StartLossy(string action)
    {
        Start($", 'onLoss': {{ 'action': '{action}', 'afterSeconds': 2.5, 'color': '#090909' }}");
        Frame(200);
    }

    private void Frame(int level)
    {
        Output.Console.NoteHeard(_clock.Now);
        Output.Console.CopyLevels(Output.Engine.Plan.Map.Feeds[0], Fill(level, 512));
        _chooser.ChooseAfterFrame(Output, _clock.Now, _clock.Now);
        _device.ShowStaged(_clock.Now);
    }

    /// <summary>Wakes the chooser and the driver only when they ask, as their threads would.</summary>
    private void Run(double milliseconds)
    {
        var end = _clock.Now + TimeSpan.FromMilliseconds(milliseconds);
        for (var steps = 0; _clock.Now < end; steps++)
        {
            Assert.True(steps < 100_000, "The driver spins.");
            _chooser.Advance(_clock.Now);
            var next = new[] { _driver.Step() ?? end, _chooser.NextDeadline, end }.Min();
            _time.Advance(TimeSpan.FromTicks(Math.Max(0, next.Ticks - _clock.Now.Ticks)));
        }
    }
}
