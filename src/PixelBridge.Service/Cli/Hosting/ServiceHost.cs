using Microsoft.Extensions.Hosting.Systemd;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Runtime.Snapshots;
using PixelBridge.Service.Runtime.Supervision;
using Serilog;
using Serilog.Events;

namespace PixelBridge.Service.Cli.Hosting;

/// <summary>Runs the service in a host that understands signals and systemd.</summary>
internal static class ServiceHost
{
    /// <summary>A hosted service that is stuck, as on a dying disk, is waited for only this long when the service stops.</summary>
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(3);

    /// <param name="alongside">It runs once the service has started, and stops it by returning. A signal cancels its token.</param>
    public static async Task RunAsync(
        ConfigKeeper config,
        StateFolder state,
        LogEventLevel logLevel,
        Func<IBridgeReader, CancellationToken, Task> alongside
    )
    {
        var log = ServiceLog.Create(logLevel);
        try
        {
            using var host = Build(config, state, log);
            await host.StartAsync();
            await RunUntilStoppedAsync(host, alongside);
        }
        finally
        {
            ServiceLog.Close(log);
        }
    }

    private static IHost Build(ConfigKeeper config, StateFolder state, Serilog.ILogger log)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings { ContentRootPath = "/" });
        builder.Services.AddSerilog(log);
        builder.Services.Configure<HostOptions>(options => options.ShutdownTimeout = LongestStop);

        // AddSystemd() would do this only after reading the parent's name in /proc, which the unit's ProtectProc hides.
        Heartbeat? heartbeat = null;
        if (Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is ['/' or '@', ..])
        {
            var systemd = new SystemdNotifier();
            builder.Services.AddSingleton<ISystemdNotifier>(systemd);
            builder.Services.AddSingleton<IHostLifetime, SystemdLifetime>();
            heartbeat = new Heartbeat(systemd, Heartbeat.WatchdogPeriodFromEnvironment(), configHasErrors: () => config.Errors.Count > 0);
        }

        ServiceParts.AddTo(
            builder.Services,
            provider => new ServiceSetup(config, state, new SystemFiles(), LoggerOf(provider)) { Heartbeat = heartbeat }
        );
        return builder.Build();
    }

    private static async Task RunUntilStoppedAsync(IHost host, Func<IBridgeReader, CancellationToken, Task> alongside)
    {
        var stopping = host.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
        try
        {
            await alongside(host.Services.GetRequiredService<ServiceParts>().Bridge, stopping);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // A signal is the usual way to stop.
        }
        finally
        {
            await host.StopAsync();
            LoggerOf(host.Services).Stopped();
        }
    }

    private static ILogger<BridgeService> LoggerOf(IServiceProvider provider) => provider.GetRequiredService<ILogger<BridgeService>>();
}
