using System.Runtime.InteropServices;

namespace PixelBridge.Service.Cli.Commands;

/// <summary>
/// Turns Ctrl-C or SIGTERM into a cancellation, so that a command can end its work properly. A second signal does no more, since
/// timeout(1) sends two: one to the process, and one to its group.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    private readonly CancellationTokenSource _stop;
    private readonly PosixSignalRegistration[] _signals;

    /// <param name="limit">It is cancelled after this time anyway.</param>
    public StopSignals(TimeSpan? limit = null)
    {
        _stop = new CancellationTokenSource(limit ?? Timeout.InfiniteTimeSpan);
        _signals = [PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop), PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop)];
    }

    public CancellationToken Token => _stop.Token;

    public void Dispose()
    {
        Array.ForEach(_signals, signal => signal.Dispose());
        _stop.Dispose();
    }

    private void Stop(PosixSignalContext signal)
    {
        signal.Cancel = true;
        _stop.Cancel();
    }
}
