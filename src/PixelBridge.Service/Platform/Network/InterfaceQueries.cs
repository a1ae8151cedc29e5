using System.Buffers.Binary;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Platform.Network;

/// <summary>What the kernel knows of an interface and .NET does not tell. Any socket can ask, and neither question needs a privilege.</summary>
internal static partial class InterfaceQueries
{
    private const int NameSize = 16;

    /// <summary>Whether the ARP table has the host on that interface, as it does for any that has sent us unicast without a router.</summary>
    public static bool IsNeighbour(int socket, string name, HostAddress host)
    {
        // SIOCGARP and its struct arpreq: address, hardware address, flags, mask, interface.
        const int GetArpEntry = 0x8954;
        const int Complete = 0x02;
        Span<byte> request = stackalloc byte[52 + NameSize];
        request[0] = (byte)AddressFamily.InterNetwork;
        BinaryPrimitives.WriteUInt32BigEndian(request[4..], host.V4);
        Encoding.UTF8.TryGetBytes(name, request[52..], out _);
        return Control(socket, GetArpEntry, request) == 0 && (request[32] & Complete) != 0;
    }

    /// <returns>Null when the interface is not Wi-Fi, or its driver does not say.</returns>
    public static bool? SavesPower(string name)
    {
        // SIOCGIWPOWER and its struct iwreq: the interface, then a struct iw_param of value, fixed and disabled.
        const int GetPowerManagement = 0x8B2D;
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        Span<byte> request = stackalloc byte[NameSize + 24];
        Encoding.UTF8.TryGetBytes(name, request[..NameSize], out _);
        return Control((int)socket.Handle, GetPowerManagement, request) == 0 ? request[NameSize + 5] == 0 : null;
    }

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int Control(int descriptor, nuint request, Span<byte> argument);
}
