using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Runtime;

namespace PixelBridge.Service.Remote.Web;

/// <summary>What requests are answered from.</summary>
internal sealed record WebContext(Bridge Bridge, ConfigKeeper Config, AccessToken Token, Verdict Verdict, FailureGuard Guard, ILogger Logger);
