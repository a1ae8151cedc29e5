using System.Runtime.InteropServices;

namespace PixelBridge.Service.Platform.Linux;

/// <summary>Starts the service's threads.</summary>
internal static unsafe class Threads
{
    /// <summary>Under the 50 of the kernel's interrupt threads, which do the actual receiving and sending.</summary>
    private const int RealTimePriority = 40;

    /// <param name="realTime">Real-time priority where the process's limit grants it, and the next best thing where not.</param>
    public static Thread Start(string name, bool realTime, Action body)
    {
        var thread = new Thread(() =>
        {
            if (realTime)
            {
                TryRealTime();
                TryShortSlice();
            }

            body();
        })
        {
            Name = name,
            IsBackground = true,
        };
        thread.Start();
        return thread;
    }

    private static void TryRealTime()
    {
        const int RealTimeLimit = 14;
        const int FifoNotInherited = 1 | 0x40000000;
        var limits = stackalloc ulong[2];
        var priority = RealTimePriority;
        if (
            Libc.SetScheduler(0, FifoNotInherited, &priority) != 0
            && Libc.GetLimit(RealTimeLimit, limits) == 0
            && limits[0] is > 0 and < RealTimePriority
        )
        {
            priority = (int)limits[0];
            _ = Libc.SetScheduler(0, FifoNotInherited, &priority);
        }
    }

    /// <summary>
    /// A plain thread that wakes usually waits until the running one has used its time slice. Since Linux 6.12 it goes first if
    /// its own slice is shorter. That needs no privilege and gives no more CPU time; older kernels ignore it.
    /// </summary>
    private static void TryShortSlice()
    {
        const int PlainPolicy = 0;
        const int ShortestSliceNs = 100_000;
        var (set, get) = RuntimeInformation.ProcessArchitecture == Architecture.X64 ? (314, 315) : (274, 275);
        Libc.Scheduling attributes;
        if (Libc.SchedulingCall(get, 0, &attributes, sizeof(Libc.Scheduling), 0) == 0 && attributes.Policy == PlainPolicy)
        {
            attributes.RuntimeNs = ShortestSliceNs;
            _ = Libc.SchedulingCall(set, 0, &attributes, 0, 0);
        }
    }
}
