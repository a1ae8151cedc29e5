using PixelBridge.Output.Driving;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Tests;

public class DriverTests
{
    [Fact]
    public void A_ws2801_gets_its_500_us_to_latch()
    {
        var stage = new Stage(Settings("ws2801", Strip(1)));
        stage.During = () => stage.Frame(1);
        stage.Run(5);
        Assert.InRange(stage.Sent[1].Ms - stage.Sent[0].Ms - stage.Device.Plan.Duration.TotalMilliseconds, 0.5, 1);
    }

    [Fact]
    public void A_failing_device_is_reopened_at_least_every_second_and_resumes_with_the_newest_frame()
    {
        var (stage, tries) = (new Stage(Settings()), new List<double>());
        stage.During = () =>
        {
            tries.Add(stage.Clock.Now.TotalMilliseconds);
            throw new DeviceException(new("Broken.", "Mend it."));
        };
        for (var level = 1; level <= 100; level++)
        {
            stage.Frame(level);
            stage.Run(100);
        }

        Assert.Equal("Broken.", stage.Driver.Fault?.Cause);
        Assert.Equal((15, 15, 1000), (tries.Count, stage.Opened, tries.Zip(tries.Skip(1), (one, next) => next - one).Max()));
        stage.During = () => { };
        stage.Run(1000);
        Assert.Equal([100], stage.Levels);
        Assert.Null(stage.Driver.Fault);
    }

    [Fact]
    public void An_unexpected_exception_closes_the_port_and_is_a_fault_until_the_newest_frame_goes_out()
    {
        var stage = new Stage(Settings()) { During = () => throw new InvalidOperationException("Odd.") };
        stage.Frame(1);
        Assert.Throws<InvalidOperationException>(() => stage.Run(10));
        Assert.Contains("InvalidOperationException: Odd.", stage.Driver.Fault?.Cause);
        Assert.Equal((1, 1, 1), (stage.Closed, stage.Driver.Faults, stage.Engine.Counters.Faults));
        Assert.Equal(stage.Clock.Now + DeviceDriver.FirstRetry, stage.Driver.Step());

        stage.During = () => { };
        stage.Frame(2);
        stage.Run(100);
        Assert.Equal([2], stage.Levels);
        Assert.Equal((2, null), (stage.Opened, stage.Driver.Fault));
    }

    [Fact]
    public void An_unexpected_exception_in_the_last_frame_does_not_keep_the_driver_from_ending()
    {
        var stage = new Stage(Settings());
        stage.Frame(9);
        stage.Run(10);
        stage.During = () => throw new InvalidOperationException();
        stage.Driver.End(_ => true);
        Assert.Throws<InvalidOperationException>(() => stage.Driver.Step());
        Assert.Null(stage.Driver.Step());
        Assert.Equal((1, 1), (stage.Opened, stage.Closed));
    }

    [Fact]
    public void A_transfer_that_hangs_is_a_fault_until_it_returns_and_then_the_device_is_reopened()
    {
        var stage = new Stage(Settings());
        stage.During = () =>
        {
            stage.During = () => { };
            Assert.Null(stage.Driver.Fault);
            stage.Pass(1500);
            Assert.Contains("has not returned", stage.Driver.Fault?.Cause);
            stage.Frame(7);
        };
        stage.Run(1600);
        Assert.Equal((2, null), (stage.Opened, stage.Driver.Fault));
        Assert.Equal([0, 7], stage.Levels);
    }

    [Theory]
    [InlineData("tm1804", 3, "090909090909090909")]
    [InlineData("tm1804", 2, "090909090909")]
    [InlineData("tm1804", 1, "090909000000 090909")]
    [InlineData("ws2801", 2, "000000000000 090909090909")]
    [InlineData("tm1804", 500, "000000000000")] // Its frames do not fit the bus.
    public void An_edit_puts_out_just_the_pixels_that_it_would_leave_lit(string chip, int pixels, string frames)
    {
        var stage = new Stage(Settings(2)) { LongestFrame = 4096 };
        stage.Frame(9);
        stage.Run(10);
        stage.Assign(Settings(chip, Strip(pixels)));
        stage.Frame(9);
        stage.Run(500);
        Assert.Equal(frames, string.Join(' ', stage.Sent.Skip(1).Select(frame => Convert.ToHexString(frame.Pixels))));
        Assert.Equal(pixels == 500, stage.Driver.IsDown);
    }

    [Fact]
    public void A_faulty_output_does_not_slow_those_aligned_with_it()
    {
        var longer = new Stage(Settings(2000)) { Blocks = false, LongestFrame = 0 };
        var shorter = new Stage(Settings(10), longer) { Blocks = false };
        Align(longer, shorter);
        longer.Run(100, shorter);
        for (var level = 1; level <= 100; level++)
        {
            Array.ForEach([longer, shorter], stage => stage.Frame(level));
            longer.Run(10, shorter);
        }

        Assert.Equal(Enumerable.Range(0, 101), shorter.Levels);
    }

    [Theory]
    [InlineData(true, new[] { 9, 0 })]
    [InlineData(false, new[] { 9 })]
    public void Stopping_sends_black_unless_told_to_hold(bool black, int[] levels)
    {
        var stage = new Stage(Settings());
        stage.Frame(9);
        stage.Run(10);
        stage.Driver.End(_ => black);
        Assert.Null(stage.Driver.Step());
        Assert.Equal(levels, stage.Levels);
        Assert.False(stage.Driver.TryKeep());
    }

    [Theory]
    [InlineData(40)]
    [InlineData(11)] // Faster than the long string can go.
    public void Aligned_outputs_finish_the_same_frame_together(int intervalMs)
    {
        var longer = new Stage(Settings(850)) { Blocks = false };
        var shorter = new Stage(Settings(10), longer) { Blocks = false };
        Stage[] both = [longer, shorter];
        Align(both);
        for (var level = 1; level <= 12; level++)
        {
            Array.ForEach(both, stage => stage.Frame(level));
            longer.Run(intervalMs, shorter);
        }

        longer.Run(100, shorter);
        Assert.Equal(12, longer.Levels[^1]);
        Assert.Equal(Finishes(longer), Finishes(shorter));

        static IEnumerable<(double, int)> Finishes(Stage stage) =>
            stage.Sent.Select(frame => (Math.Round(frame.Ms + stage.Device.Plan.Duration.TotalMilliseconds, 2), (int)frame.Pixels[0]));
    }

    private static void Align(params Stage[] stages)
    {
        var latch = new LatchGroup([.. stages.Select(stage => new LatchedDevice(stage.Device.Plan.Duration, () => stage.Driver.IsDown))]);
        foreach (var (member, stage) in stages.Index())
        {
            stage.Driver.Assign(new Assignment(stage.Device, latch, member));
        }
    }
}
