using System.Globalization;
using System.Net.Sockets;
using System.Text.Unicode;
using PixelBridge.Service.Runtime;

namespace PixelBridge.Service.Cli.Hosting;

/// <summary>
/// Sends systemd WATCHDOG=1 and STATUS=. The hosting package's notifier, which sends READY=1 and STOPPING=1, makes a socket and
/// strings for each message; doing that all through a show would bring on garbage collections.
/// </summary>
internal sealed class Heartbeat(string socketPath, TimeSpan? watchdog) : IDisposable
{
    private readonly Socket _socket = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { Blocking = false };
    private readonly System.Net.SocketAddress _address = new UnixDomainSocketEndPoint(
        socketPath.StartsWith('@') ? $"\0{socketPath[1..]}" : socketPath
    ).Serialize();

    /// <summary>How often systemd wants to hear, if it does.</summary>
    public TimeSpan? Watchdog => watchdog;

    /// <summary>Null when systemd is not listening. Call it before the host is built, which clears NOTIFY_SOCKET.</summary>
    public static Heartbeat? FromEnvironment() =>
        Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is ['/' or '@', ..] path
            ? new Heartbeat(
                path,
                long.TryParse(Environment.GetEnvironmentVariable("WATCHDOG_USEC"), out var micro) && micro > 0
                    ? TimeSpan.FromMicroseconds(micro)
                    : null
            )
            : null;

    public void Send(Bridge bridge, bool alive, bool configIsBad)
    {
        Span<byte> message = stackalloc byte[1024];

        Utf8.TryWrite(
            message,
            CultureInfo.InvariantCulture,
            $"{(alive ? "WATCHDOG=1\n" : "")}STATUS={(configIsBad ? "CONFIG HAS ERRORS, see the log; " : "")}senders: "
                + $"{CountSenders(bridge)}",
            out var length
        );
        foreach (var output in bridge.Outputs)
        {
            // Names hold no control characters, so one cannot start another line of the protocol.
            var fault = output.Driver.Fault is null ? "" : " FAULT";
            if (
                Utf8.TryWrite(
                    message[length..],
                    CultureInfo.InvariantCulture,
                    $"; {output.Name}:{fault} {(int)Math.Round(output.Watch.FramesInPerSecond)} fps in, "
                        + $"{(int)Math.Round(output.Watch.FramesOutPerSecond)} out",
                    out var written
                )
            )
            {
                length += written;
            }
        }

        try
        {
            _socket.SendTo(message[..length], SocketFlags.None, _address);
        }
        catch (SocketException)
        {
            // systemd is busy or restarting, and the next beat will reach it.
        }
    }

    public void Dispose() => _socket.Dispose();

    private static int CountSenders(Bridge bridge)
    {
        var count = 0;
        foreach (var source in bridge.Receiver.Sources)
        {
            count += source.Streams.Count > 0 ? 1 : 0;
        }

        return count;
    }
}
