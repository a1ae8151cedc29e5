using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using PixelBridge.Service.Platform.Linux;
using PixelBridge.Service.Platform.Network;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>
/// One bound socket. It is bound to every address, so that it also gets broadcasts, the groups that other sockets have joined, and the
/// packets of interfaces that appear later. It does not share its port, because a second receiver would silently take the unicast packets.
/// </summary>
internal sealed class UdpListener : IDisposable
{
    private readonly Socket _socket;

    /// <exception cref="SocketException">The port cannot be opened.</exception>
    public UdpListener(ListenerSpec spec)
    {
        var everyAddress = spec.Ipv6 ? IPAddress.IPv6Any : IPAddress.Any;
        Spec = spec;
        _socket = new Socket(everyAddress.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            ReceiveBatch.Prepare(_socket);
            if (spec.LoopbackOnly)
            {
                _socket.SetRawSocketOption(SocketOptions.Level, SocketOptions.BindToDevice, "lo\0"u8);
            }

            _socket.Bind(new IPEndPoint(everyAddress, spec.Port));
            Descriptor = (int)_socket.Handle;
        }
        catch
        {
            _socket.Dispose();
            throw;
        }
    }

    public ListenerSpec Spec { get; }

    public int Descriptor { get; }

    /// <summary>How many packets the kernel has thrown away because the receive buffer was full.</summary>
    public long KernelDrops
    {
        get
        {
            // The kernel answers with an array of counters, of which SK_MEMINFO_DROPS is the ninth.
            const int DropsIndex = 8;
            Span<uint> counters = stackalloc uint[DropsIndex + 1];
            _socket.GetRawSocketOption(SocketOptions.Level, SocketOptions.MemoryInfo, MemoryMarshal.AsBytes(counters));
            return counters[DropsIndex];
        }
    }

    /// <summary>The kernel silently caps the request at net.core.rmem_max, and then doubles it.</summary>
    /// <returns>What the kernel granted, before the doubling.</returns>
    public int AskForBuffer(int bytes)
    {
        Span<int> size = [bytes];
        _socket.SetRawSocketOption(SocketOptions.Level, SocketOptions.ReceiveBuffer, MemoryMarshal.AsBytes(size));
        _socket.GetRawSocketOption(SocketOptions.Level, SocketOptions.ReceiveBuffer, MemoryMarshal.AsBytes(size));
        return size[0] / 2;
    }

    public void Dispose() => _socket.Dispose();
}
