using System.Collections.Concurrent;
using PixelBridge.Output.Driving;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Linux;
using PixelBridge.Service.Platform.Network;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>
/// The receiving thread. It reads the sockets into the receiver, and advances the timed work. Neither of those needs a lock, because
/// other threads reach them only through <see cref="Invoke(Action)"/>, between two packets.
/// </summary>
internal sealed class ReceiveLoop : IDisposable
{
    /// <summary>After this many batches from one socket the others get their turn, so a flood on one port starves nothing.</summary>
    private const int MostBatchesInARow = 32;

    /// <summary>
    /// This many iterations are enough to empty the largest receive buffer that a patch asks for. A socket that is still full then is being
    /// flooded.
    /// </summary>
    private const int MostIterationsWithABacklog = 8;

    private static readonly ServicePart LoopPart = new("the receiving thread", LightsNeedIt: true);
    private static readonly ServicePart PacketPart = new("the handling of a packet", LightsNeedIt: true);
    private static readonly ServicePart ReceiverTimeoutsPart = new("the timing of senders' frames", LightsNeedIt: true);
    private static readonly ServicePart TimedWorkPart = new("the playing and recording of shows", LightsNeedIt: true);

    private readonly Receiver _receiver;
    private readonly GuardedWork _receiverTimeouts;
    private readonly GuardedWork _timedWork;
    private readonly MonotonicClock _clock;
    private readonly FailureGuard _guard;
    private readonly Poller _poller = new();
    private readonly ReceiveBatch _batch = new();
    private readonly Thread _thread;

    /// <summary>Each listener has the first place that was free when it was added. That place is its tag in the poller.</summary>
    private readonly UdpListener?[] _listeners = new UdpListener?[Poller.TagCount];

    private readonly ConcurrentQueue<Invocation> _invocations = [];

    /// <summary>
    /// This lock is held to queue an invocation and to set <see cref="_stopping"/>, so that none is queued after the thread's last look.
    /// </summary>
    private readonly Lock _queueLock = new();

    /// <summary>This lock stands in for the thread once that has ended, so that invocations still run one at a time.</summary>
    private readonly Lock _afterStopLock = new();

    private volatile bool _stopping;
    private bool _isClosed;
    private volatile InterfaceFilter _takenInterfaces = InterfaceFilter.None;
    private int _iterationsWithABacklog;

    public ReceiveLoop(Receiver receiver, ITimedWork timedWork, MonotonicClock clock, FailureGuard guard)
    {
        _receiver = receiver;
        _clock = clock;
        _guard = guard;
        _receiverTimeouts = new GuardedWork(ReceiverTimeoutsPart, () => receiver.NextDeadline, receiver.Advance, clock, guard);
        _timedWork = new GuardedWork(TimedWorkPart, () => timedWork.NextDeadline, timedWork.Advance, clock, guard);
        _thread = guard.StartThread("receive", LoopPart, realTime: true, Run);
    }

    /// <summary>Only the receiving thread may use it.</summary>
    public Arrivals Arrivals { get; } = new();

    /// <summary>A packet that comes on any other interface is counted and dropped. Any thread may set this.</summary>
    public InterfaceFilter TakenInterfaces
    {
        get => _takenInterfaces;
        set => _takenInterfaces = value;
    }

    /// <summary>Wakes the loop if it is waiting. Any thread may call it, even after the loop has been disposed.</summary>
    public void Nudge() => _poller.Wake();

    /// <summary>
    /// Runs an action on the receiving thread, between two packets, and waits for it. An exception goes to the caller.
    /// Once the loop has stopped, the action runs on the caller's thread instead, and still never beside another.
    /// </summary>
    public void Invoke(Action action)
    {
        if (Thread.CurrentThread == _thread)
        {
            action();
            return;
        }

        var invocation = new Invocation(action);
        if (TryQueue(invocation))
        {
            Nudge();
            invocation.Wait();
            return;
        }

        _thread.Join();
        lock (_afterStopLock)
        {
            action();
        }
    }

    /// <inheritdoc cref="Invoke(Action)"/>
    public T Invoke<T>(Func<T> function)
    {
        T result = default!;
        Invoke(() =>
        {
            result = function();
        });
        return result;
    }

    /// <exception cref="IOException">The kernel has no room to watch the socket.</exception>
    public void Add(UdpListener listener) =>
        Invoke(() =>
        {
            if (!_isClosed)
            {
                var place = Array.IndexOf(_listeners, null);
                _poller.Add(listener.Descriptor, place);
                _listeners[place] = listener;
            }
        });

    /// <summary>When this returns, the loop will not read the listener's socket again.</summary>
    public void Remove(UdpListener listener) =>
        Invoke(() =>
        {
            if (!_isClosed)
            {
                _poller.Remove(listener.Descriptor);
                _listeners[Array.IndexOf(_listeners, listener)] = null;
            }
        });

