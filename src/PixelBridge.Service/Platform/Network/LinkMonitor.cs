using System.Net.Sockets;
using System.Runtime.InteropServices;
using PixelBridge.Output.Ports;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Platform.Network;

internal enum LinkNews
{
    /// <summary>The interface has gone. If it is made again under its old number it looks unchanged, but has lost its groups.</summary>
    Deleted,

    /// <summary>The interface has its carrier again. Nothing was arriving while it had none.</summary>
    CarrierBack,

    /// <summary>
    /// The interface has a new IPv4 address, or is seen running for the first time. Packets may have been arriving all along.
    /// </summary>
    Ready,

    /// <summary>News came faster than it was read, and the kernel has dropped some. Any interface may have gone and come back.</summary>
    Lost,
}

/// <summary>Reads the kernel's news of interfaces and their addresses, over netlink.</summary>
internal sealed unsafe class LinkMonitor : IDisposable
{
    private const int NetlinkFamily = 16;
    private const int RawSocket = 3;
    private const int RouteProtocol = 0;

    // These are the netlink groups that the socket subscribes to.
    private const int LinkGroup = 0x1;
    private const int Ipv4AddressGroup = 0x10;
    private const int Ipv6AddressGroup = 0x100;

    private const int RunningFlag = 0x40;

    /// <summary>The kernel numbers interfaces from 1.</summary>
    private const int NoInterface = 0;

    /// <summary>Whether each interface had a carrier in its last message, by its index.</summary>
    private readonly Dictionary<int, bool> _wasRunning = [];
    private bool _isClosed;

    /// <exception cref="IOException">The socket cannot be opened. No descriptor is leaked.</exception>
    public LinkMonitor()
    {
        const int Type = RawSocket | Libc.CloseOnExec | Libc.NonBlocking;
        Descriptor = Libc.Checked(Libc.Socket(NetlinkFamily, Type, RouteProtocol), "open a netlink socket");
        try
        {
            // A struct sockaddr_nl holds the family, a port that the kernel chooses, and the groups.
            var address = stackalloc int[] { NetlinkFamily, 0, LinkGroup | Ipv4AddressGroup | Ipv6AddressGroup };
            Libc.Checked(Libc.Bind(Descriptor, address, 3 * sizeof(int)), "follow the network interfaces");
        }
        catch (IOException)
        {
            Dispose();
            throw;
        }
    }

    private enum MessageType : ushort
    {
        LinkChanged = 16,
        LinkDeleted = 17,
        AddressAdded = 20,
    }

    /// <summary>Becomes readable when there is news.</summary>
    public int Descriptor { get; }

    /// <summary>Reads all the news that is waiting.</summary>
    /// <param name="tell">Takes the news and the interface's index. <see cref="LinkNews.Lost"/> is about no one interface.</param>
    public void Drain(Action<LinkNews, int> tell)
    {
        while (true)
        {
            MessageStart message = default;
            if (Libc.Read(Descriptor, &message, sizeof(MessageStart)) >= 0)
            {
                if (NewsIn(message) is { } news)
                {
                    tell(news, message.InterfaceIndex);
                }
            }
            else if (Marshal.GetLastPInvokeError() == Errno.NoBufferSpace)
            {
                _wasRunning.Clear();
                tell(LinkNews.Lost, NoInterface);
            }
            else
            {
                return;
            }
        }
    }

    public void Dispose()
    {
        if (!_isClosed)
        {
            _isClosed = true;
            _ = Libc.Close(Descriptor);
        }
    }

    /// <returns>Null if the message changes nothing for multicast.</returns>
    private LinkNews? NewsIn(MessageStart message)
    {
        switch (message.Type)
        {
            case MessageType.LinkDeleted:
                _wasRunning.Remove(message.InterfaceIndex);
                return LinkNews.Deleted;
            case MessageType.LinkChanged:
                return NoteCarrier(message.InterfaceIndex, isRunning: (message.LinkFlags & RunningFlag) != 0);
            case MessageType.AddressAdded when message.AddressFamily == (byte)AddressFamily.InterNetwork:
                return LinkNews.Ready;
            default:
                return null;
        }
    }

    private LinkNews? NoteCarrier(int index, bool isRunning)
    {
        var wasKnown = _wasRunning.TryGetValue(index, out var wasRunning);
        _wasRunning[index] = isRunning;
        if (wasRunning || !isRunning)
        {
            return null;
        }

        return wasKnown ? LinkNews.CarrierBack : LinkNews.Ready;
    }

    /// <summary>
    /// A struct nlmsghdr, and the struct ifinfomsg or ifaddrmsg that follows it. The rest of a message is not needed, and the kernel drops
    /// what is not read.
    /// </summary>
    [StructLayout(LayoutKind.Explicit, Size = 32)]
    private struct MessageStart
    {
        [FieldOffset(4)]
        public MessageType Type;

        [FieldOffset(16)]
        public byte AddressFamily;

        [FieldOffset(20)]
        public int InterfaceIndex;

        [FieldOffset(24)]
        public int LinkFlags;
    }
}
