using System.Text.Json.Nodes;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;

namespace PixelBridge.Service.Config.Forms;

/// <summary>What the page's forms are drawn from. It does not change while the service runs.</summary>
/// <param name="PinsExcludeBuses">Whether strings on the pins take the whole header, so that no SPI bus can be used beside them.</param>
/// <param name="SetupCommand">What to type on this box when a finding needs setup.</param>
internal sealed record FormReport(
    JsonObject Root,
    IReadOnlyList<DeviceChoice> Devices,
    bool PinsExcludeBuses,
    IReadOnlyList<string> ClockedChips,
    string SetupCommand
)
{
    public static FormReport Of(Board board, string configPath)
    {
        // An unknown board is offered bus 0, which is in the same place on every Pi and on the boards that copy its header.
        var buses = board.Buses.Count > 0 ? board.Buses : [new Board(BoardFamily.Pi5, "").Buses[0]];
        var pins = Enumerable.Range(GpioPin.First, GpioPin.Last - GpioPin.First + 1).Select(gpio => new GpioPin(gpio));
        return new FormReport(
            FormKeys.Describe(TopKeys.Root),
            [.. buses.Select(DeviceChoice.Of), .. pins.Select(DeviceChoice.Of)],
            board.UsesDpi,
            [.. ChipCatalog.All.OfType<ClockedChip>().Select(chip => chip.Name)],
            SetupCommandFor(Path.GetFullPath(configPath))
        );
    }

    private static string SetupCommandFor(string configPath)
    {
        if (configPath == Product.ConfigPath)
        {
            return "sudo pixelbridge setup && sudo reboot";
        }

        var escapedForShell = configPath.Replace("'", @"'\''");
        return $"sudo pixelbridge setup --config '{escapedForShell}' && sudo reboot";
    }
}

/// <summary>A device of this board, and where it comes out on the header.</summary>
/// <param name="ClockPin">The header pin of an SPI bus's clock. A GPIO has none.</param>
/// <param name="Gpios">All the GPIOs that the device takes, which no other device can then use.</param>
/// <param name="Steady">This is false if a busy system can make single-wire chips flicker on the device.</param>
internal sealed record DeviceChoice(
    string Device,
    string Label,
    int Pin,
    int? ClockPin,
    IReadOnlyList<int> Gpios,
    bool SingleWire,
    bool Steady
)
{
    public static DeviceChoice Of(HeaderBus bus) =>
        new(
            new SpiAddress(bus.Number, 0).ToString(),
            $"SPI {bus.Number}",
            bus.Pin,
            bus.ClockPin,
            bus.UsualGpios,
            bus.CarriesSingleWire,
            bus.HasDma
        );

    public static DeviceChoice Of(GpioPin pin) =>
        new(pin.ToString(), $"GPIO {pin.Gpio}", pin.HeaderPin, ClockPin: null, [pin.Gpio], SingleWire: true, Steady: true);
}