    /// <summary>
    /// Does one iteration of the loop: waits for packets or a deadline, but not past the given time, and deals with what came.
    /// Only the receiving thread may call it.
    /// </summary>
    public void RunOnce(TimeSpan waitUntil)
    {
        var deadline = Times.Earlier(_receiverTimeouts.NextDeadline, _timedWork.NextDeadline);
        var readable = _poller.Wait(Times.Earlier(deadline, waitUntil), _clock.Now);
        var wokeAt = _clock.Now;
        if (wokeAt >= deadline)
        {
            // The thread may have been held up after its wait ran out, and the rest of a frame may have come in that time.
            readable |= _poller.Wait(wokeAt, wokeAt);
        }

        var allAreEmpty = ReadSockets(readable);
        if (!allAreEmpty)
        {
            _iterationsWithABacklog++;
        }

        // The receiver's timeouts are judged only when the sockets are empty, and by the time from before they were read.
        // A thread that was held up for 10 ms therefore does not mistake that for a sender's pause at the end of a frame.
        if (allAreEmpty || _iterationsWithABacklog == MostIterationsWithABacklog)
        {
            _iterationsWithABacklog = 0;
            _receiverTimeouts.Advance(wokeAt);
        }

        _timedWork.Advance(_clock.Now);
        RunInvocations();
    }

    /// <summary>Stops the thread, and returns when it has ended.</summary>
    public void Dispose()
    {
        lock (_queueLock)
        {
            _stopping = true;
        }

        Nudge();
        _thread.Join();
        lock (_afterStopLock)
        {
            if (!_isClosed)
            {
                _isClosed = true;
                _poller.Dispose();
                _batch.Dispose();
            }
        }
    }

    private void Run()
    {
        while (!_stopping)
        {
            RunOnce(waitUntil: TimeSpan.MaxValue);
        }

        RunInvocations();
    }

    private bool TryQueue(Invocation invocation)
    {
        lock (_queueLock)
        {
            if (_stopping)
            {
                return false;
            }

            _invocations.Enqueue(invocation);
            return true;
        }
    }

    private void RunInvocations()
    {
        while (_invocations.TryDequeue(out var invocation))
        {
            invocation.Run();
        }
    }

    /// <param name="readable">A bit for each listener that has packets.</param>
    /// <returns>Whether all of them are empty now.</returns>
    private bool ReadSockets(int readable)
    {
        var allAreEmpty = true;
        while (readable != 0)
        {
            var place = int.TrailingZeroCount(readable);
            readable &= ~(1 << place);
            if (!ReadSocket(_listeners[place]!))
            {
                allAreEmpty = false;
            }
        }

        return allAreEmpty;
    }

    /// <returns>Whether the socket is empty now.</returns>
    private bool ReadSocket(UdpListener listener)
    {
        for (var batches = 0; batches < MostBatchesInARow; batches++)
        {
            var count = _batch.Receive(listener.Descriptor);
            var utcNow = DateTime.UtcNow;
            var now = _clock.Now;
            for (var index = 0; index < count; index++)
            {
                try
                {
                    HandlePacket(listener.Spec, index, now, utcNow);
                }
                catch (Exception error)
                {
                    _guard.Report(PacketPart, error);
                }
            }

            if (count < ReceiveBatch.Capacity)
            {
                return true;
            }
        }

        return false;
    }

    /// <param name="index">The packet's place in the batch.</param>
    private void HandlePacket(ListenerSpec spec, int index, TimeSpan now, DateTime utcNow)
    {
        var origin = _batch.OriginOf(index, spec.Ipv6);
        if (!_takenInterfaces.Takes(origin.Interface))
        {
            _receiver.Counts.Add(spec.Transport, Drop.OtherInterface);
            Arrivals.NoteStray(spec.Transport, origin, now);
            return;
        }

        if (Arrivals.IsNotingFlows && !spec.Ipv6)
        {
            Arrivals.NoteFlow(origin, _batch.DestinationOf(index));
        }

        var arrivedAt = now - _batch.AgeOf(index, utcNow);
        _receiver.Receive(spec.Transport, _batch.Packet(index), origin, arrivedAt);
    }

    /// <summary>An action that one thread waits for while another runs it.</summary>
    private sealed class Invocation(Action action)
    {
        private readonly TaskCompletionSource _done = new();

        public void Run()
        {
            try
            {
                action();
                _done.SetResult();
            }
            catch (Exception error)
            {
                _done.SetException(error);
            }
        }

        public void Wait() => _done.Task.GetAwaiter().GetResult();
    }
}
