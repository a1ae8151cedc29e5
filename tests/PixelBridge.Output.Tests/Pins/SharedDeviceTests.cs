using CsCheck;
using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Pins;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using static PixelBridge.Output.Tests.Header;

namespace PixelBridge.Output.Tests;

/// <summary>Several outputs on one device, with a port that writes down each lane's bytes.</summary>
public sealed class SharedDeviceTests : IPinPort
{
    private readonly FakeTimeProvider _time = new();
    private readonly MonotonicClock _clock;
    private readonly DeviceDriver _driver;
    private readonly List<string> _sent = [];
    private PinFormat? _format;
    private bool _listening = true;
    private int _underruns;
    private int _opened;

    public SharedDeviceTests()
    {
        _clock = new MonotonicClock(_time);
        _driver = new DeviceDriver(
            plan =>
            {
                (_format, _opened) = (((PinsPlan)plan).Format, _opened + 1);
                return this;
            },
            _clock
        );
    }

    public bool Underran { get; private set; }

    [Fact]
    public void One_release_is_one_picture_and_one_wake_and_leaves_the_unstaged_alone()
    {
        var wakes = 0;
        var device = Plan(On(4), On(5), On(6))[0].Engine(new DeviceLink(() => wakes++));
        device.ShowStaged(default);
        Stage(device, (0, 1), (2, 3));
        Assert.Equal(1, wakes);
        Assert.Equal(
            [(1, 1), (0, 0), (1, 3)],
            device
                .Outputs.Select(output => (output.Counters.FramesIn, output.Sent[0]))
                .Select(pair => ((int)pair.FramesIn, (int)pair.Item2))
        );
    }

    [Fact]
    public void Each_string_has_its_own_loss_pattern_and_stop()
    {
        var device = Start(On(4), On(5), On(6) with { OnStop = StopAction.Hold });
        Stage(device, (0, 1), (1, 2), (2, 3));
        Run(50);
        Paint(1, new TestPattern(PatternKind.Solid, new Rgbw(9, 9, 9), 1, Ms(200)));
        Paint(0, SolidColor.Black);
        Paint(1, null);
        _driver.End(output => output.Settings.OnStop == StopAction.Black);
        Assert.Null(_driver.Step());
        Assert.Equal(
            ["010101 020202 030303", "010101 090909 030303", "000000 090909 030303", "000000 020202 030303", "000000 000000 030303"],
            _sent
        );

        void Paint(int output, IPainter? painter)
        {
            device.Outputs[output].StagePainter(painter);
            device.ShowStaged(_clock.Now);
            Run(50);
        }
    }

    [Fact]
    public void An_edit_keeps_the_port_and_the_other_strings_and_puts_out_what_it_leaves_behind()
    {
        var before = Start(On(4), On(5, pixels: 2), On(6));
        Stage(before, (0, 1), (1, 2), (2, 3));
        Run(10);
        var plan = Plan(On(4), On(5))[0];
        var after = new DeviceEngine(plan, [before.Outputs[0], new(plan.Outputs[1], new())], _driver.Link);

        // Until the new engine takes over, the old one goes on showing the output that they share.
        Stage(after, (0, 7), (1, 8));
        Run(10);
        _driver.Assign(new Assignment(after));
        Run(10);
        Assert.Equal(["010101 020202020202 030303", "070707 020202020202 030303", "070707 020202000000 000000", "070707 080808"], _sent);
        Assert.Equal(1, _opened);
    }

    [Fact]
    public void A_frame_that_underran_is_counted_and_sent_again_until_it_is_whole()
    {
        var device = Start(On(4), On(5));
        Stage(device, (0, 1), (1, 2));
        _underruns = 3;
        Run(10);
        Assert.Equal(Enumerable.Repeat("010101 020202", 4), _sent);
        Assert.All(device.Outputs, output => Assert.Equal((3, 0), (output.Counters.Underruns, output.Counters.Faults)));

        _underruns = 1;
        _driver.End(_ => true);
        _driver.Step();
        Assert.Equal(Enumerable.Repeat("000000 000000", 2), _sent[4..]);
    }

