using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using PixelBridge.Service.Platform.Network;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>
/// One bound socket. It is bound to every address, so that it also gets broadcasts, the groups that other sockets have joined,
/// and interfaces that appear later. It does not share its port: a second receiver would silently take the unicast packets.
/// </summary>
internal sealed class UdpListener : IDisposable
{
    private const int SocketLevel = 1;

    private readonly Socket _socket;

    /// <exception cref="SocketException">The port cannot be had.</exception>
    public UdpListener(ListenerSpec spec)
    {
        const int BindToDevice = 25;
        Spec = spec;
        _socket = new Socket(spec.Ipv6 ? AddressFamily.InterNetworkV6 : AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            ReceiveBatch.Prepare(_socket);
            if (spec.LoopbackOnly)
            {
                _socket.SetRawSocketOption(SocketLevel, BindToDevice, "lo\0"u8);
            }

            _socket.Bind(new IPEndPoint(spec.Ipv6 ? IPAddress.IPv6Any : IPAddress.Any, spec.Port));
            Descriptor = (int)_socket.Handle;
        }
        catch (SocketException)
        {
            _socket.Dispose();
            throw;
        }
    }

    public ListenerSpec Spec { get; }

    public int Descriptor { get; }

    /// <summary>Packets that the kernel threw away because the buffer was full.</summary>
    public long KernelDrops
    {
        get
        {
            const int MemoryInfo = 55;
            Span<uint> info = stackalloc uint[9];
            _socket.GetRawSocketOption(SocketLevel, MemoryInfo, MemoryMarshal.AsBytes(info));
            return info[8];
        }
    }

    /// <returns>What the kernel granted, on the scale of net.core.rmem_max. It caps the request silently, then doubles it.</returns>
    public int AskForBuffer(int bytes)
    {
        const int ReceiveBuffer = 8;
        Span<int> size = [bytes];
        _socket.SetRawSocketOption(SocketLevel, ReceiveBuffer, MemoryMarshal.AsBytes(size));
        _socket.GetRawSocketOption(SocketLevel, ReceiveBuffer, MemoryMarshal.AsBytes(size));
        return size[0] / 2;
    }

    public void Dispose() => _socket.Dispose();
}
