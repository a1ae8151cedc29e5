using System.Runtime.InteropServices;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Status;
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

    public Heartbeat? Heartbeat { get; init; }

    /// <summary>Opens the outputs' devices; by default the real ones.</summary>
    public Func<DevicePlan, IPixelPort> Open { get; init; } = new PixelPorts(files, config.Loader.Board).Open;

    public Bridge Bridge => _bridge ?? throw new InvalidOperationException("The service has not started.");

    public Task StartAsync(CancellationToken cancellationToken)
    {
        logger.Starting(Product.Version, config.Loader.Board.Name);
        var bridge = _bridge = Keep(
            new Bridge(config.StartingPlan, config.Loader, Open, state.Shows, new MonotonicClock(TimeProvider.System), logger)
        );
        var (verdict, findings) = (new Verdict(bridge, config.Loader.Board, files, state.Shows), new FindingLog(logger));
        config.Start(
            logger,
            plan =>
            {
                bridge.Apply(plan);
                Judge(applied: true);
            }
        );
        Judge(applied: true);
        var web = Keep(new WebServer(new WebContext(bridge, config, AccessToken.Ensure(state, logger), verdict, logger), state));
        web.FollowConfig();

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

        var watcher = new ConfigWatcher(config.Path, config.Reload);
        var watching = Keep(
            new Ticker(
                "config",
                () =>
                {
                    web.FollowConfig();
                    Judge(applied: false);
                    return watcher.Tick();
                }
            )
        );
        Keep(
            PosixSignalRegistration.Create(
                PosixSignal.SIGHUP,
                signal =>
                {
                    signal.Cancel = true;
                    watcher.Force();
                    watching.TickNow();
                }
            )
        );
        return Task.CompletedTask;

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
}
