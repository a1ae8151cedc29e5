using System.Runtime.InteropServices;

namespace PixelBridge.Service.Platform.Linux;

/// <summary>Blocks a thread in the kernel until a descriptor is readable, a time comes, or another thread wakes it.</summary>
internal sealed unsafe class Poller : IDisposable
{
    /// <summary>The caller's tags run from 0 to one less than this.</summary>
    public const int TagCount = 31;

    private const int WakeTag = TagCount;
    private const int MostEventsInOneWait = 8;
    private const int NoDescriptor = -1;
    private const int LargestEventInInts = 4;

    // The kernel's struct epoll_event is packed on x86-64 alone, so its size and the place of its data depend on the processor.
    private static readonly bool EventIsPacked = RuntimeInformation.ProcessArchitecture == Architecture.X64;
    private static readonly int EventSizeInInts = EventIsPacked ? 3 : 4;
    private static readonly int EventDataIndex = EventIsPacked ? 1 : 2;

    /// <summary>
    /// This lock keeps <see cref="Wake"/> from writing to a descriptor that has been closed, whose number may be another file's by now.
    /// </summary>
    private readonly Lock _closing = new();
    private int _epoll = NoDescriptor;
    private int _wakeEvent = NoDescriptor;

    /// <exception cref="IOException">There are no descriptors left. None is leaked.</exception>
    public Poller()
    {
        try
        {
            _epoll = Libc.Checked(Libc.EpollCreate(Libc.CloseOnExec), "make an epoll descriptor");
            _wakeEvent = Libc.Checked(Libc.EventFd(0, Libc.CloseOnExec | Libc.NonBlocking), "make an event descriptor");
            Add(_wakeEvent, WakeTag);
        }
        catch (IOException)
        {
            Dispose();
            throw;
        }
    }

    private enum Operation
    {
        Add = 1,
        Remove = 2,
    }

    /// <param name="tag">The descriptor's bit in what <see cref="Wait"/> returns.</param>
    /// <exception cref="IOException">The kernel has no room to watch it.</exception>
    public void Add(int descriptor, int tag) => Control(Operation.Add, descriptor, tag);

    public void Remove(int descriptor) => Control(Operation.Remove, descriptor, tag: 0);

    /// <summary>Ends the present wait, or the next one. Any thread may call it, even after the poller has been disposed.</summary>
    public void Wake()
    {
        lock (_closing)
        {
            if (_wakeEvent != NoDescriptor)
            {
                var one = 1L;
                Libc.Write(_wakeEvent, &one, sizeof(long));
            }
        }
    }

    /// <param name="until"><see cref="TimeSpan.MaxValue"/> waits without a limit.</param>
    /// <returns>A bit for each readable descriptor, at the place that its tag gives.</returns>
    public int Wait(TimeSpan until, TimeSpan now)
    {
        var events = stackalloc int[LargestEventInInts * MostEventsInOneWait];
        var count = Libc.EpollWait(_epoll, events, MostEventsInOneWait, TimeoutInMilliseconds(until, now));
        var readable = 0;
        for (var index = 0; index < count; index++)
        {
            var tag = events[(index * EventSizeInInts) + EventDataIndex];
            if (tag == WakeTag)
            {
                ClearWakeEvent();
            }
            else
            {
                readable |= 1 << tag;
            }
        }

        return readable;
    }

    public void Dispose()
    {
        lock (_closing)
        {
            Close(ref _epoll);
            Close(ref _wakeEvent);
        }
    }

    private static int TimeoutInMilliseconds(TimeSpan until, TimeSpan now)
    {
        if (until == TimeSpan.MaxValue)
        {
            return Timeout.Infinite;
        }

        if (until <= now)
        {
            return 0;
        }

        var milliseconds = Math.Ceiling((until - now).TotalMilliseconds);
        return (int)Math.Min(int.MaxValue, milliseconds);
    }

    private static void Close(ref int descriptor)
    {
        if (descriptor != NoDescriptor)
        {
            _ = Libc.Close(descriptor);
            descriptor = NoDescriptor;
        }
    }

    private void ClearWakeEvent()
    {
        long wakeCount;
        Libc.Read(_wakeEvent, &wakeCount, sizeof(long));
    }

    private void Control(Operation operation, int descriptor, int tag)
    {
        const int Readable = 1;
        var interest = stackalloc int[LargestEventInInts] { Readable, 0, 0, 0 };
        interest[EventDataIndex] = tag;
        Libc.Checked(Libc.EpollControl(_epoll, (int)operation, descriptor, interest), "watch a socket");
    }
}
