using PixelBridge.Output.Driving;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>
/// Decides which thread runs the receive loop. Waking a second thread for each frame would cost as much time and CPU as all
/// the rest, so an idle device's thread borrows the loop: the packet that completes its frame wakes it directly. Before it
/// touches the wire it hands the loop back to the receiving thread, so receiving never waits for a transfer. Handing over wakes nobody:
/// it only changes whether the receiving thread's epoll watches the sockets, and sets its alarm if the next deadline has come nearer.
/// </summary>
internal sealed class ReceiveDuty : IIdleWork, IDisposable
{
    private const int LoopTag = 0;
    private const int AlarmTag = 1;

    /// <summary>epoll counts whole milliseconds, so a device that is due sooner than this sleeps on its own, finer timer.</summary>
    private static readonly TimeSpan Slack = TimeSpan.FromMilliseconds(2);

    private readonly ReceiveLoop _loop;
    private readonly MonotonicClock _clock;
    private readonly Poller _standby = new();
    private readonly Alarm _alarm = new();
    private readonly Lock _lock = new();
    private readonly Thread _thread;
    private volatile bool _lent;
    private volatile bool _stopping;
    private TimeSpan _standbyWakesAt;

    public ReceiveDuty(ReceiveLoop loop, MonotonicClock clock)
    {
        (_loop, _clock) = (loop, clock);
        _standby.Add(loop.Descriptor, LoopTag);
        _standby.Add(_alarm.Descriptor, AlarmTag);
        _thread = Threads.Start("receive", realTime: true, Run);
    }

    public bool TryRun(TimeSpan until, Wakeup wakeup)
    {
        var now = _clock.Now;
        until -= Slack;
        if (now >= until || !TryBorrow())
        {
            return false;
        }

        while (!wakeup.IsSignalled && !_stopping && now < until)
        {
            now = _loop.Round(until);
        }

        lock (_lock)
        {
            _standby.Watch(_loop.Descriptor, LoopTag, on: true);
            if (_loop.NextDeadline is var deadline && deadline < _standbyWakesAt)
            {
                _standbyWakesAt = deadline;
                _alarm.Set(deadline - _clock.Now);
            }

            _lent = false;
        }

        return true;
    }

    public void Interrupt()
    {
        if (!_stopping)
        {
            _loop.Nudge();
        }
    }

    /// <summary>Returns when no thread is in the loop, and none will enter it again.</summary>
    public void Dispose()
    {
        lock (_lock)
        {
            _stopping = true;
        }

        _standby.Wake();
        _loop.Nudge();
        _thread.Join();
        SpinWait.SpinUntil(() => !_lent);
        _standby.Dispose();
        _alarm.Dispose();
    }

    private bool TryBorrow()
    {
        if (_lent || !_lock.TryEnter())
        {
            return false;
        }

        var free = !_lent && !_stopping;
        if (free)
        {
            _lent = true;
            _standby.Watch(_loop.Descriptor, LoopTag, on: false);
        }

        _lock.Exit();
        return free;
    }

    private void Run()
    {
        while (!_stopping)
        {
            TimeSpan until;
            lock (_lock)
            {
                if (!_lent)
                {
                    _loop.Round(until: TimeSpan.Zero);
                }

                until = _standbyWakesAt = _lent ? TimeSpan.MaxValue : _loop.NextDeadline;
            }

            if ((_standby.Wait(until, _clock.Now) & (1 << AlarmTag)) != 0)
            {
                _alarm.Silence();
            }
        }
    }
}
