using System.Buffers.Binary;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Platform.Network;

/// <summary>
/// Asks the kernel what it knows of an interface and .NET does not tell. Each question goes through a socket of the caller's, which may be
/// any socket. None needs a privilege or a new descriptor.
/// </summary>
internal static partial class InterfaceQueries
{
    /// <summary>IFNAMSIZ, which includes the zero that ends the name.</summary>
    private const int NameSize = 16;

    /// <summary>
    /// The size of struct ifreq, and no less than that of struct iwreq. Both hold the interface's name, and then the answer.
    /// </summary>
    private const int RequestSize = NameSize + 24;

    /// <returns>The kernel's number for the interface, or null if there is none of that name.</returns>
    public static int? IndexOf(int socket, string name)
    {
        const int GetIndex = 0x8933; // SIOCGIFINDEX
        Span<byte> request = stackalloc byte[RequestSize];
        if (!TryWriteName(name, request) || Control(socket, GetIndex, request) != 0)
        {
            return null;
        }

        return MemoryMarshal.Read<int>(request[NameSize..]);
    }

    /// <summary>Whether the ARP table has the host on that interface. It has any host that has sent us unicast without a router.</summary>
    public static bool IsNeighbour(int socket, string name, HostAddress host)
    {
        // A struct arpreq holds the address, the hardware address, the flags, a mask, and the interface's name.
        const int GetArpEntry = 0x8954; // SIOCGARP
        const int AddressAt = 4;
        const int FlagsAt = 32;
        const int NameAt = 52;
        const int EntryIsComplete = 0x02;

        Span<byte> request = stackalloc byte[NameAt + NameSize];
        request[0] = (byte)AddressFamily.InterNetwork;
        BinaryPrimitives.WriteUInt32BigEndian(request[AddressAt..], host.V4);
        if (!TryWriteName(name, request[NameAt..]) || Control(socket, GetArpEntry, request) != 0)
        {
            return false;
        }

        return (request[FlagsAt] & EntryIsComplete) != 0;
    }

    /// <returns>Whether Wi-Fi power saving is on. It is null when the interface is not Wi-Fi, or its driver does not say.</returns>
    public static bool? SavesPower(int socket, string name)
    {
        // The answer is a struct iw_param, which holds a 32-bit value, a byte "fixed", and a byte "disabled".
        const int GetPowerManagement = 0x8B2D; // SIOCGIWPOWER
        const int DisabledAt = NameSize + 5;

        Span<byte> request = stackalloc byte[RequestSize];
        if (!TryWriteName(name, request) || Control(socket, GetPowerManagement, request) != 0)
        {
            return null;
        }

        return request[DisabledAt] == 0;
    }

    /// <returns>False if the name is too long to be an interface's.</returns>
    private static bool TryWriteName(string name, Span<byte> field) => Encoding.UTF8.TryGetBytes(name, field[..(NameSize - 1)], out _);

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int Control(int descriptor, nuint request, Span<byte> argument);
}
