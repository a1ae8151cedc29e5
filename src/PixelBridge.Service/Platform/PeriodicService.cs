namespace PixelBridge.Service.Platform;

/// <summary>
/// A hosted service that does one step of work at a fixed interval. A step that throws is reported, and the next one runs.
/// </summary>
internal abstract class PeriodicService(ServicePart part, TimeSpan interval, TimeProvider time, FailureGuard guard) : BackgroundService
{
    /// <summary>Does the work once. Tests call it by hand.</summary>
    public abstract void Step();

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(interval, time);
        do
        {
            guard.TryRun(part, Step);
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
