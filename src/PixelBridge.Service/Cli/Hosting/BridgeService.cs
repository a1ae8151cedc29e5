using PixelBridge.Output.Boards;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Linux;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Remote.Web;
using PixelBridge.Service.Runtime;

namespace PixelBridge.Service.Cli.Hosting;

/// <summary>The whole service: the bridge, and around it the config watcher, the supervisor and the web page.</summary>
internal sealed class BridgeService(ConfigKeeper config, StateFolder state, SystemFiles files, ILogger logger) : IHostedService, IDisposable
{
    private readonly Stack<IDisposable> _running = [];
    private Bridge? _bridge;
    private WebServer? _web;
    private ConfigWatcher? _watcher;

    public Heartbeat? Heartbeat { get; init; }

    /// <summary>Opens the outputs' devices; by default the real ones.</summary>
    public Func<DevicePlan, IPixelPort> Open { get; init; } = new PixelPorts(files, config.Loader.Board).Open;

    public Bridge Bridge => _bridge ?? throw new InvalidOperationException("The service has not started.");

    public WebServer Web => _web ?? throw new InvalidOperationException("The service has not started.");

    public Task StartAsync(CancellationToken cancellationToken)
    {
        logger.Starting(Product.Version, config.Loader.Board.Name);
        var clock = new MonotonicClock(TimeProvider.System);
        var guard = new FailureGuard(clock, logger);
        SmallFileDrafts.ClearInBackground(guard, config.Path, state);
        var bridge = _bridge = Keep(new Bridge(config.StartingPlan, config.Loader, Open, state.Shows, clock, guard, logger));
        var (verdict, findings) = (new Verdict(bridge, config.Loader.Board, files, state.Shows), new FindingLog(logger));
        var webContext = new WebContext(bridge, config, AccessToken.Ensure(state, logger), verdict, guard, logger);
        var web = _web = Keep(new WebServer(webContext, state, TimeProvider.System));
        verdict.WebTrouble = () => web.Trouble;
        config.Start(
            new PlanRunner(plan =>
            {
                bridge.Apply(plan);
                web.FollowConfig(plan.Config);
                Judge(applied: true);
            }),
            guard,
            logger
        );
        Judge(applied: true);
        web.FollowConfig(bridge.Plan.Config);
        web.StartAsync(cancellationToken).GetAwaiter().GetResult();

        var supervisor = new Supervisor(bridge, Heartbeat, () => config.Errors.Count > 0, logger);
        Keep(
            new Ticker(
                "supervisor",
                () =>
                {
                    supervisor.Tick();
                    return supervisor.Interval;
                }
            )
        );

        Keep(
            new Ticker(
                "upkeep",
                () =>
                {
                    Judge(applied: false);
                    return ConfigWatcher.Interval;
                }
            )
        );
        _watcher = Keep(new ConfigWatcher(config, guard, TimeProvider.System, logger));
        return _watcher.StartAsync(cancellationToken);

        void Judge(bool applied)
        {
            if (verdict.Refresh() || applied || (bridge.Clock.Now >= findings.DueAt && !verdict.IsLeftAlone))
            {
                findings.Follow(verdict.Now(), bridge.Clock.Now, applied);
            }
        }
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        Dispose();
        return Task.CompletedTask;
    }

    public void Dispose()
    {
        // A reload that is stuck on a dying disk must not hold up the stop.
        _watcher?.StopAsync(CancellationToken.None).Wait(TimeSpan.FromSeconds(1));
        _watcher = null;
        while (_running.TryPop(out var part))
        {
            part.Dispose();
        }
    }

    private T Keep<T>(T part)
        where T : IDisposable
    {
        _running.Push(part);
        return part;
    }

    private sealed class PlanRunner(Action<BridgePlan> apply) : IPlanRunner
    {
        public IPreparedPlan Prepare(BridgePlan plan) => new PreparedPlan(plan, apply);
    }

    private sealed class PreparedPlan(BridgePlan plan, Action<BridgePlan> apply) : IPreparedPlan
    {
        public void Commit() => apply(plan);

        public void Dispose() { }
    }
}
