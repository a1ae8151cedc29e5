using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Health;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Runtime.Control;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Remote.Web;

/// <summary>What the routes work with. They act through the control service or the config keeper, and read through the other two.</summary>
internal sealed record WebContext(
    ControlService Control,
    ConfigKeeper Config,
    IBridgeReader Bridge,
    HealthMonitor Health,
    AccessToken Token,
    FailureGuard Guard,
    ILogger Logger
);
