using PixelBridge.Output.Rendering;
using PixelBridge.Service.Config;
using PixelBridge.Service.Runtime;

namespace PixelBridge.Service.Tests;

internal static class BridgeCalls
{
    /// <summary>Runs a plan without writing it to the config file.</summary>
    public static void Apply(this Bridge bridge, BridgePlan plan)
    {
        using var prepared = bridge.Prepare(plan);
        prepared.Commit();
    }

    public static TestPattern? TestOn(this Bridge bridge, int output) => bridge.Snapshot().Outputs[output].Choice.Test;
}
