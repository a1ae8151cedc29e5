using System.Collections.Concurrent;
using PixelBridge.Output.Driving;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Service.Platform.Linux;
using PixelBridge.Service.Platform.Network;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>
/// Reads the sockets into the receiver. One thread at a time does so, so it needs no locks;
/// <see cref="ReceiveDuty"/> says which. Others make their changes through <see cref="Invoke"/>, between two packets.
/// </summary>
internal sealed class ReceiveLoop(Receiver receiver, ITimedWork timed, MonotonicClock clock) : IDisposable
{
    /// <summary>Batches from one socket before the others get their turn, so a flood on one port starves nothing.</summary>
    private const int MostBatchesInARow = 32;

    /// <summary>Enough to empty the largest receive buffer that a patch asks for. A socket that is still full then is being flooded.</summary>
    private const int MostCrowdedRounds = 8;

    private readonly Poller _poller = new();
    private readonly ReceiveBatch _batch = new();
    private readonly UdpListener?[] _listeners = new UdpListener?[4];
    private readonly ConcurrentQueue<Task> _work = [];
    private volatile int[]? _interfaces = [];
    private volatile int _rounds;
    private int _crowdedRounds;

    /// <summary>Readable whenever <see cref="Round"/> has something to do other than a deadline.</summary>
    public int Descriptor => _poller.Descriptor;

    public int Rounds => _rounds;

    public Arrivals Arrivals { get; } = new();

    /// <summary>The numbers of the interfaces whose packets are taken; null for all.</summary>
    public int[]? Interfaces
    {
        get => _interfaces;
        set => _interfaces = value;
    }

    public TimeSpan NextDeadline => Times.Earlier(receiver.NextDeadline, timed.NextDeadline);

    /// <summary>Makes an idle loop come round.</summary>
    public void Nudge() => _poller.Wake();

    /// <summary>Runs an action on the receiving thread and waits for it.</summary>
    public void Invoke(Action action)
    {
        var task = new Task(action);
        _work.Enqueue(task);
        Nudge();
        task.GetAwaiter().GetResult();
    }

    public void Add(UdpListener listener) =>
        Invoke(() =>
        {
            _poller.Add(listener.Descriptor, listener.Spec.Slot);
            _listeners[listener.Spec.Slot] = listener;
        });

    public void Remove(UdpListener listener) =>
        Invoke(() =>
        {
            _poller.Remove(listener.Descriptor);
            _listeners[listener.Spec.Slot] = null;
        });

    /// <summary>Waits for packets or a deadline, but not past the given time, and deals with what came.</summary>
    /// <returns>The time when it woke.</returns>
    public TimeSpan Round(TimeSpan until)
    {
        var deadline = NextDeadline;
        var ready = _poller.Wait(Times.Earlier(deadline, until), clock.Now);
        var now = clock.Now;

        // A wait that timed out may have been followed by a pause, in which the rest of a frame has come.
        ready |= now >= deadline ? _poller.Wait(now, now) : 0;
        var emptied = true;
        for (; ready != 0; ready &= ready - 1)
        {
            emptied &= Drain(_listeners[int.TrailingZeroCount(ready)]!);
        }

        // A wait runs out only when the sockets are empty, and by the time from before reading them.
        // A thread that was held up for 10 ms therefore does not mistake that for the end of a frame.
        if (emptied || ++_crowdedRounds == MostCrowdedRounds)
        {
            _crowdedRounds = 0;
            receiver.Advance(now);
        }

        timed.Advance(clock.Now);
        while (_work.TryDequeue(out var task))
        {
            task.RunSynchronously(TaskScheduler.Default);
        }

        _rounds++;
        return now;
    }

    public void Dispose()
    {
        _poller.Dispose();
        _batch.Dispose();
    }

    /// <returns>Whether the socket is empty now.</returns>
    private bool Drain(UdpListener listener)
    {
        var (transport, allowed) = (listener.Spec.Transport, _interfaces);
        var count = ReceiveBatch.Capacity;
        for (var batches = 0; count == ReceiveBatch.Capacity && batches < MostBatchesInARow; batches++)
        {
            count = _batch.Receive(listener.Descriptor);
            var (utcNow, now) = (DateTime.UtcNow, clock.Now);
            for (var index = 0; index < count; index++)
            {
                var origin = _batch.OriginOf(index, listener.Spec.Ipv6);
                if (allowed is null || allowed.AsSpan().Contains(origin.Interface))
                {
                    if (Arrivals.Flows is not null && !listener.Spec.Ipv6)
                    {
                        Arrivals.NoteFlow(origin, _batch.DestinationOf(index));
                    }

                    receiver.Receive(transport, _batch.Packet(index), origin, now - _batch.AgeOf(index, utcNow));
                }
                else
                {
                    receiver.Counts.Add(transport, Drop.OtherInterface);
                    Arrivals.NoteStray(transport, origin, now);
                }
            }
        }

        return count < ReceiveBatch.Capacity;
    }
}
