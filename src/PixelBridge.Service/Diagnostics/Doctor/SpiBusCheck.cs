using PixelBridge.Output;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Spi;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Checks whether each SPI bus in the config can carry its output on this model of board.</summary>
internal static class SpiBusCheck
{
    private const string DmaTopic = "DMA";
    private const int SerialConsoleGpio = 14;

    public static IEnumerable<Finding> Of(IReadOnlyList<SpiPlan> buses, Board board)
    {
        foreach (var (index, bus) in buses.Index())
        {
            if (FaultOf(bus, buses.Take(index), board) is { } fault)
            {
                // Of these faults, the device itself meets only a frame that is too long.
                var isMetByDevice = fault == SpiFaults.TooLongForController(bus.Format);
                yield return Finding.ForOutputFault("bus", bus.Settings.Name, fault) with
                {
                    IsLoggedElsewhere = isMetByDevice,
                };
            }
            else if (bus.Format is SingleWireFormat)
            {
                yield return OfDma(bus, board).About(bus.Outputs);
            }
        }
    }

    /// <summary>Finds a fault that no setting of the board can cure, so that the config must change.</summary>
    private static Trouble? FaultOf(SpiPlan bus, IEnumerable<SpiPlan> earlierBuses, Board board)
    {
        var address = bus.Address;
        var header = board.Header(address.Bus);
        if (header is null && board.Family != BoardFamily.Unknown)
        {
            return new Trouble($"{address} is not on the header.", board.HowToEnable(address.Bus, address.ChipSelect));
        }

        if (header is { CarriesSingleWire: false } && bus.Format is SingleWireFormat)
        {
            return new Trouble(
                $"Bus {address.Bus} of this board pauses in the middle of pulses, so it cannot carry a single-wire signal.",
                "Use /dev/spidev0.0 (header pin 19), and keep this bus for chips with a clock wire."
            );
        }

        if (header is not null && earlierBuses.FirstOrDefault(other => board.Header(other.Address.Bus)?.Gpio == header.Gpio) is { } rival)
        {
            return new Trouble(
                $"Its bus has the same data pin (header pin {header.Pin}) as that of \"{rival.Settings.Name}\".",
                "Use another bus for one of them."
            );
        }

        return SpiFaults.TooLongForController(bus.Format);
    }

    private static Finding OfDma(SpiPlan bus, Board board)
    {
        var name = bus.Settings.Name;
        var number = bus.Address.Bus;
        if (bus.Format.Bus.HasDma is not { } hasDma)
        {
            return new Finding(Severity.Unknown, DmaTopic, $"\"{name}\": it is not known whether bus {number} has DMA.");
        }

        var header = board.Header(number);
        var consoleNote =
            header?.Gpio == SerialConsoleGpio
                ? " Its pin is also the serial console's, which must be off (raspi-config, Interface Options)."
                : "";
        if (hasDma)
        {
            return new Finding(Severity.Ok, DmaTopic, $"\"{name}\": bus {number} has DMA.{consoleNote}");
        }

        var cure =
            header?.HasDma == true
                ? "Its DMA channels are taken. Turn off a bus, I2S audio or PIO overlay that you do not need, and reboot."
                : "For a show, use bus 0 (header pin 19), or a Pi 5, which has DMA on several buses.";
        return new Finding(
            Severity.Warning,
            DmaTopic,
            $"\"{name}\" may flicker when the box is busy, because bus {number} has no DMA.{consoleNote}",
            cure
        );
    }
}
