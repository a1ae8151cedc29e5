using PixelBridge.Output.Boards;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Runtime.Supervision;

namespace PixelBridge.Service.Cli.Hosting;

/// <summary>What the service is built from. The run command gives it the real machine, and a test gives it stand-ins.</summary>
internal sealed record ServiceSetup(ConfigKeeper Config, StateFolder State, SystemFiles Files, ILogger Logger)
{
    /// <summary>Opens the outputs' devices.</summary>
    public Func<DevicePlan, IPixelPort> Open { get; init; } = new PixelPorts(Files, Config.Loader.Board).Open;

    /// <summary>It is null when systemd is not listening.</summary>
    public Heartbeat? Heartbeat { get; init; }
}
