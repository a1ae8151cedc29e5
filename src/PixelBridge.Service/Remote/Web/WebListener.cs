using System.Net;
using System.Net.Sockets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Logging;

namespace PixelBridge.Service.Remote.Web;

/// <summary>
/// Kestrel on one address. The port is bound at once, so that the caller knows whether it could be had. Kestrel then starts on the
/// thread pool, where it delays no frame, and the first clients wait in the port's queue.
/// </summary>
internal sealed class WebListener
{
    public const int MostConnections = 64;

    /// <summary>How long requests get to finish when it closes.</summary>
    public static readonly TimeSpan Farewell = TimeSpan.FromSeconds(1);

    private const int SocketLevel = 1;
    private const int ReusePort = 15;
    private const int UserTimeout = 18;

    /// <summary>A client that acknowledges nothing for this long has gone, as a phone does that leaves the Wi-Fi.</summary>
    private const int GoneAfterSeconds = 10;

    private readonly Socket _socket;
    private readonly TaskCompletionSource _closing = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Task _serving;

    /// <param name="replacing">Stays open, even if it has the same port.</param>
    /// <exception cref="SocketException">The port cannot be had.</exception>
    public WebListener(IPEndPoint endPoint, WebListener? replacing, WebContext context)
    {
        EndPoint = endPoint;
        _socket = Listen(endPoint, replacing?.EndPoint.Port == endPoint.Port ? replacing._socket : null);
        _serving = Task.Run(() => ServeAsync(context));
    }

    public IPEndPoint EndPoint { get; }

    /// <returns>The end of the requests that are still under way, one of which may be the save that moved the port.</returns>
    public Task CloseAsync()
    {
        _closing.TrySetResult();
        return _serving;
    }

    private static Socket Listen(IPEndPoint endPoint, Socket? sharingWith)
    {
        var everywhere = endPoint.Address.Equals(IPAddress.IPv6Any);
        endPoint = everywhere && !Socket.OSSupportsIPv6 ? new IPEndPoint(IPAddress.Any, endPoint.Port) : endPoint;
        var socket = new Socket(endPoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (everywhere && Socket.OSSupportsIPv6)
            {
                socket.DualMode = true;
            }

            // ":8080" and "127.0.0.1:8080" overlap, so both sockets must agree to share. Other programs are still kept out.
            if (sharingWith is not null)
            {
                sharingWith.SetRawSocketOption(SocketLevel, ReusePort, BitConverter.GetBytes(1));
                socket.SetRawSocketOption(SocketLevel, ReusePort, BitConverter.GetBytes(1));
            }

            // Connections inherit these. The probes find a client that vanishes while nothing is being sent to it.
            socket.SetRawSocketOption((int)SocketOptionLevel.Tcp, UserTimeout, BitConverter.GetBytes(GoneAfterSeconds * 1000));
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
            socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, GoneAfterSeconds / 2);
            socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, 1);
            socket.Bind(endPoint);
            socket.Listen(MostConnections);
            return socket;
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }
    }

    private async Task ServeAsync(WebContext context)
    {
        try
        {
            await using var app = Build();
            WebApi.Configure(app, context);
            await app.StartAsync();
            await _closing.Task;
            using var patience = new CancellationTokenSource(Farewell);
            await app.StopAsync(patience.Token);
        }
        catch (Exception error)
        {
            // Nothing awaits this task while the service runs, so the error would go unseen.
            context.Logger.WebStopped(error.Message);
        }
        finally
        {
            _socket.Dispose();
        }
    }

    private WebApplication Build()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = "/" });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime>(new NoSignals());
        builder
            .WebHost.UseKestrelCore()
            .UseSockets(sockets => sockets.CreateBoundListenSocket = _ => _socket)
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Limits.MaxRequestBodySize = Limits.FileBytes;
                kestrel.Limits.MaxConcurrentConnections = MostConnections;
                kestrel.Limits.RequestHeadersTimeout = TimeSpan.FromSeconds(10);
                kestrel.Limits.KeepAliveTimeout = TimeSpan.FromSeconds(20);
                kestrel.Listen(EndPoint);
            });
        return builder.Build();
    }

    /// <summary>Signals are the service's own host's to handle.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
