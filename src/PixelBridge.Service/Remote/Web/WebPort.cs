using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Remote.Web;

/// <summary>
/// The page's listening socket, which hands each client to Kestrel. Kestrel's own listener answers every error by accepting again at
/// once, so it would spin while there are no descriptors left, and would never say that its socket is broken.
/// </summary>
internal sealed class WebPort : IConnectionListenerFactory, IConnectionListener
{
    /// <summary>A client that acknowledges nothing for this long has gone, as a phone has that leaves the Wi-Fi.</summary>
    private const int GoneAfterSeconds = 10;

    private static readonly TimeSpan PauseAfterError = TimeSpan.FromMilliseconds(100);

    private readonly Socket _socket;
    private readonly SocketConnectionContextFactory _connections;
    private readonly Action<Exception> _onFailure;
    private volatile bool _isClosed;

    /// <param name="sharingWith">Our own open socket on the same port number, if this one is to replace it.</param>
    /// <param name="onFailure">Is called if the socket will never accept another client.</param>
    /// <exception cref="SocketException">The port cannot be opened.</exception>
    public WebPort(IPEndPoint endPoint, WebPort? sharingWith, int queueLength, ILogger logger, Action<Exception> onFailure)
    {
        EndPoint = endPoint;
        _onFailure = onFailure;
        _socket = Listen(endPoint, sharingWith?._socket, queueLength);
        _connections = new SocketConnectionContextFactory(new SocketConnectionFactoryOptions(), logger);
    }

    public EndPoint EndPoint { get; }

    public void Close()
    {
        _isClosed = true;
        _socket.Dispose();
    }

    /// <summary>The socket was bound when it was made.</summary>
    public ValueTask<IConnectionListener> BindAsync(EndPoint endpoint, CancellationToken cancellationToken = default) => new(this);

    /// <returns>The next client. Null tells Kestrel that there will be no more.</returns>
    public async ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken = default)
    {
        while (true)
        {
            try
            {
                var client = await _socket.AcceptAsync(cancellationToken);
                return ConnectionFor(client);
            }
            catch (Exception) when (_isClosed)
            {
                return null;
            }
            catch (SocketException error) when (error.SocketErrorCode is SocketError.ConnectionReset or SocketError.ConnectionAborted)
            {
                // The client gave up while it was in the queue.
            }
            catch (SocketException error) when (error.SocketErrorCode is not (SocketError.InvalidArgument or SocketError.OperationAborted))
            {
                // The box is short of descriptors or memory, and the client waits in the queue.
                await Task.Delay(PauseAfterError, cancellationToken);
            }
            catch (Exception error)
            {
                _onFailure(error);
                return null;
            }
        }
    }

    public ValueTask UnbindAsync(CancellationToken cancellationToken = default)
    {
        Close();
        return ValueTask.CompletedTask;
    }

    public ValueTask DisposeAsync()
    {
        Close();
        _connections.Dispose();
        return ValueTask.CompletedTask;
    }

    private static Socket Listen(IPEndPoint wanted, Socket? sharingWith, int queueLength)
    {
        // IPv6's "any" address stands for every address of both versions.
        var isEveryAddress = wanted.Address.Equals(IPAddress.IPv6Any);
        var endPoint = isEveryAddress && !Socket.OSSupportsIPv6 ? new IPEndPoint(IPAddress.Any, wanted.Port) : wanted;
        var socket = new Socket(endPoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (isEveryAddress && Socket.OSSupportsIPv6)
            {
                socket.DualMode = true;
            }

            // ":8080" and "127.0.0.1:8080" overlap, so both sockets must agree to share the port. Other programs are still kept out.
            if (sharingWith is not null)
            {
                AllowSharing(sharingWith);
                AllowSharing(socket);
            }

            DropClientsThatVanish(socket);
            socket.Bind(endPoint);
            socket.Listen(queueLength);
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private static void AllowSharing(Socket socket) =>
        socket.SetRawSocketOption(SocketOptions.Level, SocketOptions.ReusePort, BitConverter.GetBytes(1));

    /// <summary>Connections inherit these options. The keep-alive probes find a client that vanishes while nothing is sent to it.</summary>
    private static void DropClientsThatVanish(Socket socket)
    {
        const int SecondsBetweenProbes = 1;
        var timeoutMs = BitConverter.GetBytes(GoneAfterSeconds * 1000);
        socket.SetRawSocketOption((int)SocketOptionLevel.Tcp, SocketOptions.TcpUserTimeout, timeoutMs);
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, GoneAfterSeconds / 2);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, SecondsBetweenProbes);
    }

    private ConnectionContext ConnectionFor(Socket client)
    {
        try
        {
            client.NoDelay = true;
            return _connections.Create(client);
        }
        catch
        {
            client.Dispose();
            throw;
        }
    }
}
