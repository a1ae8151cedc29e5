using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Waveforms;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>The catalogue in figures, as planned for one bus, or for the pins.</summary>
internal static class ChipTable
{
    public static IEnumerable<ChipRow> Rows(SpiBus bus) =>
        Rows(ChipCatalog.All, VirtualDevice.Instance, settings => SpiPlanner.Plan(settings, bus, out _), BusFrameTime);

    public static IEnumerable<ChipRow> PinRows(Board board) =>
        Rows(
            ChipCatalog.All.OfType<SingleWireChip>(),
            new GpioPin(GpioPin.First),
            settings => PinsPlanner.Plan([settings], board, (_, _) => { }),
            PinFrameTime
        );

    /// <param name="frameTime">That of a device like this one, with so many chips.</param>
    private static IEnumerable<ChipRow> Rows(
        IEnumerable<Chip> chips,
        DeviceAddress address,
        Func<OutputSettings, DevicePlan?> plan,
        Func<DevicePlan, int, TimeSpan> frameTime
    ) =>
        from chip in chips
        from speed in chip is SingleWireChip { Low: not null } ? Enum.GetValues<Speed>() : [Speed.High]
        let segment = new Segment(1, new DdpAddress(1), InputFormat.Rgb, chip.Order)
        select Row(chip, speed, plan(new OutputSettings(chip.Name, address, chip, new([segment])) { Speed = speed }), frameTime);

    private static ChipRow Row(Chip chip, Speed speed, DevicePlan? device, Func<DevicePlan, int, TimeSpan> frameTime)
    {
        var sent = device is null ? null : SentPulses.Of(device.Outputs[0], device);
        return new ChipRow(
            chip.Name,
            chip is ClockedChip ? null : Words.Kebab(speed),
            (chip as ClockedChip)?.DefaultClockHz,
            $"{chip.Order}",
            chip.BitsPerColor,
            Fits: device is not null,
            sent is null ? null : new ChipPulses(Whole(sent.T0H), Whole(sent.T1H), Whole(sent.Period), Whole(sent.HighMargin)),
            MostPixels(30),
            MostPixels(40),
            chip.UsualMilliamps ?? Chip.AssumedMilliamps,
            MilliampsAssumed: chip.UsualMilliamps is null,
            chip.Source,
            chip.SecondHand
        );

        static int Whole(double ns) => (int)Math.Round(ns, MidpointRounding.AwayFromZero);

        int MostPixels(int framesPerSecond)
        {
            var (fits, tooMany) = (0, (Config.Limits.PixelsPerOutput / chip.PixelsPerChip) + 1);
            while (device is not null && tooMany - fits > 1)
            {
                var middle = (fits + tooMany) / 2;
                (fits, tooMany) = 1 / frameTime(device, middle).TotalSeconds >= framesPerSecond ? (middle, tooMany) : (fits, middle);
            }

            return fits * chip.PixelsPerChip;
        }
    }

    private static TimeSpan BusFrameTime(DevicePlan bus, int chips)
    {
        var format = ((SpiPlan)bus).Format;
        WireFormat longer = format is SingleWireFormat single
            ? new SingleWireFormat(single.Chip, single.Timing, single.Symbols, format.Bus, chips, invert: false, driveMilliamps: null)
            : new ClockedFormat(((ClockedFormat)format).Chip, format.Bus, format.RequestHz, chips, ClockedFormat.FullGlobalBrightness);
        return longer.Duration + longer.Rest;
    }

    private static TimeSpan PinFrameTime(DevicePlan device, int chips)
    {
        var pins = (PinsPlan)device;
        var lane = pins.Format.Lanes[0] with { PixelBytes = chips * pins.Outputs[0].Settings.Chip.BytesPerChip };
        return pins.Format.With([lane]).Duration;
    }
}
