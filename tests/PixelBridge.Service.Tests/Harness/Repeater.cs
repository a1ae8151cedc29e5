namespace PixelBridge.Service.Tests;

/// <summary>Sends again and again on a thread of its own, as a console does, so that the sender does not time out during a test.</summary>
internal sealed class Repeater : IDisposable
{
    private readonly ManualResetEventSlim _stop = new(initialState: false, spinCount: 0);
    private readonly Task _sending;

    public Repeater(Action send, int everyMs)
    {
        send();
        _sending = Task.Factory.StartNew(SendUntilStopped, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        void SendUntilStopped()
        {
            while (!_stop.Wait(everyMs))
            {
                send();
            }
        }
    }

    /// <summary>Returns after the last packet. It may be called more than once.</summary>
    public void Dispose()
    {
        _stop.Set();
        _sending.GetAwaiter().GetResult();
    }
}
