using Microsoft.Extensions.Logging.Abstractions;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Runtime.Choosing;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Tests;

/// <summary>Parts for tests that have no thread, socket or device.</summary>
internal static class Paper
{
    /// <summary>A chooser whose players are never given a show.</summary>
    public static BoxChooser Chooser()
    {
        var clock = new MonotonicClock(TimeProvider.System);
        var guard = new FailureGuard(clock, NullLogger.Instance);
        var log = new ShowLog(_ => [], guard, clock, NullLogger.Instance);
        return new BoxChooser(
            new BoxSources(new ShowPlayers(role => new ShowPlayer(role, log, new DecoderThreads(guard), clock, () => { })))
        );
    }

    public static DeviceEngine[] Engines(BridgePlan plan, DeviceLink? link = null) =>
        [
            .. plan.Devices.Select(device => new DeviceEngine(
                device,
                device.Outputs.Select(output => new OutputEngine(output, new OutputCounters())),
                link ?? new DeviceLink(() => { })
            )),
        ];
}
