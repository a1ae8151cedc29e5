using PixelBridge.Output.Driving;
using PixelBridge.Service.Platform.Linux;
using PixelBridge.Service.Platform.Logging;

namespace PixelBridge.Service.Platform;

/// <summary>
/// The one place where unexpected exceptions end. Every thread, hosted service and route runs under it. It logs the exception with
/// its stack, and remembers it so that the status can show a finding. Only the part that failed stops, and that part is tried again.
/// </summary>
internal sealed class FailureGuard(MonotonicClock clock, ILogger logger)
{
    private static readonly TimeSpan FirstRetry = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan SlowestRetry = TimeSpan.FromSeconds(1);

    /// <summary>Every part is tried again well within this time, so one that has not failed for this long is working.</summary>
    private static readonly TimeSpan RecoveredAfter = TimeSpan.FromSeconds(3);

    /// <summary>A part that keeps failing is logged this often, and its failure is shown for this long after the last one.</summary>
    private static readonly TimeSpan RememberedFor = TimeSpan.FromMinutes(10);

    private readonly Lock _lock = new();
    private readonly Dictionary<ServicePart, LastFailure> _failures = [];

    /// <summary>Each kind has a time of its own, or a part that throws two kinds in turn would be logged every time.</summary>
    private readonly Dictionary<FailureKind, TimeSpan> _loggedAt = [];

    /// <summary>The last failure of each part that has failed in the last ten minutes.</summary>
    public IReadOnlyList<PartFailure> RecentFailures()
    {
        var now = clock.Now;
        lock (_lock)
        {
            return
            [
                .. _failures
                    .Values.Where(last => now - last.FailedAt < RememberedFor)
                    .Select(last => new PartFailure(last.Part, last.Reason, IsOngoing: now - last.FailedAt < RecoveredAfter)),
            ];
        }
    }

    /// <summary>Logs and remembers an exception that the caller has caught. The caller decides when to try again.</summary>
    public void Report(ServicePart part, Exception error)
    {
        var now = clock.Now;
        var kind = new FailureKind(part, error.GetType());
        bool isNews;
        lock (_lock)
        {
            _failures[part] = new LastFailure(part, $"{kind.ExceptionType.Name}: {error.Message}", now);
            isNews = !_loggedAt.TryGetValue(kind, out var loggedAt) || now - loggedAt >= RememberedFor;
            if (isNews)
            {
                _loggedAt[kind] = now;
            }
        }

        if (isNews)
        {
            logger.PartFailed(error, part.Name);
        }
    }

    /// <summary>Runs one step of a part that will be called again anyway.</summary>
    /// <returns>False if the step threw an exception.</returns>
    public bool TryRun(ServicePart part, Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (Exception error)
        {
            Report(part, error);
            return false;
        }
    }

    /// <summary>Starts a thread that runs the body until it returns. If the body throws, it is run again after a short wait.</summary>
    /// <param name="threadName">The name that tools such as top show.</param>
    public Thread StartThread(string threadName, ServicePart part, bool realTime, Action body) =>
        Threads.Start(threadName, realTime, () => RunUntilItReturns(part, body));

    private void RunUntilItReturns(ServicePart part, Action body)
    {
        var wait = FirstRetry;
        var startedAt = clock.Now;
        while (!TryRun(part, body))
        {
            if (clock.Now - startedAt >= RecoveredAfter)
            {
                wait = FirstRetry;
            }

            Thread.Sleep(wait);
            wait = wait * 2 < SlowestRetry ? wait * 2 : SlowestRetry;
            startedAt = clock.Now;
        }
    }

    private sealed record LastFailure(ServicePart Part, string Reason, TimeSpan FailedAt);

    private sealed record FailureKind(ServicePart Part, Type ExceptionType);
}
