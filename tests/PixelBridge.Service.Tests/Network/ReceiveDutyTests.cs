using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Driving;
using PixelBridge.Service.Runtime;
using PixelBridge.Service.Runtime.Discovery;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Tests;

/// <summary>Exactly one thread runs the receive loop, whoever borrows it. The clock moves only when a test moves it.</summary>
public sealed class ReceiveDutyTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly FakeTimeProvider _time = new();
    private readonly Inquiries _inquiries = new();
    private readonly Work _work = new();
    private readonly Wakeup _wakeup = new();
    private readonly ReceiveLoop _loop;
    private readonly ReceiveDuty _duty;
    private bool _stopped;

    public ReceiveDutyTests()
    {
        var clock = new MonotonicClock(_time);
        _loop = new ReceiveLoop(new FrameRelay(new EventQueue(), _inquiries, () => clock.Now).Receiver, _work, clock);
        _duty = new ReceiveDuty(_loop, clock);
    }

    public void Dispose()
    {
        if (!_stopped)
        {
            _duty.Dispose();
        }

        _loop.Dispose();
        _inquiries.Dispose();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_device_has_the_loop_until_its_frame_comes_and_then_the_receiving_thread_has(bool fromTheLoop)
    {
        Assert.Equal("receive", Holder());
        var device = Lend(TimeSpan.MaxValue);
        if (fromTheLoop)
        {
            _loop.Invoke(_wakeup.Signal);
        }
        else
        {
            _wakeup.Signal();
        }

        Assert.True(device.Join(Patience));
        Assert.Equal("receive", Holder());
    }

    [Fact]
    public void A_device_hands_the_loop_back_2_ms_before_it_is_due_and_does_not_take_it_after_that()
    {
        var device = Lend(TimeSpan.FromMilliseconds(10));
        _time.Advance(TimeSpan.FromMilliseconds(7.9));
        Assert.All([Holder(), Holder()], holder => Assert.Equal("device", holder));
        _time.Advance(TimeSpan.FromMilliseconds(0.1));
        Assert.True(device.Join(Patience));
        Assert.False(_duty.TryRun(TimeSpan.FromMilliseconds(10), _wakeup));
    }

    [Fact]
    public void A_second_device_is_refused_at_once()
    {
        Lend(TimeSpan.MaxValue);
        var other = new Wakeup();
        other.Signal();
        Assert.False(_duty.TryRun(TimeSpan.MaxValue, other));
        Assert.Equal("device", Holder());
    }

    [Fact]
    public void A_wait_that_began_on_loan_runs_out_while_the_device_is_on_its_bus()
    {
        var (device, deadline) = (Lend(TimeSpan.MaxValue), TimeSpan.FromMilliseconds(10));
        _loop.Invoke(() =>
        {
            _work.NextDeadline = deadline;
            _wakeup.Signal();
        });
        Assert.True(device.Join(Patience));
        _time.Advance(deadline);
        Eventually(() => _work.NextDeadline == TimeSpan.MaxValue, () => "The receiving thread slept through the deadline.");
    }

    [Fact]
    public void Stopping_takes_the_loop_back_for_good()
    {
        var device = Lend(TimeSpan.MaxValue);
        _stopped = true;
        _duty.Dispose();
        var rounds = _loop.Rounds;
        Assert.True(device.Join(Patience));
        Assert.False(_duty.TryRun(TimeSpan.MaxValue, _wakeup));
        Assert.Equal(rounds, _loop.Rounds);
    }

    [Fact]
    public void Devices_that_compete_are_never_in_the_loop_together_and_lose_no_work()
    {
        var (inside, overlaps, done, ending) = (0, 0, 0, false);
        _work.EachRound = () =>
        {
            Interlocked.Add(ref overlaps, Interlocked.Increment(ref inside) - 1);
            Thread.Yield();
            Interlocked.Decrement(ref inside);
        };
        Wakeup[] wakeups = [new(), new(), new()];
        var devices = Array.ConvertAll(
            wakeups,
            wakeup =>
                Start(() =>
                {
                    while (!Volatile.Read(ref ending))
                    {
                        if (!wakeup.TryWork(_duty, TimeSpan.MaxValue))
                        {
                            wakeup.Wait(Patience);
                        }
                    }
                })
        );
        for (var frame = 0; frame < 1000; frame++)
        {
            _loop.Invoke(() =>
            {
                done++;
                Array.ForEach(wakeups, wakeup => wakeup.Signal());
            });
        }

        Volatile.Write(ref ending, true);
        Array.ForEach(wakeups, wakeup => wakeup.Signal());
        Assert.All(devices, device => Assert.True(device.Join(Patience)));
        Assert.Equal((1000, 0), (done, overlaps));
    }

    [Fact]
    public void The_receiving_thread_allocates_nothing_between_rounds()
    {
        var (totals, count) = (new long[100], 0);
        _work.EachRound = () =>
        {
            if (count < totals.Length)
            {
                totals[count++] = GC.GetAllocatedBytesForCurrentThread();
                _loop.Nudge();
            }
        };
        _loop.Nudge();
        Eventually(() => Volatile.Read(ref count) == totals.Length, () => $"{count} rounds were made.");
        Assert.Single(totals[1..^1].Distinct());
    }

    private static Thread Start(Action body)
    {
        var thread = new Thread(() => body()) { Name = "device", IsBackground = true };
        thread.Start();
        return thread;
    }

    /// <summary>Returns when a device's thread has the loop. The thread ends when it has handed the loop back.</summary>
    private Thread Lend(TimeSpan dueAt)
    {
        // It is refused while the receiving thread is in a round.
        var device = Start(() => SpinWait.SpinUntil(() => _wakeup.TryWork(_duty, dueAt)));
        Eventually(() => Holder() == "device", () => "The loop was not lent.");
        return device;
    }

    private string? Holder()
    {
        string? name = null;
        var asking = Start(() => _loop.Invoke(() => name = Thread.CurrentThread.Name));
        Assert.True(asking.Join(Patience), "No thread runs the loop.");
        return name;
    }

    private sealed class Work : ITimedWork
    {
        public TimeSpan NextDeadline { get; set; } = TimeSpan.MaxValue;

        public Action? EachRound { get; set; }

        public void Advance(TimeSpan now)
        {
            NextDeadline = now >= NextDeadline ? TimeSpan.MaxValue : NextDeadline;
            EachRound?.Invoke();
        }
    }
}
