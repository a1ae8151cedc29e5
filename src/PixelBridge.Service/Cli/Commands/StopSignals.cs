using System.Runtime.InteropServices;

namespace PixelBridge.Service.Cli.Commands;

/// <summary>
/// Turns Ctrl-C or SIGTERM into a cancellation, so that a command can end its work properly. A second signal does nothing more,
/// because timeout(1) always sends two: one to the process, and one to its group.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    private readonly CancellationTokenSource _stop;
    private readonly PosixSignalRegistration _interrupt;
    private readonly PosixSignalRegistration _terminate;

    /// <param name="limit">If a limit is given, the token is cancelled after that time even with no signal.</param>
    public StopSignals(TimeSpan? limit = null)
    {
        _stop = new CancellationTokenSource(limit ?? Timeout.InfiniteTimeSpan);
        _interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        _terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
    }

    public CancellationToken Token => _stop.Token;

    public void Dispose()
    {
        _interrupt.Dispose();
        _terminate.Dispose();
        _stop.Dispose();
    }

    private void Stop(PosixSignalContext signal)
    {
        signal.Cancel = true;
        _stop.Cancel();
    }
}
