using PixelBridge.Output.Driving;

namespace PixelBridge.Service.Platform.Linux;

/// <summary>A plain thread that does one thing now and then. A timer would wake the thread pool, which spins before it sleeps.</summary>
internal sealed class Ticker : IDisposable
{
    private readonly Wakeup _wakeup = new();
    private readonly Thread _thread;
    private volatile bool _stopping;

    /// <param name="tick">Returns how long to wait before the next.</param>
    public Ticker(string name, Func<TimeSpan> tick) =>
        _thread = Threads.Start(
            name,
            realTime: false,
            () =>
            {
                while (!_stopping)
                {
                    _wakeup.Wait(tick());
                }
            }
        );

    public void TickNow() => _wakeup.Signal();

    /// <summary>Gives up on a tick that is stuck, as on a dying disk.</summary>
    /// <returns>Whether the thread has ended.</returns>
    public bool Stop()
    {
        _stopping = true;
        _wakeup.Signal();
        return _thread.Join(TimeSpan.FromSeconds(1));
    }

    public void Dispose() => Stop();
}
