using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace PixelBridge.Service.Tests;

/// <summary>
/// Gives out ports that stay free until a test binds them. A port that the kernel picks would not do, because the kernel may give it to
/// any other socket before the test uses it. So these lie below the kernel's own range, in a block that no other test run is using.
/// </summary>
internal static class Ports
{
    private const int Lowest = 12_000;
    private const int BlockSize = 2_000;
    private const int Blocks = 10;

    /// <summary>This socket's name stands for the block. The kernel frees the name when the process ends, however it ends.</summary>
    private static readonly Socket Reservation = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);

    private static int[] _free = [];
    private static int _tcpGiven;
    private static int _udpGiven;

    public static void Reserve()
    {
        for (var block = 0; block < Blocks; block++)
        {
            var first = Lowest + (block * BlockSize);
            if (TryReserve(first))
            {
                _free = [.. Enumerable.Range(first, BlockSize).Except(InUse())];
                return;
            }
        }

        Assert.Fail($"{Blocks} other test runs have all the ports. Wait for one of them to end.");
    }

    /// <summary>A port is given again only after all the others in the block, hundreds of tests later.</summary>
    public static int Next(SocketType type)
    {
        var given = type == SocketType.Stream ? Interlocked.Increment(ref _tcpGiven) : Interlocked.Increment(ref _udpGiven);
        return _free[given % _free.Length];
    }

    /// <summary>Waits for closed ports to be free. A program that another test is starting holds every socket for an instant.</summary>
    public static void WaitUntilFree(int tcpPort, params int[] udpPorts) =>
        Eventually(
            () => !TcpInUse().Contains(tcpPort) && !UdpInUse().Intersect(udpPorts).Any(),
            () => $"TCP port {tcpPort}, or one of UDP ports {string.Join(", ", udpPorts)}, is still open."
        );

    private static bool TryReserve(int first)
    {
        try
        {
            Reservation.Bind(new UnixDomainSocketEndPoint($"\0pixelbridge-test-ports-{first}"));
            return true;
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            return false;
        }
    }

    private static IEnumerable<int> InUse() => TcpInUse().Concat(UdpInUse());

    private static IEnumerable<int> TcpInUse() =>
        IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Select(listener => listener.Port);

    private static IEnumerable<int> UdpInUse() =>
        IPGlobalProperties.GetIPGlobalProperties().GetActiveUdpListeners().Select(listener => listener.Port);
}
