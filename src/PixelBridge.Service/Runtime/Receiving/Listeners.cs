using System.Net.Sockets;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;

namespace PixelBridge.Service.Runtime.Receiving;

internal sealed record ListenFailure(ListenerSpec Spec, SocketError Error);

/// <summary>The listening sockets that a plan needs. A port that cannot be had does not stop the others.</summary>
internal sealed class Listeners(ReceiveLoop loop) : IDisposable
{
    private readonly Lock _lock = new();
    private readonly List<UdpListener> _open = [];
    private long _dropsOfClosed;

    public long KernelDrops
    {
        get
        {
            lock (_lock)
            {
                var drops = _dropsOfClosed;
                foreach (var listener in _open)
                {
                    drops += listener.KernelDrops;
                }

                return drops;
            }
        }
    }

    /// <summary>Only for the thread that calls <see cref="Keep"/>.</summary>
    public UdpListener? Find(Transport transport)
    {
        foreach (var listener in _open)
        {
            if (listener.Spec.Transport == transport)
            {
                return listener;
            }
        }

        return null;
    }

    /// <returns>The sockets that are missing and should be tried again, and the smallest receive buffer of the others.</returns>
    public (List<ListenFailure> Failures, int Buffer) Keep(BridgePlan plan)
    {
        var failures = new List<ListenFailure>();
        var wanted = ListenerSpec.For(plan).ToArray();
        foreach (var listener in _open.Where(open => !wanted.Contains(open.Spec)).ToArray())
        {
            Close(listener);
        }

        foreach (var spec in wanted.Except(_open.Select(open => open.Spec)).ToArray())
        {
            try
            {
                var listener = new UdpListener(spec);
                loop.Add(listener);
                lock (_lock)
                {
                    _open.Add(listener);
                }
            }
            catch (SocketException error)
            {
                failures.Add(new(spec, error.SocketErrorCode));
            }
        }

        var needed = ReceiveBuffer.NeededFor(plan);
        var granted = _open
            .Select(listener => listener.AskForBuffer(Math.Max(needed, ReceiveBuffer.Generous)))
            .DefaultIfEmpty(needed)
            .Min();
        return (failures, granted);
    }

    public void Dispose()
    {
        foreach (var listener in _open.ToArray())
        {
            Close(listener);
        }
    }

    private void Close(UdpListener listener)
    {
        loop.Remove(listener);
        lock (_lock)
        {
            _dropsOfClosed += listener.KernelDrops;
            _open.Remove(listener);
        }

        listener.Dispose();
    }
}
