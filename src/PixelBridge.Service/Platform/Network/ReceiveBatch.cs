using System.Buffers.Binary;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Platform.Network;

/// <summary>Takes all the packets that are waiting on a socket, with their origins and ages, in one system call.</summary>
internal sealed unsafe class ReceiveBatch : IDisposable
{
    public const int Capacity = 32;

    private const int AddressSize = 32;

    // Two control messages were asked for, each with a header: the time of arrival, and then in_pktinfo or in6_pktinfo.
    private const int TimeAt = 16;
    private const int InfoAt = TimeAt + 16 + 16;
    private const int ControlSize = InfoAt + 32;

    /// <summary>DDP may use any datagram size. Pages that no packet reaches are never made resident.</summary>
    private const int DataSize = 65_536;

    private const int EntrySize = 16 + AddressSize + ControlSize + DataSize;

    /// <summary>An age beyond this means that the wall clock was set while the packet waited.</summary>
    private static readonly TimeSpan Oldest = TimeSpan.FromSeconds(1);

    private readonly Libc.Message* _messages = (Libc.Message*)NativeMemory.AllocZeroed(Capacity, (nuint)sizeof(Libc.Message));
    private readonly byte* _entries = (byte*)NativeMemory.Alloc(Capacity, EntrySize);
    private int _count = Capacity;

    public ReceiveBatch()
    {
        for (var index = 0; index < Capacity; index++)
        {
            var entry = _entries + (index * EntrySize);
            *(Libc.Piece*)entry = new Libc.Piece { Start = entry + EntrySize - DataSize, Length = DataSize };
            _messages[index] = new Libc.Message
            {
                Pieces = (Libc.Piece*)entry,
                PieceCount = 1,
                Address = entry + 16,
                Control = entry + 16 + AddressSize,
            };
        }
    }

    /// <summary>Has a socket attach the control messages that are read here.</summary>
    public static void Prepare(Socket socket)
    {
        const int SocketLevel = 1;

        // In microseconds: qemu, which runs the arm64 build on a PC, refuses the option for nanoseconds.
        const int Timestamp = 29;
        var level = socket.AddressFamily == AddressFamily.InterNetworkV6 ? SocketOptionLevel.IPv6 : SocketOptionLevel.IP;
        socket.SetSocketOption(level, SocketOptionName.PacketInformation, true);
        socket.SetRawSocketOption(SocketLevel, Timestamp, BitConverter.GetBytes(1));
    }

    public int Receive(int descriptor)
    {
        // The kernel overwrote these two in the messages that it filled.
        for (var index = 0; index < _count; index++)
        {
            (_messages[index].AddressLength, _messages[index].ControlLength) = (AddressSize, ControlSize);
        }

        return _count = Math.Max(0, Libc.ReceiveMany(descriptor, _messages, Capacity, Libc.DontWait, null));
    }

    public ReadOnlySpan<byte> Packet(int index) => new(_messages[index].Pieces->Start, _messages[index].Received);

    /// <summary>
    /// How long the packet waited to be read. A sender's pace is learnt from when its packets arrive; by the time of reading, the
    /// work that we do at the end of each frame would look like the sender's pause, and so confirm even a wrong end.
    /// </summary>
    public TimeSpan AgeOf(int index, DateTime utcNow)
    {
        var time = (long*)(_messages[index].Control + TimeAt);
        var age =
            utcNow - DateTime.UnixEpoch - new TimeSpan((time[0] * TimeSpan.TicksPerSecond) + (time[1] * TimeSpan.TicksPerMicrosecond));
        return age > TimeSpan.Zero && age < Oldest ? age : TimeSpan.Zero;
    }

    /// <summary>
    /// From the sender's sockaddr and the packet's pktinfo.
    /// Its local address is the one that the kernel would answer from, or <see cref="Link.Everyone"/> if it was sent to that.
    /// </summary>
    public Origin OriginOf(int index, bool ipv6)
    {
        var address = new ReadOnlySpan<byte>(_messages[index].Address, AddressSize);
        var info = new ReadOnlySpan<byte>(_messages[index].Control + InfoAt, ControlSize - InfoAt);
        var port = BinaryPrimitives.ReadUInt16BigEndian(address[2..]);
        return ipv6
            ? new Origin(HostAddress.FromBytes(address.Slice(8, 16)), port, MemoryMarshal.Read<int>(info[16..]))
            : new Origin(
                HostAddress.FromBytes(address.Slice(4, 4)),
                port,
                MemoryMarshal.Read<int>(info),
                DestinationOf(index) == Link.Everyone ? Link.Everyone : HostAddress.FromBytes(info.Slice(4, 4))
            );
    }

    /// <summary>The address in an IPv4 packet's header, from its in_pktinfo.</summary>
    public HostAddress DestinationOf(int index) => HostAddress.FromBytes(new(_messages[index].Control + InfoAt + 8, 4));

    public void Dispose()
    {
        NativeMemory.Free(_messages);
        NativeMemory.Free(_entries);
    }
}
