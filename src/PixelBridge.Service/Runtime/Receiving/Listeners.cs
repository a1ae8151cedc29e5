using System.Net.Sockets;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>
/// The listening sockets. A port that cannot be opened does not stop the others. One thread at a time may use this class, except that
/// any thread may read <see cref="KernelDrops"/>.
/// </summary>
internal sealed class Listeners(ReceiveLoop loop) : IDisposable
{
    /// <summary>This lock is held to change the two fields below, and to read them from another thread.</summary>
    private readonly Lock _lock = new();
    private readonly List<UdpListener> _open = [];
    private long _dropsOfClosedListeners;

    public long KernelDrops
    {
        get
        {
            lock (_lock)
            {
                return _dropsOfClosedListeners + _open.Sum(listener => listener.KernelDrops);
            }
        }
    }

    /// <returns>The protocol's IPv4 socket, or null if it is not open.</returns>
    public UdpListener? Find(Transport transport) => _open.Find(listener => listener.Spec.Transport == transport && !listener.Spec.Ipv6);

    /// <summary>Opens and closes sockets until exactly these are open. Those that stay are not touched.</summary>
    /// <returns>The ports that could not be opened, which the caller should ask for again later.</returns>
    public List<SocketFailure<ListenerSpec>> Keep(IReadOnlyList<ListenerSpec> wanted)
    {
        foreach (var listener in _open.FindAll(listener => !wanted.Contains(listener.Spec)))
        {
            Close(listener);
        }

        var missing = wanted.Except(_open.Select(listener => listener.Spec)).ToArray();
        var failures = new List<SocketFailure<ListenerSpec>>();
        foreach (var spec in missing)
        {
            try
            {
                Open(spec);
            }
            catch (SocketException error)
            {
                failures.Add(new SocketFailure<ListenerSpec>(spec, error.SocketErrorCode));
            }
        }

        return failures;
    }

    /// <summary>Asks the kernel for a receive buffer of this size on every open socket.</summary>
    /// <returns>The least that any of them was granted. With no socket open, nothing is refused.</returns>
    public int AskForBuffers(int bytes)
    {
        var least = bytes;
        foreach (var listener in _open)
        {
            var granted = listener.AskForBuffer(bytes);
            least = Math.Min(least, granted);
        }

        return least;
    }

    public void Dispose() => Keep([]);

    /// <exception cref="SocketException">The port cannot be opened.</exception>
    private void Open(ListenerSpec spec)
    {
        var listener = new UdpListener(spec);
        try
        {
            loop.Add(listener);
        }
        catch (IOException)
        {
            // epoll refuses a new socket only when the kernel has no room for it.
            listener.Dispose();
            throw new SocketException((int)SocketError.NoBufferSpaceAvailable);
        }

        lock (_lock)
        {
            _open.Add(listener);
        }
    }

    private void Close(UdpListener listener)
    {
        loop.Remove(listener);
        lock (_lock)
        {
            _dropsOfClosedListeners += listener.KernelDrops;
            _open.Remove(listener);
        }

        listener.Dispose();
    }
}
