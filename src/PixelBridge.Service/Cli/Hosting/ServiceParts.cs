using PixelBridge.Output.Driving;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Diagnostics.Health;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Remote.Web;
using PixelBridge.Service.Runtime;
using PixelBridge.Service.Runtime.Control;
using PixelBridge.Service.Runtime.Supervision;

namespace PixelBridge.Service.Cli.Hosting;

/// <summary>Builds the parts of the running service, and joins them. The pixels are being driven as soon as it has been made.</summary>
internal sealed class ServiceParts
{
    public ServiceParts(ServiceSetup setup)
    {
        var (config, state, files, logger) = setup;
        var board = config.Loader.Board;
        logger.Starting(Product.Version, board.Name);

        var time = TimeProvider.System;
        var clock = new MonotonicClock(time);
        var guard = new FailureGuard(clock, logger);
        Bridge = new Bridge(config.StartingPlan, config.Loader, setup.Open, state.Shows, clock, guard, logger);

        SmallFileDrafts.ClearInBackground(guard, config.Path, state);

        var showCheck = new ShowCheck(Bridge.Shows.Disk, state.Shows);
        Health = new HealthMonitor(Bridge, config, CheckSystem, time, guard, logger);
        Control = new ControlService(Bridge, config.Loader, Health.FindNewFault, logger);

        var token = AccessToken.Ensure(state, logger);
        Web = new WebServer(new WebContext(Control, config, Bridge, Health, token, guard, logger), state, time);
        Health.WebTrouble = () => Web.Trouble;

        BridgeService = new BridgeService(Bridge, config, Web, Health, guard, logger);
        Supervisor = new Supervisor(Bridge, setup.Heartbeat, time, guard, logger);
        ConfigWatcher = new ConfigWatcher(config, guard, time, logger);

        IReadOnlyList<Finding> CheckSystem(BridgePlan plan) =>
            SystemCheck.Of(plan, board, files, showCheck, PortCheck.InsideService(files));
    }

    public Bridge Bridge { get; }

    public ControlService Control { get; }

    public HealthMonitor Health { get; }

    public WebServer Web { get; }

    public BridgeService BridgeService { get; }

    public Supervisor Supervisor { get; }

    public ConfigWatcher ConfigWatcher { get; }

    /// <summary>Registers the hosted services. They start in this order, and stop in the opposite one, so the pixels go out last.</summary>
    public static void AddTo(IServiceCollection services, Func<IServiceProvider, ServiceSetup> setup)
    {
        services.AddSingleton(provider => new ServiceParts(setup(provider)));
        services.AddHostedService(provider => provider.GetRequiredService<ServiceParts>().BridgeService);
        services.AddHostedService(provider => provider.GetRequiredService<ServiceParts>().Web);
        services.AddHostedService(provider => provider.GetRequiredService<ServiceParts>().Supervisor);
        services.AddHostedService(provider => provider.GetRequiredService<ServiceParts>().Health);
        services.AddHostedService(provider => provider.GetRequiredService<ServiceParts>().ConfigWatcher);
    }
}
