using System.Globalization;
using System.Net;
using System.Net.Sockets;
using PixelBridge.Output.Boards;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>A UDP socket, or a listening TCP socket, as the kernel lists it in /proc/net.</summary>
internal sealed record BoundSocket(IPAddress Address, string UserId, string Inode)
{
    // The columns are the row's number, the local address, the remote address, the state, three of queues and timers,
    // the user, a timeout and the inode.
    private const int LocalAddressColumn = 1;
    private const int StateColumn = 3;
    private const int UserColumn = 7;
    private const int InodeColumn = 9;

    private const string ListeningState = "0A";

    /// <returns>The IPv4 and IPv6 sockets on this port, or null if the kernel's table cannot be read.</returns>
    public static IReadOnlyList<BoundSocket>? OnPort(ProtocolType protocol, int port, SystemFiles files)
    {
        var path = protocol == ProtocolType.Udp ? "/proc/net/udp" : "/proc/net/tcp";
        if (files.Read(path) is not { } ipv4Table)
        {
            return null;
        }

        // The second table is missing when IPv6 is turned off.
        var ipv6Table = files.Read(path + "6") ?? "";
        var sockets = new List<BoundSocket>();
        foreach (var row in (ipv4Table + ipv6Table).Split('\n'))
        {
            var columns = row.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            if (columns.Length <= InodeColumn || columns[LocalAddressColumn].Split(':') is not [var addressText, var portText])
            {
                continue;
            }

            if (portText == $"{port:X4}" && (protocol == ProtocolType.Udp || columns[StateColumn] == ListeningState))
            {
                sockets.Add(new BoundSocket(ParseAddress(addressText), columns[UserColumn], columns[InodeColumn]));
            }
        }

        return sockets;
    }

    /// <summary>The kernel prints an address as 32-bit words in the machine's own byte order, so "0100007F" is 127.0.0.1.</summary>
    private static IPAddress ParseAddress(string text)
    {
        const int DigitsPerWord = 8;
        var words = text.Chunk(DigitsPerWord).Select(digits => uint.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture));
        var address = new IPAddress([.. words.SelectMany(word => BitConverter.GetBytes(word))]);
        return address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
    }
}
