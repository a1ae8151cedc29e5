using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Waveforms;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>Works out the figures of every built-in chip, by planning a string of one pixel for it.</summary>
internal static class ChipTable
{
    /// <summary>Gives the figures for an SPI bus.</summary>
    public static IEnumerable<ChipRow> Rows(SpiBus bus)
    {
        foreach (var chip in ChipCatalog.All)
        {
            foreach (var speed in SpeedsOf(chip))
            {
                var settings = OnePixel(chip, speed, VirtualDevice.Instance);
                yield return Row(chip, speed, SpiPlanner.Plan(settings, bus, out _));
            }
        }
    }

    /// <summary>Gives the figures for the header's pins, which carry only single-wire chips.</summary>
    public static IEnumerable<ChipRow> PinRows(Board board)
    {
        foreach (var chip in ChipCatalog.All.OfType<SingleWireChip>())
        {
            foreach (var speed in SpeedsOf(chip))
            {
                var settings = OnePixel(chip, speed, new GpioPin(GpioPin.First));
                yield return Row(chip, speed, PinsPlanner.Plan([settings], board, (_, _) => { }));
            }
        }
    }

    private static Speed[] SpeedsOf(Chip chip) => chip is SingleWireChip { Low: not null } ? Enum.GetValues<Speed>() : [Speed.High];

    private static OutputSettings OnePixel(Chip chip, Speed speed, DeviceAddress address)
    {
        var segment = new Segment(1, new DdpAddress(1), InputFormat.Rgb, chip.Order);
        return new OutputSettings(chip.Name, address, chip, new([segment])) { Speed = speed };
    }

    /// <param name="device">The plan, or null if the device cannot drive this chip.</param>
    private static ChipRow Row(Chip chip, Speed speed, DevicePlan? device) =>
        new(
            Name: chip.Name,
            Speed: chip is ClockedChip ? null : Words.Kebab(speed),
            ClockHz: (chip as ClockedChip)?.DefaultClockHz,
            ColorOrder: $"{chip.Order}",
            BitsPerColor: chip.BitsPerColor,
            Fits: device is not null,
            Pulses: device is null ? null : PulsesOf(device),
            PixelsAt30Fps: device is null ? 0 : MostPixels(chip, device, framesPerSecond: 30),
            PixelsAt40Fps: device is null ? 0 : MostPixels(chip, device, framesPerSecond: 40),
            Milliamps: chip.UsualMilliamps ?? Chip.AssumedMilliamps,
            MilliampsAssumed: chip.UsualMilliamps is null,
            Source: chip.Source,
            SecondHand: chip.SecondHand
        );

    private static ChipPulses? PulsesOf(DevicePlan device)
    {
        if (SentPulses.Of(device.Outputs[0], device) is not { } sent)
        {
            return null;
        }

        return new ChipPulses(Round(sent.T0H), Round(sent.T1H), Round(sent.Period), Round(sent.HighMargin));

        static int Round(double ns) => (int)Math.Round(ns, MidpointRounding.AwayFromZero);
    }

    /// <summary>Finds the longest string that keeps up this frame rate, by a binary search on the number of chips.</summary>
    private static int MostPixels(Chip chip, DevicePlan device, int framesPerSecond)
    {
        var fastEnough = 0;
        var tooMany = (Limits.PixelsPerOutput / chip.PixelsPerChip) + 1;
        while (tooMany - fastEnough > 1)
        {
            var middle = (fastEnough + tooMany) / 2;
            var frameTime = device is PinsPlan pins ? PinFrameTime(pins, middle) : BusFrameTime((SpiPlan)device, middle);
            if (1 / frameTime.TotalSeconds >= framesPerSecond)
            {
                fastEnough = middle;
            }
            else
            {
                tooMany = middle;
            }
        }

        return fastEnough * chip.PixelsPerChip;
    }

    /// <summary>Gives the time that a frame would take if the bus's string had so many chips.</summary>
    private static TimeSpan BusFrameTime(SpiPlan bus, int chips)
    {
        var format = bus.Format;
        WireFormat longer = format is SingleWireFormat single
            ? new SingleWireFormat(single.Chip, single.Timing, single.Symbols, format.Bus, chips, invert: false, driveMilliamps: null)
            : new ClockedFormat(((ClockedFormat)format).Chip, format.Bus, format.RequestHz, chips, ClockedFormat.FullGlobalBrightness);
        return longer.Duration + longer.Rest;
    }

    /// <summary>Gives the time that a frame would take if the one string on the pins had so many chips.</summary>
    private static TimeSpan PinFrameTime(PinsPlan pins, int chips)
    {
        var lane = pins.Format.Lanes[0] with { PixelBytes = chips * pins.Outputs[0].Settings.Chip.BytesPerChip };
        return pins.Format.With([lane]).Duration;
    }
}
