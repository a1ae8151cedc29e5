using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Connections;
using PixelBridge.Service.Config;

namespace PixelBridge.Service.Remote.Web;

/// <summary>
/// Kestrel on one address. The port is opened at once, so that the caller knows whether that worked. Kestrel then starts on the thread
/// pool, where it delays no frame, and the first clients wait in the port's queue.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "CloseAsync closes the port, and it needs a time that Dispose could not be given.")]
internal sealed class WebListener
{
    public const int MostConnections = 64;

    private static readonly TimeSpan HeadersTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan IdleTimeout = TimeSpan.FromSeconds(20);

    private readonly WebPort _port;
    private readonly Task _serving;

    /// <summary>Its result is the time that requests get to finish.</summary>
    private readonly TaskCompletionSource<TimeSpan> _closeRequested = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <param name="replacing">The listener that this one is to replace. It stays open, even if it has the same port.</param>
    /// <param name="onFailure">Is called if Kestrel cannot start, or stops by itself. It should close this listener.</param>
    /// <exception cref="SocketException">The port cannot be opened.</exception>
    public WebListener(
        IPEndPoint endPoint,
        WebListener? replacing,
        WebContext context,
        KestrelLog log,
        Action<WebListener, Exception> onFailure
    )
    {
        EndPoint = endPoint;
        var sharingWith = replacing?.EndPoint.Port == endPoint.Port ? replacing._port : null;
        _port = new WebPort(endPoint, sharingWith, MostConnections, log, Fail);
        _serving = Task.Run(() => ServeAsync(context, log, Fail));

        void Fail(Exception error) => onFailure(this, error);
    }

    public IPEndPoint EndPoint { get; }

    /// <summary>Closes the port at once.</summary>
    /// <param name="grace">How long the requests that are under way get to finish.</param>
    /// <returns>A task that ends when they have.</returns>
    public Task CloseAsync(TimeSpan grace)
    {
        _port.Close();
        _closeRequested.TrySetResult(grace);
        return _serving;
    }

    private async Task ServeAsync(WebContext context, KestrelLog log, Action<Exception> fail)
    {
        try
        {
            await using var app = BuildApplication(log);
            WebApi.Configure(app, context);
            await app.StartAsync();

            var grace = await _closeRequested.Task;
            using var patience = new CancellationTokenSource(grace);
            await app.StopAsync(patience.Token);
        }
        catch (Exception error)
        {
            // Nothing awaits this task while the service runs, so the error would otherwise go unseen.
            fail(error);
        }
    }

    private WebApplication BuildApplication(KestrelLog log)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = "/" });
        builder.Logging.AddProvider(log);
        builder.WebHost.UseKestrelCore();
        builder.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.Limits.MaxRequestBodySize = Limits.FileBytes;
            kestrel.Limits.MaxConcurrentConnections = MostConnections;
            kestrel.Limits.RequestHeadersTimeout = HeadersTimeout;
            kestrel.Limits.KeepAliveTimeout = IdleTimeout;
            kestrel.Listen(EndPoint);
        });
        builder.Services.AddRoutingCore();
        builder.Services.AddSingleton<IConnectionListenerFactory>(_port);
        builder.Services.AddSingleton<IHostLifetime>(new LifetimeWithoutSignals());
        return builder.Build();
    }

    /// <summary>The default lifetime would stop Kestrel on a signal. The service's own host handles signals.</summary>
    private sealed class LifetimeWithoutSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
