using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Driving;
using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Framing;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Tests;

/// <summary>The loop on its real thread, with a clock that moves only when a test moves it.</summary>
public sealed class ReceiveLoopTests : IDisposable
{
    private const byte PoisonedQuery = 13;

    private readonly FakeTimeProvider _time = new();
    private readonly Box _box = new();
    private readonly Sink _sink = new();
    private readonly Work _work = new();
    private readonly FailureGuard _guard;
    private readonly ReceiveLoop _loop;
    private readonly UdpListener _listener;

    public ReceiveLoopTests()
    {
        var clock = new MonotonicClock(_time);
        _guard = new FailureGuard(clock, _box);
        _loop = new ReceiveLoop(new Receiver(_sink), _work, clock, _guard) { TakenInterfaces = InterfaceFilter.All };
        _listener = new UdpListener(new ListenerSpec(Transport.Ddp, _box.DdpPort, Ipv6: false, LoopbackOnly: true));
        _loop.Add(_listener);
    }

    public void Dispose()
    {
        _loop.Dispose();
        _listener.Dispose();
        _box.Dispose();
    }

    [Fact]
    public void An_invocation_runs_on_the_receiving_thread_and_gives_its_result_or_its_exception_to_the_caller()
    {
        Assert.Equal("receive", _loop.Invoke(() => Thread.CurrentThread.Name));
        Assert.Equal(7, _loop.Invoke(() => _loop.Invoke(() => 7)));
        Assert.Throws<FormatException>(() => _loop.Invoke(() => throw new FormatException()));
        Assert.Empty(_guard.RecentFailures());
    }

    [Fact]
    public void Invocations_all_run_and_never_together_while_the_loop_stops()
    {
        const int CallsOfEach = 300;
        var inside = 0;
        var overlaps = 0;
        var done = 0;
        Thread[] callers = [new(Call), new(Call), new(Call)];
        Array.ForEach(callers, caller => caller.Start());
        Eventually(() => Volatile.Read(ref done) > 0, () => "No invocation ran.");

        _loop.Dispose();

        Eventually(() => !callers.Any(caller => caller.IsAlive), () => "An invocation hangs.");
        Assert.Equal((callers.Length * CallsOfEach, 0), (done, overlaps));

        void Call()
        {
            for (var call = 0; call < CallsOfEach; call++)
            {
                _loop.Invoke(() =>
                {
                    Interlocked.Add(ref overlaps, Interlocked.Increment(ref inside) - 1);
                    done++;
                    Interlocked.Decrement(ref inside);
                });
            }
        }
    }

    [Fact]
    public void A_stopped_loop_runs_an_invocation_on_the_callers_thread_and_leaves_its_descriptors_alone()
    {
        _loop.Dispose();

        _loop.Nudge();
        _loop.Remove(_listener);
        _loop.Add(_listener);

        Assert.Same(Thread.CurrentThread, _loop.Invoke(() => Thread.CurrentThread));
    }

    [Fact]
    public void An_exception_for_one_packet_does_not_cost_the_others_in_its_batch()
    {
        // The thread is busy sending, so all three are waiting when it next reads the socket.
        _loop.Invoke(() => Array.ForEach<byte>([1, PoisonedQuery, 2], SendQuery));

        Eventually(() => _sink.Queries.Count == 2, () => "A packet was lost.");
        Assert.Equal<byte>([1, 2], _sink.Queries.ToArray());
        Assert.Equal("the handling of a packet", Assert.Single(_guard.RecentFailures()).Part.Name);
    }

    [Fact]
    public void Timed_work_that_throws_is_paused_and_tried_again_while_packets_go_on()
    {
        var tries = 0;
        _loop.Invoke(() =>
        {
            _work.NextDeadline = TimeSpan.Zero;
            _work.OnAdvance = () =>
            {
                tries++;
                throw new FormatException();
            };
        });
        SendQuery(1);
        Eventually(() => !_sink.Queries.IsEmpty, () => "Receiving has stopped.");
        Assert.Equal(1, _loop.Invoke(() => tries));

        _time.Advance(GuardedWork.PauseAfterFailure);
        Eventually(() => Volatile.Read(ref tries) == 2, () => "The work was not tried again.");
        Assert.Equal("the playing and recording of shows", Assert.Single(_guard.RecentFailures()).Part.Name);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Work_that_throws_lets_the_loop_sleep_although_its_deadline_has_passed(bool deadlineThrows)
    {
        var clock = new MonotonicClock(_time);
        var isBroken = true;
        var work = new GuardedWork(
            new ServicePart("the work", LightsNeedIt: true),
            () => isBroken && deadlineThrows ? throw new FormatException() : TimeSpan.Zero,
            _ =>
            {
                if (isBroken && !deadlineThrows)
                {
                    throw new FormatException();
                }
            },
            clock,
            _guard
        );

        work.Advance(clock.Now);
        Assert.Equal(GuardedWork.PauseAfterFailure, work.NextDeadline);

        isBroken = false;
        work.Advance(GuardedWork.PauseAfterFailure);
        Assert.Equal(TimeSpan.Zero, work.NextDeadline);
    }

    [Fact]
    [Alone]
    public void The_receiving_thread_allocates_nothing_between_iterations()
    {
        var totals = new long[100];
        var count = 0;
        _work.OnAdvance = () =>
        {
            if (count < totals.Length)
            {
                totals[count] = GC.GetAllocatedBytesForCurrentThread();
                count++;
                _loop.Nudge();
            }
        };
        _loop.Nudge();
        Eventually(() => Volatile.Read(ref count) == totals.Length, () => $"{count} iterations were made.");
        Assert.Single(totals[1..^1].Distinct());
    }

    /// <summary>Sends a DDP header with the query flag and no data.</summary>
    private void SendQuery(byte id) => _box.Send([0x42, 0, 0, id, 0, 0, 0, 0, 0, 0], _box.DdpPort);

    private sealed class Work : ITimedWork
    {
        public TimeSpan NextDeadline { get; set; } = TimeSpan.MaxValue;

        public Action? OnAdvance { get; set; }

        public void Advance(TimeSpan now) => OnAdvance?.Invoke();
    }

    private sealed class Sink : IReceiverSink
    {
        public ConcurrentQueue<byte> Queries { get; } = [];

        public void Queried(byte ddpId, in Origin origin)
        {
            ArgumentOutOfRangeException.ThrowIfEqual(ddpId, PoisonedQuery);
            Queries.Enqueue(ddpId);
        }

        public void Deliver(in Frame frame, TimeSpan now) { }

        public void Heard(Feed feed) { }

        public void Locate(Feed feed, TimeSpan until) { }

        public void Report(in ReceiverEvent change) { }

        public void Polled(ArtPoll poll, in Origin origin, TimeSpan now) { }
    }
}
