using System.Runtime.InteropServices;

namespace PixelBridge.Output.Driving;

/// <summary>
/// Lets one thread sleep until a time or a signal. It is a bare Linux futex, because .NET's events spin before they block,
/// share a process-wide lock, and count in whole milliseconds.
/// </summary>
internal sealed unsafe partial class Wakeup
{
    // These are the values of _state.
    private const int Idle = 0;
    private const int Signalled = 1;
    private const int Sleeping = 2;

    private const int FutexWaitPrivate = 128;
    private const int FutexWakePrivate = 129;

    private static readonly nint FutexCallNumber = RuntimeInformation.ProcessArchitecture == Architecture.X64 ? 202 : 98;
    private static readonly TimeSpan LongestSleep = TimeSpan.FromHours(1);

    private int _state;

    /// <summary>Ends the present wait, or the next one if the thread is not waiting. Any thread may call it.</summary>
    public void Signal()
    {
        const int ThreadsToWake = 1;
        var previous = Interlocked.Exchange(ref _state, Signalled);
        if (previous == Sleeping)
        {
            fixed (int* state = &_state)
            {
                Syscall(FutexCallNumber, state, FutexWakePrivate, ThreadsToWake, null);
            }
        }
    }

    /// <summary>The wait may end early, so the caller must look again at what is due. A signal given before the call is not lost.</summary>
    public void Wait(TimeSpan timeout)
    {
        if (timeout > TimeSpan.Zero)
        {
            var previous = Interlocked.CompareExchange(ref _state, Sleeping, Idle);
            if (previous == Idle)
            {
                Sleep(timeout < LongestSleep ? timeout : LongestSleep);
            }
        }

        Interlocked.Exchange(ref _state, Idle);
    }

    [LibraryImport("libc", EntryPoint = "syscall")]
    private static partial nint Syscall(nint number, int* address, nint operation, nint value, long* timeout);

    /// <summary>The kernel returns at once if a signal has changed the state in the meantime.</summary>
    private void Sleep(TimeSpan timeout)
    {
        var (seconds, ticks) = Math.DivRem(timeout.Ticks, TimeSpan.TicksPerSecond);
        var timespec = stackalloc long[] { seconds, ticks * TimeSpan.NanosecondsPerTick };
        fixed (int* state = &_state)
        {
            Syscall(FutexCallNumber, state, FutexWaitPrivate, Sleeping, timespec);
        }
    }
}
