using PixelBridge.Output;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Spi;
using PixelBridge.Output.Waveforms;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Checks the board against the config by reading files. It sends nothing, so it is safe during a show.</summary>
internal static class BoardCheck
{
    public const string ConfigTopic = "config";

    public static IEnumerable<Finding> Of(BridgePlan plan, Board board, SystemFiles files)
    {
        var real = plan.Buses;
        Finding?[] findings =
        [
            board.Family != BoardFamily.Unknown
                ? new Finding(Severity.Ok, "board", $"{Words.Printable(board.Name)}.")
                : new Finding(
                    Severity.Unknown,
                    "board",
                    $"This is no Zero 2 W, Pi 3, Pi 4 or Pi 5 ({Words.Printable(board.Name)}). "
                        + "It is driven with symbols that survive a pause between bytes."
                ),
            .. OfModel(plan, board),
            .. real.Select(output => DeviceCheck.Of(output.Settings.Name, output.Address, board, files)),
            .. BusPinsCheck.Of(real, board, files),
            real.Count > 0
                ? BufferCheck
                    .Of(real.Max(output => output.Format.FrameBytes), board, files)
                    .About(
                        real.Where(bus => !SpiFaults.FitsBuffer(bus.Format.FrameBytes, files.SpiBufferSize ?? SpiFaults.DefaultBufferSize))
                            .Select(bus => bus.Output)
                    )
                : null,
            .. plan.Pins is { } pins
                ? OnPins(pins, real, board, files).Select(finding => finding.Outputs is [] ? finding.About(pins.Outputs) : finding)
                : [],
            real.Count > 0 || (plan.Pins is not null && !board.UsesDpi)
                ? DpiCheck
                    .Leftover(board, files)
                    ?.About(plan.Devices.Where(device => !device.IsVirtual).SelectMany(device => device.Outputs))
                : null,
            CoreClockCheck.Of(real, board, files)?.About(real.Where(bus => bus.Format is SingleWireFormat).Select(bus => bus.Output)),
            Receiving(ReceiveBuffer.NeededFor(plan), files),
        ];
        return findings.OfType<Finding>();
    }

    /// <summary>The part that needs only the board's model.</summary>
    public static IEnumerable<Finding> OnPaper(BridgePlan plan, Board board) =>
        OfModel(plan, board).Concat(BusPinsCheck.Of(plan.Buses, board, files: null));

    private static IEnumerable<Finding> OfModel(BridgePlan plan, Board board) =>
        plan.Warnings.Select(From).Concat(plan.Buses.Select(bus => Bus(bus, plan, board)?.About(bus.Outputs)).OfType<Finding>());

    private static Finding From(Problem warning) =>
        new(
            Severity.Warning,
            ConfigTopic,
            (warning.Output is null ? "" : $"\"{warning.Output}\": ") + warning.Details.Cause,
            warning.Details.Cure
        )
        {
            Figures = warning.Details.Figures,
            Outputs = warning.Output is null ? [] : [warning.Output],
            Place = new Place(warning.Line, warning.Path),
        };

    /// <summary>What no setting of the board can cure: the config must change.</summary>
    private static Trouble? Obstacle(SpiPlan output, BridgePlan plan, Board board)
    {
        var address = output.Address;
        var header = board.Header(address.Bus);
        var rival = plan
            .Buses.TakeWhile(other => !ReferenceEquals(other, output))
            .FirstOrDefault(other => header is not null && board.Header(other.Address.Bus)?.Gpio == header.Gpio);
        return header is null && board.Family != BoardFamily.Unknown
                ? new($"{address} is not on the header.", board.HowToEnable(address.Bus, address.ChipSelect))
            : header is { CarriesSingleWire: false } && output.Format is SingleWireFormat
                ? new(
                    $"Bus {address.Bus} of this board pauses in the middle of pulses, so it cannot carry a single-wire signal.",
                    "Use /dev/spidev0.0 (header pin 19), and keep this bus for chips with a clock wire."
                )
            : rival is not null
                ? new(
                    $"Its bus has the same data pin (header pin {header!.Pin}) as that of \"{rival.Settings.Name}\".",
                    "Use another bus for one of them."
                )
            : SpiFaults.TooLongForController(output.Format);
    }

    private static IEnumerable<Finding> OnPins(PinsPlan pins, IReadOnlyList<SpiPlan> buses, Board board, SystemFiles files) =>
        board.UsesDpi ? DpiCheck.Of(board, files)
        : board.Family == BoardFamily.Pi5 ? PioCheck.Of(pins, buses, board, files)
        : [new Finding(Severity.Fault, "device", PixelPorts.NoPins.Cause, PixelPorts.NoPins.Cure) { IsLoggedElsewhere = true }];

    private static Finding? Bus(SpiPlan output, BridgePlan plan, Board board)
    {
        var (number, name, format) = (output.Address.Bus, output.Settings.Name, output.Format);
        var header = board.Header(number);
        if (Obstacle(output, plan, board) is { } fault)
        {
            return Finding.ForOutputFault("bus", name, fault) with { IsLoggedElsewhere = fault == SpiFaults.TooLongForController(format) };
        }

        if (format is not SingleWireFormat)
        {
            return null;
        }

        var console =
            header?.Gpio == 14 ? " Its pin is also the serial console's, which must be off (raspi-config, Interface Options)." : "";
        return format.Bus.HasDma switch
        {
            true => new Finding(Severity.Ok, "DMA", $"\"{name}\": bus {number} has DMA.{console}"),
            false => new Finding(
                Severity.Warning,
                "DMA",
                $"\"{name}\" may flicker when the box is busy, because bus {number} has no DMA.{console}",
                header?.HasDma == true
                    ? "Its DMA channels are taken. Turn off a bus, I2S audio or PIO overlay that you do not need, and reboot."
                    : "For a show, use bus 0 (header pin 19), or a Pi 5, which has DMA on several buses."
            ),
            null => new Finding(Severity.Unknown, "DMA", $"\"{name}\": it is not known whether bus {number} has DMA."),
        };
    }

    private static Finding Receiving(int needed, SystemFiles files) =>
        files.ReadNumber("/proc/sys/net/core/rmem_max") switch
        {
            null => new Finding(
                Severity.Unknown,
                NetworkFindings.BufferTopic,
                $"net.core.rmem_max cannot be read. This patch needs {needed}."
            ),
            var most when most >= needed => new Finding(
                Severity.Ok,
                NetworkFindings.BufferTopic,
                $"net.core.rmem_max is {most}, and this patch needs {needed}."
            ),
            var most => NetworkFindings.SmallBuffer(most.Value, needed),
        };
}
