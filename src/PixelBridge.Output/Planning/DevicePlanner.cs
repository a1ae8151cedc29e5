using PixelBridge.Output.Boards;

namespace PixelBridge.Output.Planning;

/// <summary>Shares a config's outputs out among a board's devices.</summary>
internal static class DevicePlanner
{
    /// <param name="files">This machine's files, or null when the plan is for a board that this machine is not.</param>
    /// <param name="refuse">Is called with the reason for every output that does not fit. The result must not be used after that.</param>
    public static DevicePlan[] Plan(
        IReadOnlyList<OutputSettings> outputs,
        Board board,
        SystemFiles? files,
        Action<OutputSettings, string> refuse
    )
    {
        if (board.UsesDpi)
        {
            RefuseBusesBesideDpi(outputs, refuse);
        }
        else
        {
            RefusePinsOfBuses(outputs, refuse);
        }

        var devices = new List<DevicePlan>();
        var onPins = new List<OutputSettings>();
        foreach (var output in outputs)
        {
            switch (output.Device)
            {
                case GpioPin:
                    onPins.Add(output);
                    break;
                case SpiAddress address:
                    AddBus(output, board.Bus(address.Bus, files?.HasDma(address.Bus)));
                    break;
                case VirtualDevice:
                    AddBus(output, SpiBus.Virtual);
                    break;
                default:
                    throw output.Device.UnknownKindError();
            }
        }

        if (onPins.Count > 0 && PinsPlanner.Plan(onPins, board, refuse) is { } pins)
        {
            devices.Add(pins);
        }

        return SupplyShares.AssignTo(devices);

        void AddBus(OutputSettings output, SpiBus bus)
        {
            if (SpiPlanner.Plan(output, bus, out var refusal) is { } plan)
            {
                devices.Add(plan);
            }
            else
            {
                refuse(output, refusal!);
            }
        }
    }

    private static void RefuseBusesBesideDpi(IReadOnlyList<OutputSettings> outputs, Action<OutputSettings, string> refuse)
    {
        var pins = outputs.Select(output => output.Device).OfType<GpioPin>().ToList();
        if (pins.Count == 0)
        {
            return;
        }

        foreach (var onBus in outputs.Where(output => output.Device is SpiAddress))
        {
            refuse(
                onBus,
                $"{onBus.Device} cannot work beside {string.Join(", ", pins)}: before the Pi 5, strings on the pins "
                    + "are driven through DPI, which takes the whole header. Put this string on a free pin too, or use a Pi 5."
            );
        }
    }

    /// <summary>PIO takes a pin without asking the kernel who has it, so nothing else would report that an SPI bus needs the pin.</summary>
    private static void RefusePinsOfBuses(IReadOnlyList<OutputSettings> outputs, Action<OutputSettings, string> refuse)
    {
        var pi5 = new Board(BoardFamily.Pi5, "");
        foreach (var output in outputs)
        {
            if (output.Device is not GpioPin pin)
            {
                continue;
            }

            foreach (var other in outputs)
            {
                if (other.Device is SpiAddress address && pi5.Header(address.Bus)?.UsualGpios is { } gpios && gpios.Contains(pin.Gpio))
                {
                    refuse(
                        output,
                        $"{pin} belongs to the SPI bus of output \"{other.Name}\", which takes GPIO {gpios.Min()} to {gpios.Max()}. "
                            + "Use another pin."
                    );
                }
            }
        }
    }
}
