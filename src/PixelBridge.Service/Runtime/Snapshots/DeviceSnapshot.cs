using PixelBridge.Output;
using PixelBridge.Output.Planning;
using PixelBridge.Service.Runtime.Devices;

namespace PixelBridge.Service.Runtime.Snapshots;

/// <summary>One device at one moment.</summary>
/// <param name="Fault">Why it is failing, if it is.</param>
/// <param name="LastFault">Its last fault, even if that has passed.</param>
/// <param name="Warning">Something that is wrong with it, although frames go out.</param>
internal sealed record DeviceSnapshot(DevicePlan Plan, Trouble? Fault, Trouble? LastFault, Trouble? Warning, long Faults, long Underruns)
{
    public static DeviceSnapshot Of(LiveDevice device)
    {
        var driver = device.Driver;
        return new DeviceSnapshot(device.Engine.Plan, driver.Fault, driver.LastFault, driver.Warning, driver.Faults, driver.Underruns);
    }
}
