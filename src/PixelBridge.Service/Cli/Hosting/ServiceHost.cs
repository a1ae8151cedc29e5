using Microsoft.Extensions.Hosting.Systemd;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Logging;
using Serilog;
using Serilog.Events;

namespace PixelBridge.Service.Cli.Hosting;

/// <summary>Runs the service in a host that understands signals and systemd.</summary>
internal static class ServiceHost
{
    /// <param name="alongside">Runs once the service has started, and stops it by returning. Its token is cancelled by a signal.</param>
    public static async Task RunAsync(
        ConfigKeeper config,
        StateFolder state,
        LogEventLevel logLevel,
        Func<BridgeService, CancellationToken, Task> alongside
    )
    {
        using var heartbeat = Heartbeat.FromEnvironment();
        var log = ServiceLog.Create(logLevel);
        try
        {
            var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings { ContentRootPath = "/" });
            builder.Services.AddSerilog(log);
            if (heartbeat is not null)
            {
                // AddSystemd() would do this only after reading the parent's name in /proc, which the unit's ProtectProc hides.
                builder.Services.AddSingleton<ISystemdNotifier, SystemdNotifier>().AddSingleton<IHostLifetime, SystemdLifetime>();
            }

            builder.Services.AddSingleton(services => new BridgeService(
                config,
                state,
                new SystemFiles(),
                services.GetRequiredService<ILogger<BridgeService>>()
            )
            {
                Heartbeat = heartbeat,
            });
            builder.Services.AddHostedService(services => services.GetRequiredService<BridgeService>());

            using var host = builder.Build();
            await host.StartAsync();
            var lifetime = host.Services.GetRequiredService<IHostApplicationLifetime>();
            try
            {
                await alongside(host.Services.GetRequiredService<BridgeService>(), lifetime.ApplicationStopping);
            }
            catch (OperationCanceledException) when (lifetime.ApplicationStopping.IsCancellationRequested)
            {
                // A signal is the usual way to stop.
            }
            finally
            {
                await host.StopAsync();
                host.Services.GetRequiredService<ILogger<BridgeService>>().Stopped();
            }
        }
        finally
        {
            ServiceLog.Close(log);
        }
    }
}
