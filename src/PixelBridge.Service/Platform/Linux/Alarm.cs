using System.Runtime.InteropServices;

namespace PixelBridge.Service.Platform.Linux;

/// <summary>A descriptor that becomes readable after a time. So one thread can shorten another's sleep without waking it.</summary>
internal sealed unsafe partial class Alarm : IDisposable
{
    private const int MonotonicClock = 1;

    public int Descriptor { get; } = Libc.Checked(Create(MonotonicClock, Libc.CloseOnExec | Libc.NonBlocking), "make a timer");

    /// <summary>Replaces any earlier setting. A time that has passed rings at once.</summary>
    public void Set(TimeSpan fromNow)
    {
        // A struct itimerspec: an interval, which is not used, and then the time, in which 0 would mean never.
        var (seconds, ticks) = Math.DivRem(Math.Max(1, fromNow.Ticks), TimeSpan.TicksPerSecond);
        var setting = stackalloc long[] { 0, 0, seconds, ticks * TimeSpan.NanosecondsPerTick };
        Libc.Checked(SetTime(Descriptor, 0, setting, null), "set a timer");
    }

    /// <summary>Ends the ringing. A setting that has yet to ring stays.</summary>
    public void Silence()
    {
        long rings;
        Libc.Read(Descriptor, &rings, sizeof(long));
    }

    public void Dispose() => _ = Libc.Close(Descriptor);

    [LibraryImport("libc", EntryPoint = "timerfd_create", SetLastError = true)]
    private static partial int Create(int clock, int flags);

    [LibraryImport("libc", EntryPoint = "timerfd_settime", SetLastError = true)]
    private static partial int SetTime(int descriptor, int flags, long* setting, long* before);
}
