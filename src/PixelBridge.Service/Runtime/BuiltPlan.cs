using PixelBridge.Service.Config;
using PixelBridge.Service.Runtime.Devices;
using PixelBridge.Service.Runtime.Routing;

namespace PixelBridge.Service.Runtime;

/// <summary>One plan, with the devices and the routes that have been built for it.</summary>
/// <param name="Plan">The plan as the config gives it. The devices may send longer frames, for a test past an output's end.</param>
internal sealed record BuiltPlan(BridgePlan Plan, LiveDevice[] Devices, Routes Routes)
{
    /// <summary>They are in the config's order, as the outputs of <see cref="Routes"/> are.</summary>
    public LiveOutput[] Outputs { get; } = InConfigOrder(Plan, Devices);

    private static LiveOutput[] InConfigOrder(BridgePlan plan, LiveDevice[] devices)
    {
        var byName = devices.SelectMany(device => device.Outputs).ToDictionary(output => output.Name);
        return [.. plan.Outputs.Select(output => byName[output.Settings.Name])];
    }
}
