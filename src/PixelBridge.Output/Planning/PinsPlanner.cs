using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Dpi;
using PixelBridge.Output.Pins;
using PixelBridge.Output.Pio;

namespace PixelBridge.Output.Planning;

/// <summary>Fits all the outputs on the header's pins into one transfer. If some do not fit, it says why, with figures.</summary>
internal static class PinsPlanner
{
    private const string CannotInvert =
        "\"invert\" cannot work on this board's pins: DPI drops them low after every line, and each drop would be a false pulse. "
        + "Remove \"invert\" and use an inverting buffer such as a 74HCT14.";

    /// <param name="strings">Outputs with single-wire chips, each on a pin of its own.</param>
    /// <param name="refuse">Is called with the reason for every output that does not fit.</param>
    /// <returns>The plan, or null if any output was refused.</returns>
    public static PinsPlan? Plan(IReadOnlyList<OutputSettings> strings, Board board, Action<OutputSettings, string> refuse)
    {
        var anyRefused = false;
        var outputs = strings.Select(settings => new OutputPlan(settings)).ToArray();
        var format = FindFormat(outputs, board);
        if (format is null)
        {
            RefuseUnsuitableTimings(outputs, board, Refuse);
        }
        else
        {
            RefuseTooLongStrings(outputs, format, Refuse);
        }

        foreach (var settings in strings.Where(settings => settings.Invert && board.UsesDpi))
        {
            Refuse(settings, CannotInvert);
        }

        if (format is null || anyRefused)
        {
            return null;
        }

        return (PinsPlan)new PinsPlan(outputs, format).WithRefreshRates();

        void Refuse(OutputSettings output, string reason)
        {
            anyRefused = true;
            refuse(output, reason);
        }
    }

    /// <returns>A format whose pulses suit all these outputs' chips, or null if the board can make none.</returns>
    private static PinFormat? FindFormat(IEnumerable<OutputPlan> outputs, Board board)
    {
        var lanes = outputs.Select(LaneOf).ToArray();
        var timings = lanes.Select(lane => lane.Timing);
        if (board.UsesDpi)
        {
            return DpiPlanner.Plan(timings, board.Family) is { } pulsesByChip ? new DpiFormat(lanes, pulsesByChip, board.Family) : null;
        }

        return PioPlanner.Plan(timings) is { } sharedPulses ? new PioFormat(lanes, sharedPulses) : null;
    }

    private static Lane LaneOf(OutputPlan output)
    {
        var settings = output.Settings;
        var chip = (SingleWireChip)settings.Chip;
        var pin = (GpioPin)settings.Device;
        var preamble = chip.PreambleFor(settings.DriveMilliamps);
        return new Lane(pin.Gpio, chip.TimingAt(settings.Speed)!, preamble, output.PixelBytes, settings.Invert);
    }

    /// <summary>
    /// Refuses each output that no timing suits, either by itself or together with the outputs that were accepted before it.
    /// </summary>
    private static void RefuseUnsuitableTimings(OutputPlan[] outputs, Board board, Action<OutputSettings, string> refuse)
    {
        List<OutputPlan> accepted = [];
        foreach (var output in outputs)
        {
            if (FindFormat([.. accepted, output], board) is not null)
            {
                accepted.Add(output);
            }
            else if (FindFormat([output], board) is null)
            {
                refuse(output.Settings, ExplainImpossibleTiming(output, board));
            }
            else
            {
                refuse(output.Settings, ExplainConflict(output, accepted, board));
            }
        }
    }

    private static string ExplainImpossibleTiming(OutputPlan output, Board board)
    {
        var dpiSteps = string.Join(" or ", DpiPlanner.Clocks(board.Family).Select(clock => $"{clock.Ns(1):0}"));
        var steps = board.UsesDpi ? $"DPI's steps of {dpiSteps} ns" : $"PIO's {PioInstruction.MostCycles} steps for each part of a bit";
        return $"{DescribeTiming(output)}, and {steps} cannot make that. Check the windows against the datasheet, or use an SPI bus.";
    }

    private static string ExplainConflict(OutputPlan output, List<OutputPlan> accepted, Board board)
    {
        // If one accepted output is enough to cause the conflict, only that one is named. Otherwise one output of each timing is named.
        var soleRival = accepted.Find(other => FindFormat([other, output], board) is null);
        var rivals = soleRival is null ? accepted.DistinctBy(other => LaneOf(other).Timing) : [soleRival];
        var rivalTimings = rivals.Select(other => $"on \"{other.Settings.Name}\", {DescribeTiming(other)}");
        var elsewhere = board.UsesDpi ? "another Pi" : "an SPI bus or another Pi";
        return $"No timing suits all the chips on the pins: {DescribeTiming(output)}, but {string.Join(", and ", rivalTimings)}. "
            + $"Put one kind on {elsewhere}.";
    }

    private static string DescribeTiming(OutputPlan output)
    {
        var timing = LaneOf(output).Timing;
        var speed = output.Settings.Speed == Speed.Low ? " at low speed" : "";
        return $"{output.Settings.Chip.Name}{speed} needs a high of {timing.T0H} ns for a 0 and "
            + $"{timing.T1H} ns for a 1 in a bit of {timing.ShortestBitNs} ns or more";
    }

    private static void RefuseTooLongStrings(OutputPlan[] outputs, PinFormat format, Action<OutputSettings, string> refuse)
    {
        foreach (var output in outputs)
        {
            var bits = 8 * LaneOf(output).Bytes;
            if (bits <= format.MostBits)
            {
                continue;
            }

            var settings = output.Settings;
            var pixels = settings.Segments.Sum(segment => segment.NullPixels + segment.Pixels) + settings.ExtraTestPixels;
            var pixelsThatFit = (long)pixels * format.MostBits / bits;
            refuse(
                settings,
                $"This string has {pixels} pixels, and {format.Route} can send about {pixelsThatFit} "
                    + "on one pin of this board. Spread them over more pins."
            );
        }
    }
}
