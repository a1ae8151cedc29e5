using System.Runtime.InteropServices;

namespace PixelBridge.Service.Platform.Linux;

/// <summary>Blocks a thread in the kernel until a descriptor is readable, a time comes, or another thread wakes it.</summary>
internal sealed unsafe class Poller : IDisposable
{
    private const int WakeTag = 31;
    private const int MostEvents = 8;

    // struct epoll_event is packed on x86-64 alone. Counted in ints: its size, and where its data starts.
    private static readonly (int Size, int Data) Layout = RuntimeInformation.ProcessArchitecture == Architecture.X64 ? (3, 1) : (4, 2);

    private readonly int _epoll = Libc.Checked(Libc.EpollCreate(Libc.CloseOnExec), "make an epoll descriptor");
    private readonly int _wake = Libc.Checked(Libc.EventFd(0, Libc.CloseOnExec | Libc.NonBlocking), "make an event descriptor");

    public Poller() => Add(_wake, WakeTag);

    /// <summary>Readable when <see cref="Wait"/> would return at once, so one poller can watch another.</summary>
    public int Descriptor => _epoll;

    /// <param name="tag">From 0 to 30: its bit in what <see cref="Wait"/> returns.</param>
    public void Add(int descriptor, int tag) => Control(operation: 1, descriptor, tag, on: true);

    public void Remove(int descriptor) => Control(operation: 2, descriptor, 0, on: false);

    /// <summary>Turns an added descriptor off or on, without waking the thread that waits.</summary>
    public void Watch(int descriptor, int tag, bool on) => Control(operation: 3, descriptor, tag, on);

    public void Wake()
    {
        var one = 1L;
        Libc.Write(_wake, &one, sizeof(long));
    }

    /// <returns>A bit for each readable descriptor.</returns>
    public int Wait(TimeSpan until, TimeSpan now)
    {
        var milliseconds =
            until == TimeSpan.MaxValue ? -1
            : until <= now ? 0
            : (int)Math.Min(int.MaxValue, Math.Ceiling((until - now).TotalMilliseconds));
        var events = stackalloc int[4 * MostEvents];
        var ready = 0;
        for (var index = Libc.EpollWait(_epoll, events, MostEvents, milliseconds) - 1; index >= 0; index--)
        {
            ready |= 1 << events[(index * Layout.Size) + Layout.Data];
        }

        if (ready < 0)
        {
            Libc.Read(_wake, events, sizeof(long));
        }

        return ready & ~(1 << WakeTag);
    }

    public void Dispose()
    {
        _ = Libc.Close(_epoll);
        _ = Libc.Close(_wake);
    }

    private void Control(int operation, int descriptor, int tag, bool on)
    {
        const int Readable = 1;
        var interest = stackalloc int[] { on ? Readable : 0, 0, 0, 0 };
        interest[Layout.Data] = tag;
        Libc.Checked(Libc.EpollControl(_epoll, operation, descriptor, interest), "watch a socket");
    }
}
