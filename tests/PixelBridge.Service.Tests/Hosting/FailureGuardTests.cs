using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Driving;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Logging;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Extensions.Logging;

namespace PixelBridge.Service.Tests;

public sealed class FailureGuardTests : ILogEventSink, IDisposable
{
    private static readonly ServicePart Recorder = new("the recorder", LightsNeedIt: false);

    private readonly FakeTimeProvider _time = new();
    private readonly StringWriter _log = new();
    private readonly SerilogLoggerFactory _loggers;
    private readonly FailureGuard _guard;

    public FailureGuardTests()
    {
        _loggers = new SerilogLoggerFactory(new LoggerConfiguration().WriteTo.Sink(this).CreateLogger());
        _guard = new FailureGuard(new MonotonicClock(_time), _loggers.CreateLogger("test"));
    }

    private string[] Lines => _log.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public void Dispose()
    {
        _loggers.Dispose();
        _log.Dispose();
    }

    void ILogEventSink.Emit(LogEvent logEvent) => new LineFormatter(journal: true).Format(logEvent, _log);

    [Fact]
    public void A_failure_is_one_line_with_the_part_the_reason_and_the_stack()
    {
        Assert.True(_guard.TryRun(Recorder, () => { }));
        Assert.False(_guard.TryRun(Recorder, ThrowWithTwoLines));

        var line = Assert.Single(Lines);
        Assert.StartsWith("<3>An unexpected error stopped the recorder, which will be tried again.", line);
        Assert.Contains("InvalidOperationException: First. | <0>Second.", line);
        Assert.Contains($"at {typeof(FailureGuardTests).FullName}.{nameof(ThrowWithTwoLines)}()", line);
    }

    [Fact]
    public void A_part_that_keeps_failing_is_logged_once_in_ten_minutes_for_each_kind_of_exception()
    {
        for (var second = 0; second < 600; second++)
        {
            _guard.Report(Recorder, new IOException());
            _guard.Report(Recorder, new FormatException());
            _time.Advance(TimeSpan.FromSeconds(1));
        }

        Assert.Equal(2, Lines.Length);
        _guard.Report(Recorder, new IOException());
        _guard.Report(new ServicePart("the player", LightsNeedIt: true), new IOException());
        Assert.Equal(4, Lines.Length);
    }

    [Fact]
    public void A_failure_is_ongoing_for_three_seconds_and_remembered_for_ten_minutes()
    {
        var failure = new PartFailure(Recorder, "IOException: Full.", IsOngoing: true);
        _guard.Report(Recorder, new IOException("Full."));
        _time.Advance(TimeSpan.FromSeconds(2.9));
        Assert.Equal([failure], _guard.RecentFailures());
        _time.Advance(TimeSpan.FromSeconds(0.1));
        Assert.Equal([failure with { IsOngoing = false }], _guard.RecentFailures());
        _time.Advance(TimeSpan.FromSeconds(597));
        Assert.Empty(_guard.RecentFailures());
    }

    [Fact]
    public void The_body_of_a_thread_is_run_again_until_it_returns()
    {
        var runs = 0;
        var thread = _guard.StartThread(
            "guarded",
            Recorder,
            realTime: false,
            () =>
            {
                runs++;
                if (runs < 3)
                {
                    ThrowWithTwoLines();
                }
            }
        );

        Eventually(() => !thread.IsAlive, () => "The thread did not end.");
        Assert.Equal(3, runs);
        Assert.Single(Lines);
    }

    [Fact]
    public void A_device_whose_thread_throws_is_in_fault_and_comes_back_while_the_others_go_on()
    {
        using var box = new Box();
        box.OnBus = bus =>
        {
            if (bus == 0)
            {
                ThrowWithTwoLines();
            }
        };
        box.Start("'device': '/dev/spidev0.0', 'pixels': 1", "'device': 'virtual', 'pixels': 1, 'universe': 2");

        box.Logs("An unexpected error stopped the thread that drives spi0");
        box.Logs("is not reaching its pixels. An unexpected error stopped its frames (InvalidOperationException");
        box.Shows([5, 5, 5], () => box.ArtNet(2, [5, 5, 5]), output: 1);

        box.OnBus = _ => { };
        box.Shows([7, 7, 7], () => box.ArtNet(1, [7, 7, 7]));
    }

    private static void ThrowWithTwoLines() => throw new InvalidOperationException("First.\n<0>Second.");
}
