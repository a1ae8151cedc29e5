using System.Buffers.Binary;
using System.Net.Sockets;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Platform.Network;

/// <summary>The way back to someone who has asked over IPv4: from the interface and the address that were asked.</summary>
/// <param name="Direct">Straight onto the link, whatever the routes say.</param>
internal readonly record struct ReturnPath(int Socket, Origin To, bool Direct)
{
    /// <summary>
    /// A desk at 2.0.0.10 polls a box at 192.168.1.20 on the same cable: by the routes, the reply would go to the gateway and be lost.
    /// A desk behind that gateway needs just that, but it cannot reach us by broadcast, and is not in the ARP table.
    /// </summary>
    public static ReturnPath Of(int socket, in Origin asker, Link link, Link[] all) =>
        new(
            socket,
            asker with
            {
                Local = link.AddressFor(asker, all).Address,
            },
            asker.Local == Link.Everyone || InterfaceQueries.IsNeighbour(socket, link.Name, asker.Address)
        );

    /// <summary>A reply that cannot be sent is dropped: it will be asked for again.</summary>
    public unsafe void Send(ReadOnlySpan<byte> packet)
    {
        Span<byte> address = stackalloc byte[16];
        address[0] = (byte)AddressFamily.InterNetwork;
        BinaryPrimitives.WriteUInt16BigEndian(address[2..], To.Port);
        BinaryPrimitives.WriteUInt32BigEndian(address[4..], To.Address.V4);

        // A struct cmsghdr (length, level IP, type IP_PKTINFO) and its struct in_pktinfo.
        var control = stackalloc uint[] { 28, 0, 0, 8, (uint)To.Interface, BinaryPrimitives.ReverseEndianness(To.Local.V4), 0, 0 };
        fixed (
            byte* data = packet,
                name = address
        )
        {
            var piece = new Libc.Piece { Start = data, Length = packet.Length };
            var message = new Libc.Message
            {
                Address = name,
                AddressLength = 16,
                Pieces = &piece,
                PieceCount = 1,
                Control = (byte*)control,
                ControlLength = 32,
            };
            Libc.Send(Socket, &message, Libc.DontWait | (Direct ? (int)SocketFlags.DontRoute : 0));
        }
    }
}
