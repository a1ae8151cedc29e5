using System.Buffers.Binary;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Platform.Network;

/// <summary>
/// Reads the packets that are waiting on a socket, with their origins and ages, in one system call. It allocates nothing.
/// </summary>
internal sealed unsafe class ReceiveBatch : IDisposable
{
    public const int Capacity = 32;

    // Each packet has an entry in native memory. It holds a struct iovec, the sender's address, the control messages, and the data.
    private const int AddressAt = 16;
    private const int AddressSize = 32;
    private const int ControlAt = AddressAt + AddressSize;
    private const int DataAt = ControlAt + ControlSize;
    private const int EntrySize = DataAt + DataSize;

    /// <summary>DDP may use any datagram size. This costs little, because pages that no packet reaches are never made resident.</summary>
    private const int DataSize = 65_536;

    // There are two control messages, each behind a header. The first is the time of arrival, and the second is the packet info.
    private const int ControlHeaderSize = 16;
    private const int TimeAt = ControlHeaderSize;
    private const int TimeSize = 16;
    private const int PacketInfoAt = TimeAt + TimeSize + ControlHeaderSize;
    private const int PacketInfoSize = 32;
    private const int ControlSize = PacketInfoAt + PacketInfoSize;

    /// <summary>The port has this place in both sockaddr_in and sockaddr_in6.</summary>
    private const int PortAt = 2;
    private const int Ipv4Size = 4;

    /// <summary>An age beyond this means that the wall clock was set while the packet waited.</summary>
    private static readonly TimeSpan OldestBelievableAge = TimeSpan.FromSeconds(1);

    private readonly Libc.Message* _messages = (Libc.Message*)NativeMemory.AllocZeroed(Capacity, (nuint)sizeof(Libc.Message));
    private readonly byte* _entries = (byte*)NativeMemory.Alloc(Capacity, EntrySize);

    /// <summary>How many messages the last call filled.</summary>
    private int _count;

    public ReceiveBatch()
    {
        for (var index = 0; index < Capacity; index++)
        {
            var entry = _entries + (index * EntrySize);
            var buffer = (Libc.IoVector*)entry;
            *buffer = new Libc.IoVector { Start = entry + DataAt, Length = DataSize };
            _messages[index] = new Libc.Message
            {
                Buffers = buffer,
                BufferCount = 1,
                Address = entry + AddressAt,
                AddressLength = AddressSize,
                Control = entry + ControlAt,
                ControlLength = ControlSize,
            };
        }
    }

    /// <summary>Makes a socket attach the two control messages that this class reads.</summary>
    public static void Prepare(Socket socket)
    {
        var level = socket.AddressFamily == AddressFamily.InterNetworkV6 ? SocketOptionLevel.IPv6 : SocketOptionLevel.IP;
        socket.SetSocketOption(level, SocketOptionName.PacketInformation, true);

        // The time is asked for in microseconds, because qemu, which runs the arm64 build on a PC, refuses the option for nanoseconds.
        socket.SetRawSocketOption(SocketOptions.Level, SocketOptions.Timestamp, BitConverter.GetBytes(1));
    }

    /// <summary>Replaces the batch with the packets that are waiting, up to <see cref="Capacity"/>. It never waits for one.</summary>
    /// <returns>How many packets the batch now holds.</returns>
    public int Receive(int descriptor)
    {
        // The kernel has overwritten these two lengths in the messages that it filled last time.
        for (var index = 0; index < _count; index++)
        {
            _messages[index].AddressLength = AddressSize;
            _messages[index].ControlLength = ControlSize;
        }

        var result = Libc.ReceiveMany(descriptor, _messages, Capacity, Libc.DontWait, null);
        _count = Math.Max(0, result);
        return _count;
    }

    public ReadOnlySpan<byte> Packet(int index) => new(_messages[index].Buffers->Start, _messages[index].ReceivedBytes);

    /// <summary>
    /// How long the packet waited to be read. A sender's pace must be learnt from when its packets arrived, and not from when we read
    /// them. Otherwise our own work at the end of each frame would look like the sender's pause, and would confirm even a wrong end.
    /// </summary>
    public TimeSpan AgeOf(int index, DateTime utcNow)
    {
        var timeval = (long*)(_messages[index].Control + TimeAt);
        var seconds = timeval[0];
        var microseconds = timeval[1];
        var arrivedAfterEpoch = new TimeSpan((seconds * TimeSpan.TicksPerSecond) + (microseconds * TimeSpan.TicksPerMicrosecond));
        var age = utcNow - DateTime.UnixEpoch - arrivedAfterEpoch;
        return age > TimeSpan.Zero && age < OldestBelievableAge ? age : TimeSpan.Zero;
    }

    /// <summary>
    /// Who sent the packet, and on which interface it came. For IPv4, the origin's local address is the one that the kernel would answer
    /// from, or <see cref="Link.Everyone"/> if the packet was sent to that.
    /// </summary>
    public Origin OriginOf(int index, bool ipv6) => ipv6 ? Ipv6OriginOf(index) : Ipv4OriginOf(index);

    /// <summary>The address in an IPv4 packet's header.</summary>
    public HostAddress DestinationOf(int index)
    {
        const int DestinationAt = 8;
        return HostAddress.FromBytes(PacketInfoOf(index).Slice(DestinationAt, Ipv4Size));
    }

    public void Dispose()
    {
        NativeMemory.Free(_messages);
        NativeMemory.Free(_entries);
    }

    /// <summary>
    /// Reads a struct sockaddr_in, and a struct in_pktinfo, which holds the interface, the local address and the destination.
    /// </summary>
    private Origin Ipv4OriginOf(int index)
    {
        const int SenderAt = 4;
        const int LocalAddressAt = 4;

        var socketAddress = SocketAddressOf(index);
        var sender = HostAddress.FromBytes(socketAddress.Slice(SenderAt, Ipv4Size));
        var port = BinaryPrimitives.ReadUInt16BigEndian(socketAddress[PortAt..]);
        var info = PacketInfoOf(index);
        var interfaceIndex = MemoryMarshal.Read<int>(info);
        var local = DestinationOf(index) == Link.Everyone ? Link.Everyone : HostAddress.FromBytes(info.Slice(LocalAddressAt, Ipv4Size));
        return new Origin(sender, port, interfaceIndex, local);
    }

    /// <summary>Reads a struct sockaddr_in6, and a struct in6_pktinfo, which holds the destination and then the interface.</summary>
    private Origin Ipv6OriginOf(int index)
    {
        const int SenderAt = 8;
        const int Ipv6Size = 16;

        var socketAddress = SocketAddressOf(index);
        var sender = HostAddress.FromBytes(socketAddress.Slice(SenderAt, Ipv6Size));
        var port = BinaryPrimitives.ReadUInt16BigEndian(socketAddress[PortAt..]);
        var interfaceIndex = MemoryMarshal.Read<int>(PacketInfoOf(index)[Ipv6Size..]);
        return new Origin(sender, port, interfaceIndex);
    }

    private ReadOnlySpan<byte> SocketAddressOf(int index) => new(_messages[index].Address, AddressSize);

    private ReadOnlySpan<byte> PacketInfoOf(int index) => new(_messages[index].Control + PacketInfoAt, PacketInfoSize);
}
