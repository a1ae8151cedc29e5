using System.Buffers.Binary;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Platform.Network;

/// <summary>The way back to someone who has asked over IPv4. A reply leaves from the interface and the address that were asked.</summary>
/// <param name="Direct">Whether a reply goes straight onto the link, whatever the routing table says.</param>
internal readonly record struct ReturnPath(int Socket, Origin To, bool Direct)
{
    /// <summary>
    /// Suppose that a desk at 2.0.0.10 polls a box at 192.168.1.20 on the same cable. By the routing table, the reply would go to the
    /// gateway and be lost, so it is sent directly. A desk that really is behind the gateway does need the routing table. We can tell the
    /// two apart, because that desk cannot reach us by broadcast, and is not in the ARP table.
    /// </summary>
    public static ReturnPath Of(int socket, in Origin asker, Link link, Link[] all)
    {
        var ownAddress = link.AddressFor(asker, all).Address;
        var isOnTheLink = asker.Local == Link.Everyone || InterfaceQueries.IsNeighbour(socket, link.Name, asker.Address);
        return new ReturnPath(socket, asker with { Local = ownAddress }, isOnTheLink);
    }

    /// <summary>A reply that cannot be sent is dropped, because it will be asked for again.</summary>
    public unsafe void Send(ReadOnlySpan<byte> packet)
    {
        const int PacketInfoType = 8;
        var destination = new Ipv4SocketAddress
        {
            Family = (ushort)AddressFamily.InterNetwork,
            BigEndianPort = BinaryPrimitives.ReverseEndianness(To.Port),
            BigEndianAddress = BinaryPrimitives.ReverseEndianness(To.Address.V4),
        };
        var source = new PacketInfoMessage
        {
            Length = PacketInfoMessage.LengthWithoutPadding,
            Level = (int)SocketOptionLevel.IP,
            Type = PacketInfoType,
            InterfaceIndex = To.Interface,
            BigEndianLocalAddress = BinaryPrimitives.ReverseEndianness(To.Local.V4),
        };
        var routing = Direct ? SocketFlags.DontRoute : SocketFlags.None;

        fixed (byte* data = packet)
        {
            var buffer = new Libc.IoVector { Start = data, Length = packet.Length };
            var message = new Libc.Message
            {
                Address = (byte*)&destination,
                AddressLength = sizeof(Ipv4SocketAddress),
                Buffers = &buffer,
                BufferCount = 1,
                Control = (byte*)&source,
                ControlLength = sizeof(PacketInfoMessage),
            };
            Libc.Send(Socket, &message, Libc.DontWait | (int)routing);
        }
    }

    /// <summary>struct sockaddr_in.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 16)]
    private struct Ipv4SocketAddress
    {
        public ushort Family;
        public ushort BigEndianPort;
        public uint BigEndianAddress;
    }

    /// <summary>A struct cmsghdr, and the struct in_pktinfo that follows it.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 32)]
    private struct PacketInfoMessage
    {
        public const int LengthWithoutPadding = 28;

        public long Length;
        public int Level;
        public int Type;
        public int InterfaceIndex;
        public uint BigEndianLocalAddress;
    }
}
