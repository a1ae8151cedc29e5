namespace PixelBridge.Output.Planning;

/// <summary>
/// Divides each shared power supply among the devices whose outputs use it. Devices do not change their pictures at the same instant,
/// so a device that lent its current to another could not be sure to have it back in time. Each device therefore gets a fixed share,
/// in proportion to what its strings could draw.
/// </summary>
internal static class SupplyShares
{
    /// <summary>
    /// Every string counts for at least this much, so that shares are defined even if all strings are said to draw nothing.
    /// </summary>
    private const double LeastDemandMilliamps = 1;

    /// <returns>The same devices, each with its <see cref="DevicePlan.Supplies"/> filled in.</returns>
    public static DevicePlan[] AssignTo(IReadOnlyList<DevicePlan> devices) =>
        [.. devices.Select(device => device with { Supplies = new(SharesOf(device, devices)) })];

    private static IEnumerable<Supply> SharesOf(DevicePlan device, IReadOnlyList<DevicePlan> allDevices)
    {
        var supplies = device.Outputs.Select(output => output.Settings.Supply).OfType<Supply>().Distinct();
        foreach (var supply in supplies)
        {
            var totalDemand = allDevices.Sum(each => DemandOf(each, supply));
            yield return supply with
            {
                MaxMilliamps = supply.MaxMilliamps * DemandOf(device, supply) / totalDemand,
            };
        }
    }

    private static double DemandOf(DevicePlan device, Supply supply) =>
        device.Outputs.Where(output => output.Settings.Supply == supply).Sum(DemandOf);

    /// <summary>The most that an output could draw: all its LEDs at full, or its own limit if that is less.</summary>
    private static double DemandOf(OutputPlan output)
    {
        var ownLimit = output.Settings.Color.MaxMilliamps ?? double.MaxValue;
        return Math.Clamp(output.Meter.MilliampsOfAllLeds, LeastDemandMilliamps, ownLimit);
    }
}
