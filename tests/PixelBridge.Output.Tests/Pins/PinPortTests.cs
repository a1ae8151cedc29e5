using System.ComponentModel;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Dpi;
using PixelBridge.Output.Pio;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;
using static PixelBridge.Output.Tests.Header;

namespace PixelBridge.Output.Tests;

public class PinPortTests
{
    private static readonly PinsPlan OnPi5 = PinsOf(BoardFamily.Pi5, On(4));
    private static readonly PinsPlan OnPi4 = PinsOf(BoardFamily.Pi4, On(4));

    [Fact]
    public void Pio_takes_on_an_edit_without_a_second_dma_set_up_or_a_touch_to_the_other_pins()
    {
        var (pio, resting) = (new FakePio(), On(9, "tm1829") with { Invert = true });
        using var port = Open(PinsOf(BoardFamily.Pi5, resting), pio);
        pio.Calls.Clear();
        Assert.True(PinsOf(BoardFamily.Pi5, On(9, "tm1829", 50) with { Invert = true }).TryTakeOver(port));
        Assert.Empty(pio.Calls);

        var wider = PinsOf(BoardFamily.Pi5, resting, On(10));
        Assert.True(wider.TryTakeOver(port));
        port.Write(wider.Frame([1, 2, 3], [4, 5, 6]));
        Assert.Equal((0, 1), (pio.Calls.Count(call => call == 3), pio.Calls.Count(call => call == 51)));
        Assert.Equal([(9, true), (10, false)], pio.Inverted.Select(pin => (pin.Key, pin.Value)));
        Assert.Equal([4, 5, 6], Read(RunsOf(10, pio.Pins), pio.Clock, wider.Format.Lanes[1].Timing));
    }

    [Fact]
    public void A_stall_is_reported_once()
    {
        var pio = new FakePio();
        using var port = Open(OnPi5, pio);
        pio.Stalled = true;
        port.Write(OnPi5.NewFrame());
        Assert.True(port.Underran);
        port.Write(OnPi5.NewFrame());
        Assert.False(port.Underran);
    }

    [Theory]
    [InlineData(20, 1, "no state machine")] // The firmware's EPERM is no matter of permission.
    [InlineData(3, 95, "too old")]
    [InlineData(11, 110, "firmware")]
    [InlineData(2, 110, "has not returned")]
    [InlineData(2, 5, "failed")]
    public void Each_pio_failure_has_its_cause_and_closes_the_device(int call, int errno, string cause)
    {
        var pio = new FakePio { Failure = (call, errno) };
        var error = Assert.Throws<DeviceException>(() =>
        {
            using var port = Open(OnPi5, pio);
            port.Write(OnPi5.NewFrame());
        });
        Assert.Contains(cause, error.Fault.Cause);
        Assert.False(pio.IsOpen);
    }

    [Theory]
    [InlineData(2, "rpi-eeprom-update")]
    [InlineData(13, "gpio")]
    public void A_pio_device_that_will_not_open_has_its_cure(int errno, string cure) =>
        Assert.Contains(
            cure,
            Assert
                .Throws<DeviceException>(() => PioPort.Open((PioFormat)OnPi5.Format, new("/nowhere"), _ => throw new Win32Exception(errno)))
                .Fault.Cure
        );

    [Fact]
    public void Dpi_keeps_its_mode_through_an_edit_that_fits_and_leaves_nothing_of_the_old_picture()
    {
        var (display, before, after) = (new FakeDisplay(), PinsOf(BoardFamily.Pi4, On(4, pixels: 99), On(5)), OnPi4);
        using var port = display.Open(before);
        for (var frame = 0; frame < 3; frame++)
        {
            port.Write(before.Frame(Fill(frame, 297), [1, 2, 3]));
        }

        Assert.True(after.TryTakeOver(port));
        for (byte frame = 0; frame < 3; frame++)
        {
            port.Write(after.Frame([7, 8, frame]));
            Assert.Equal([7, 8, frame], Read(RunsOf(4, display.Pins), after.Format.Clock, after.Format.Lanes[0].Timing));
            Assert.Empty(RunsOf(5, display.Pins));
        }

        Assert.Equal(1, display.ModeSets);
        Assert.False(PinsOf(BoardFamily.Pi4, On(4, pixels: 500)).TryTakeOver(port));
        Assert.False(PinsOf(BoardFamily.Pi4, On(4, speed: Speed.Low, pixels: 200)).TryTakeOver(port));
    }

    [Theory]
    [InlineData(0.01, null)]
    [InlineData(-0.25, "runs at 7.2 MHz and not at 9.6")]
    [InlineData(0.03, "runs at 9.89 MHz and not at 9.6")]
    public void Dpi_times_its_flips(double error, string? warning)
    {
        using var port = new FakeDisplay { ClockError = error }.Open(OnPi4);
        for (var frame = 0; frame < 12; frame++)
        {
            port.Write(OnPi4.NewFrame());
        }

        Assert.Equal(warning is null, port.Warning is null);
        Assert.Contains(warning ?? "", port.Warning?.Cause ?? "");
    }

    [Fact]
    public void Dpi_is_not_driven_while_the_console_has_a_mode_to_draw_in()
    {
        var display = new FakeDisplay { ListsMode = true };
        display.Root.Write("sys/class/graphics/fb1/name", "vc4drmfb\n");
        Assert.Equal((DpiFaults.ConsoleOnPins, 0), (FaultOf(display), display.ModeSets));

        using var port = new FakeDisplay { ListsMode = true }.Open(OnPi4);
        Assert.Equal(DpiFaults.ListsMode, port.Warning);
    }

    [Fact]
    public void Each_dpi_failure_has_its_cause_and_closes_the_card()
    {
        Assert.Equal(DpiFaults.Missing, FaultOf(new() { HasDpi = false }));
        Assert.Equal(DpiFaults.Desktop, FaultOf(new() { Failure = (Drm.SetMaster, 13) }));
        Assert.Equal(DpiFaults.Hung, FaultOf(new() { Hangs = true }));
        Assert.Contains("no memory", FaultOf(new() { Failure = (Drm.CreateDumb, 12) }).Cause);
        Assert.Contains("failed", FaultOf(new() { Failure = (Drm.PageFlip, 5) }).Cause);
    }

    private static PioPort Open(PinsPlan plan, FakePio pio) => PioPort.Open((PioFormat)plan.Format, new SystemFiles(), _ => pio);

    private static Trouble FaultOf(FakeDisplay display)
    {
        var error = Assert.Throws<DeviceException>(() =>
        {
            using var port = display.Open(OnPi4);
            port.Write(OnPi4.NewFrame());
        });
        Assert.False(display.IsOpen);
        return error.Fault;
    }
}
