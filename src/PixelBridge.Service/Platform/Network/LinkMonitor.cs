using System.Net.Sockets;
using System.Runtime.InteropServices;
using PixelBridge.Output.Ports;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Platform.Network;

internal enum LinkNews
{
    /// <summary>An interface that is made again under its old number looks unchanged in a listing, but has lost its groups.</summary>
    Deleted,

    /// <summary>It had no carrier, so nothing was arriving.</summary>
    CarrierBack,

    /// <summary>It has an IPv4 address anew, or is first seen running. Packets may have been arriving all along.</summary>
    Ready,
}

/// <summary>The kernel's news of interfaces and their addresses, over netlink.</summary>
internal sealed unsafe class LinkMonitor : IDisposable
{
    private const int Netlink = 16;
    private const int Raw = 3;
    private const int LinksAndAddresses = 0x1 | 0x10 | 0x100;
    private const int LinkChanged = 16;
    private const int LinkDeleted = 17;
    private const int AddressAdded = 20;
    private const int Running = 0x40;

    private readonly Dictionary<int, bool> _running = [];

    public LinkMonitor()
    {
        Descriptor = Libc.Checked(Libc.Socket(Netlink, Raw | Libc.CloseOnExec | Libc.NonBlocking, 0), "open a netlink socket");
        var address = stackalloc int[] { Netlink, 0, LinksAndAddresses };
        Libc.Checked(Libc.Bind(Descriptor, address, 12), "follow the network interfaces");
    }

    public int Descriptor { get; }

    /// <summary>Reads all the news, each with its interface's number. That is null when news was lost and any may be gone.</summary>
    public void Drain(Action<LinkNews, int?> tell)
    {
        // Only the start of a message is needed, which is its header and an ifinfomsg or ifaddrmsg. The kernel drops the rest.
        var start = stackalloc int[8];
        while (true)
        {
            if (Libc.Read(Descriptor, start, 32) >= 0)
            {
                if (Read(type: (ushort)start[1], family: (byte)start[4], index: start[5], flags: start[6]) is { } news)
                {
                    tell(news, start[5]);
                }
            }
            else if (Marshal.GetLastPInvokeError() == Errno.NoBufferSpace)
            {
                _running.Clear();
                tell(LinkNews.Deleted, null);
            }
            else
            {
                return;
            }
        }
    }

    public void Dispose() => _ = Libc.Close(Descriptor);

    private LinkNews? Read(int type, int family, int index, int flags)
    {
        switch (type)
        {
            case LinkDeleted:
                _running.Remove(index);
                return LinkNews.Deleted;
            case LinkChanged:
                var (known, running) = (_running.TryGetValue(index, out var ran), (flags & Running) != 0);
                _running[index] = running;
                return !running || ran ? null
                    : known ? LinkNews.CarrierBack
                    : LinkNews.Ready;
            default:
                return type == AddressAdded && family == (int)AddressFamily.InterNetwork ? LinkNews.Ready : null;
        }
    }
}
