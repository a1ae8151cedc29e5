using System.Runtime.InteropServices;

namespace PixelBridge.Service.Platform.Linux;

/// <summary>Starts a thread at the right priority. The service's parts start theirs through the failure guard, which calls this.</summary>
internal static unsafe class Threads
{
    /// <summary>This is below the 50 of the kernel's interrupt threads, which do the actual receiving and sending.</summary>
    private const int RealTimePriority = 40;

    /// <summary>To the scheduler's calls, thread 0 is the one that calls.</summary>
    private const int ThisThread = 0;

    private static readonly bool IsX64 = RuntimeInformation.ProcessArchitecture == Architecture.X64;
    private static readonly int SetAttributesCallNumber = IsX64 ? 314 : 274;
    private static readonly int GetAttributesCallNumber = IsX64 ? 315 : 275;

    /// <param name="realTime">Asks for real-time priority. A process that may not have it gets a short time slice instead.</param>
    public static Thread Start(string name, bool realTime, Action body)
    {
        var thread = new Thread(Run) { Name = name, IsBackground = true };
        thread.Start();
        return thread;

        void Run()
        {
            if (realTime)
            {
                AskForRealTime();
                AskForShortTimeSlice();
            }

            body();
        }
    }

    /// <summary>If the process's limit allows only a lower real-time priority than we want, the thread takes that.</summary>
    private static void AskForRealTime()
    {
        if (TrySetRealTimePriority(RealTimePriority))
        {
            return;
        }

        var allowed = HighestAllowedPriority();
        if (allowed is > 0 and < RealTimePriority)
        {
            TrySetRealTimePriority((int)allowed);
        }
    }

    private static bool TrySetRealTimePriority(int priority)
    {
        const int FifoPolicy = 1;
        const int NotInheritedByChildren = 0x40000000;
        return Libc.SetScheduler(ThisThread, FifoPolicy | NotInheritedByChildren, &priority) == 0;
    }

    private static ulong HighestAllowedPriority()
    {
        const int RealTimePriorityLimit = 14; // RLIMIT_RTPRIO
        var softAndHardLimit = stackalloc ulong[2];
        return Libc.GetLimit(RealTimePriorityLimit, softAndHardLimit) == 0 ? softAndHardLimit[0] : 0;
    }

    /// <summary>
    /// An ordinary thread that wakes usually waits until the running one has used its time slice. Since Linux 6.12 it goes first if its
    /// own slice is shorter. That needs no privilege and gives no more CPU time, and older kernels ignore it.
    /// </summary>
    private static void AskForShortTimeSlice()
    {
        const int OrdinaryPolicy = 0;
        const int ShortestSliceNs = 100_000;

        Libc.SchedulingAttributes attributes;
        var wasRead = Libc.SchedulingCall(GetAttributesCallNumber, ThisThread, &attributes, sizeof(Libc.SchedulingAttributes), 0) == 0;
        if (wasRead && attributes.Policy == OrdinaryPolicy)
        {
            attributes.RuntimeNs = ShortestSliceNs;
            _ = Libc.SchedulingCall(SetAttributesCallNumber, ThisThread, &attributes, 0, 0);
        }
    }
}
