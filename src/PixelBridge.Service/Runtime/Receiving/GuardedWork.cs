using PixelBridge.Output.Driving;
using PixelBridge.Service.Platform;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>
/// Keeps an exception in timed work from reaching the receive loop. Work that has thrown usually leaves its deadline in the past, which
/// would make a real-time thread spin. So the work is paused for a moment, and then tried again.
/// </summary>
internal sealed class GuardedWork(
    ServicePart part,
    Func<TimeSpan> nextDeadline,
    Action<TimeSpan> advance,
    MonotonicClock clock,
    FailureGuard guard
) : ITimedWork
{
    public static readonly TimeSpan PauseAfterFailure = TimeSpan.FromMilliseconds(100);

    /// <summary>When the work is next tried, if its last call failed.</summary>
    private TimeSpan? _pausedUntil;

    public TimeSpan NextDeadline
    {
        get
        {
            try
            {
                return _pausedUntil ?? nextDeadline();
            }
            catch (Exception error)
            {
                _pausedUntil = ReportAndPause(error);
                return _pausedUntil.Value;
            }
        }
    }

    public void Advance(TimeSpan now)
    {
        if (_pausedUntil is { } pausedUntil && now < pausedUntil)
        {
            return;
        }

        try
        {
            _pausedUntil = null;
            advance(now);
        }
        catch (Exception error)
        {
            _pausedUntil = ReportAndPause(error);
        }
    }

    /// <returns>When the pause ends.</returns>
    private TimeSpan ReportAndPause(Exception error)
    {
        guard.Report(part, error);
        return clock.Now + PauseAfterFailure;
    }
}
