using PixelBridge.Output.Driving;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Config;
using PixelBridge.Service.Runtime.Choosing;

namespace PixelBridge.Service.Runtime.Routing;

/// <summary>The ways from packets and shows to the devices of one plan. They are all worked out before the plan is swapped in.</summary>
internal sealed record Routes(SourceRules Rules, DeviceEngine[] Devices, OutputAssignment[] Outputs, DeviceGroup[] Groups)
{
    /// <param name="devices">There is one for each device of the plan.</param>
    public static Routes For(BridgePlan plan, DeviceEngine[] devices, BoxChooser chooser, TimeSpan now)
    {
        var outputs = chooser.Prepare(plan, devices, now);
        return new Routes(plan.Config.Rules, devices, outputs, DeviceGroup.For(plan, devices, outputs));
    }
}
