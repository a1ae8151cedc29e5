using PixelBridge.Output.Driving;
using PixelBridge.Output.Rendering;

namespace PixelBridge.Output.Tests;

public class RenderingTests
{
    [Theory]
    [InlineData("tm1804", "RGB", new[] { 0, 1000, 2000 })]
    [InlineData("tm1814", "WRGB", new[] { 0, 300, 600, 900, 1200, 1500, 1800 })]
    public void An_output_starts_black_and_resends_as_often_as_its_chip_needs(string chip, string order, int[] times)
    {
        var stage = new Stage(Settings(chip, Strip(1, order: order)));
        stage.Run(2050);
        Assert.Equal(times, stage.Sent.Select(frame => (int)frame.Ms));
        Assert.All(stage.Levels, level => Assert.Equal(0, level));
    }

    [Fact]
    public void Frames_that_come_during_a_transfer_leave_it_whole_and_only_the_newest_follows()
    {
        var stage = new Stage(Settings(100));
        stage.Frame(1);
        stage.During = () =>
        {
            stage.During = () => { };
            Array.ForEach([2, 3, 4], stage.Frame);
        };
        stage.Run(100);
        Assert.Equal([Fill(1, 300), Fill(4, 300)], stage.Sent.Select(frame => frame.Pixels));
        Assert.Equal((4, 2), (stage.Engine.Counters.FramesIn, stage.Engine.Counters.FramesSkipped));
    }

    [Fact]
    public void MaxFps_spaces_frames_and_still_shows_the_last()
    {
        var stage = new Stage(Settings() with { MaxFps = 10 });
        for (var level = 1; level <= 25; level++)
        {
            stage.Frame(level);
            stage.Run(10);
        }

        stage.Run(100);
        Assert.Equal([0, 100, 200, 300], stage.Sent.Select(frame => (int)frame.Ms));
        Assert.Equal(25, stage.Levels[^1]);
    }

    [Fact]
    public void Interpolation_reaches_each_frame_one_interval_late()
    {
        var stage = new Stage(Settings() with { Interpolate = true });
        stage.Run(500);
        stage.Frame(0);
        stage.Run(40);
        stage.Frame(200);
        stage.Run(100);
        var blend = stage.Sent.Where(frame => frame.Ms >= 540).ToArray();
        Assert.InRange(blend.Length, 60, 90);
        Assert.All(blend, frame => Assert.InRange(frame.Pixels[0] - Math.Min(200, (frame.Ms - 540) * 5), -1, 1));
    }

    [Fact]
    public void Dithering_refreshes_only_while_a_level_is_between_steps()
    {
        var stage = new Stage(
            Settings(20) with
            {
                Color = new() { Dither = true, Brightness = 0.5 },
            }
        );
        stage.Frame(21);
        stage.Run(100);
        Assert.InRange(stage.Sent.Count, 100, 115);
        Assert.Equal([10, 11], stage.Levels.Distinct().Order());
        stage.Frame(20);
        stage.Sent.Clear();
        stage.Run(500);
        Assert.Equal([10], stage.Levels);
    }

    [Fact]
    public void Interpolation_lags_one_frame_even_with_no_spare_refreshes()
    {
        var stage = new Stage(Settings() with { Interpolate = true, MaxFps = 40 });
        foreach (var level in new[] { 0, 0, 200, 200, 200 })
        {
            stage.Frame(level);
            stage.Run(25);
        }

        Assert.Equal([0, 0, 0, 200, 200], stage.Levels);
    }

    [Fact]
    public void A_frame_costs_no_allocation_on_any_path()
    {
        var fancy = Settings("sk6812-rgbw", Strip(200, order: "GRBW") with { Zigzag = 8 }) with
        {
            Color = new()
            {
                Gamma = 2.2,
                Dither = true,
                MaxMilliamps = 500,
            },
            Interpolate = true,
        };
        foreach (var settings in new[] { Settings(200), Settings("apa102", Strip(200)) with { Color = new() { Gamma = 2 } }, fancy })
        {
            var (time, levels) = (new Microsoft.Extensions.Time.Testing.FakeTimeProvider(), Ramp(512));
            var clock = new MonotonicClock(time);
            var driver = new DeviceDriver(new PixelPorts(new("/nowhere"), Boards.Board.Unknown).Open, clock);
            var engine = settings.Plan().Engine(driver.Link);
            var (output, allocated) = (engine.Outputs[0], 0L);
            driver.Assign(new Assignment(engine));
            var (rainbow, fade) = (new TestPattern(PatternKind.Rainbow, default, 1, Ms(500)), new FadeOut(Ms(1000), Ms(2000)));
            for (var round = 0; round < 60; round++)
            {
                time.Advance(Ms(25));
                var before = GC.GetAllocatedBytesForCurrentThread();
                output.StagePainter(round < 20 ? rainbow : null);
                if (round < 40)
                {
                    output.StageFrame(levels, clock.Now);
                }
                else
                {
                    output.StagePainter(fade);
                }

                engine.ShowStaged(clock.Now);
                driver.Step();
                allocated += round < 3 ? 0 : GC.GetAllocatedBytesForCurrentThread() - before;
            }

            Assert.Equal(0, allocated);
            Assert.InRange(engine.Outputs[0].Counters.FramesOut, 38, 60);
        }
    }
}