    [Fact]
    public void Strings_on_a_supply_are_dimmed_alike_and_only_when_together_they_draw_too_much()
    {
        // A TM1804 pixel draws 135 mA at full.
        var supply = new Supply("left", 135);
        var device = Start(On(4) with { Supply = supply }, On(5) with { Supply = supply }, On(6));
        foreach (var frame in new[] { new[] { (0, 255), (2, 255) }, [(1, 255)], [(0, 0)] })
        {
            Stage(device, frame);
            Run(10);
        }

        Assert.Equal(["FFFFFF 000000 FFFFFF", "7F7F7F 7F7F7F FFFFFF", "000000 FFFFFF FFFFFF"], _sent);
    }

    [Fact]
    public void No_picture_draws_more_than_its_supply_on_any_mix_of_devices() =>
        Gen.Select(Gen.Int[1, 3000], Gen.Byte.Array[512])
            .ForAll(
                50,
                test =>
                {
                    var supply = new Supply("left", test.Item1);
                    var emulated = On(6, "ws2812b", 30) with { Device = VirtualDevice.Instance };
                    OutputSettings[] strings = [On(4, "ucs8903", 20), On(5, pixels: 9), emulated];
                    var drawn = 0.0;
                    foreach (
                        var device in Plan([.. strings.Select(output => output with { Supply = supply })]).Select(plan => plan.Engine())
                    )
                    {
                        Array.ForEach(device.Outputs, output => output.StageFrame(test.Item2));
                        device.ShowStaged(default);
                        drawn += device.Outputs.Sum(output => PixelReadout.Milliamps(output.Plan, output.Sent));
                    }

                    Assert.InRange(drawn, (Math.Min(test.Item1, 1000) * 0.8) - 10, test.Item1 + 1e-9);
                }
            );

    [Fact]
    public void An_unknown_kind_of_device_is_an_error_and_is_never_emulated()
    {
        var settings = Settings() with { Device = new UnknownDevice() };
        Assert.Throws<NotSupportedException>(() => Plan(settings));
        Assert.Throws<NotSupportedException>(() => settings.Wire);
    }

    [Fact]
    public void A_frame_on_24_pins_costs_no_allocation()
    {
        var device = Start([
            .. Enumerable.Range(4, 24).Select(gpio => On(gpio, gpio == 4 ? "ucs8903" : "tm1804", gpio) with { Supply = new("left", 100) }),
        ]);
        var (levels, allocated) = (Ramp(512), 0L);
        _listening = false;
        for (var round = 0; round < 10; round++)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            foreach (var output in device.Outputs)
            {
                output.StageFrame(levels);
            }

            device.ShowStaged(default);
            _driver.Step();
            allocated += round < 3 ? 0 : GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal((0, 9), (allocated, device.Outputs[0].Counters.FramesOut));
    }

    bool IPinPort.TryLoad(PinFormat format) => (_format = format) is not null;

    void Ports.IPixelPort.Write(ReadOnlySpan<byte> frame)
    {
        Underran = _underruns-- > 0;
        if (_listening)
        {
            Note(frame.ToArray(), _format!);
        }
    }

    public void Dispose() => _format = null;

    private static DevicePlan[] Plan(params OutputSettings[] strings) =>
        DevicePlanner.Plan(strings, new Board(BoardFamily.Pi5, ""), null, (_, why) => Assert.Fail(why));

    private void Note(byte[] frame, PinFormat format) =>
        _sent.Add(
            string.Join(
                ' ',
                format.Lanes.Select(lane =>
                    Convert.ToHexString(
                        Bytes(format.Runs(lane, frame).Where(run => run.High).Select(run => run.Ticks == format.PulsesOf(lane).OneHigh))
                    )
                )
            )
        );

    private DeviceEngine Start(params OutputSettings[] strings)
    {
        var device = Plan(strings)[0].Engine(_driver.Link);
        _driver.Assign(new Assignment(device));
        return device;
    }

    private void Stage(DeviceEngine device, params (int Output, int Level)[] levels)
    {
        foreach (var (output, level) in levels)
        {
            device.Outputs[output].StageFrame(Fill(level, 512), _clock.Now);
        }

        device.ShowStaged(_clock.Now);
    }

    private void Run(int milliseconds)
    {
        for (var step = 0; step < milliseconds; step++)
        {
            _driver.Step();
            _time.Advance(Ms(1));
        }
    }

    private sealed record UnknownDevice : DeviceAddress;
}
