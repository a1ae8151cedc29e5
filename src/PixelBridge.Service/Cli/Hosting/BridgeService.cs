using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Health;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Remote.Web;
using PixelBridge.Service.Runtime;

namespace PixelBridge.Service.Cli.Hosting;

/// <summary>
/// Gives each config that the keeper accepts to the bridge, the web server and the health monitor. It also stops the bridge.
/// </summary>
internal sealed class BridgeService(
    Bridge bridge,
    ConfigKeeper config,
    WebServer web,
    HealthMonitor health,
    FailureGuard guard,
    ILogger logger
) : IHostedService, IPlanRunner, IDisposable
{
    public Task StartAsync(CancellationToken cancellationToken)
    {
        config.Start(this, guard, logger);
        FollowPlan(bridge.Plan);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        Dispose();
        return Task.CompletedTask;
    }

    public IPreparedPlan Prepare(BridgePlan plan) => new PreparedPlan(bridge.Prepare(plan), afterCommit: () => FollowPlan(plan));

    public void Dispose() => bridge.Dispose();

    private void FollowPlan(BridgePlan plan)
    {
        web.FollowConfig(plan.Config);
        health.NoteNewPlan();
    }

    private sealed class PreparedPlan(IPreparedPlan inBridge, Action afterCommit) : IPreparedPlan
    {
        public void Commit()
        {
            inBridge.Commit();
            afterCommit();
        }

        public void Dispose() => inBridge.Dispose();
    }
}
