using System.Runtime.InteropServices;
using PixelBridge.Output.Ports;

namespace PixelBridge.Service.Platform.Linux;

/// <summary>The system calls that .NET cannot make, or cannot make without allocating. The structs are laid out for 64-bit Linux.</summary>
internal static unsafe partial class Libc
{
    public const int CloseOnExec = 0x80000;
    public const int NonBlocking = 0x800;
    public const int DontWait = 0x40;

    private const string Library = "libc";

    /// <summary>Writes a file or a folder out to the disk. One that may not be read, or cannot be synced, is left to the kernel.</summary>
    /// <exception cref="IOException">The disk failed, or is full.</exception>
    public static void Sync(string path)
    {
        var descriptor = Open(path, CloseOnExec);
        if (descriptor < 0)
        {
            return;
        }

        var failed = Fsync(descriptor) < 0;
        var error = Marshal.GetLastPInvokeError();
        _ = Close(descriptor);
        if (failed && error is not (Errno.Invalid or Errno.NotSupported))
        {
            throw new IOException($"Could not write {path} to the disk: {Marshal.GetPInvokeErrorMessage(error)}.");
        }
    }

    /// <summary>Passes on the result of a call that returns a negative number when it fails.</summary>
    /// <param name="doing">Completes the sentence "Could not ...".</param>
    /// <exception cref="IOException">The call failed.</exception>
    public static int Checked(int result, string doing) =>
        result >= 0 ? result : throw new IOException($"Could not {doing}: {Marshal.GetLastPInvokeErrorMessage()}.");

    [LibraryImport(Library, EntryPoint = "close")]
    public static partial int Close(int descriptor);

    [LibraryImport(Library, EntryPoint = "read", SetLastError = true)]
    public static partial nint Read(int descriptor, void* buffer, nint count);

    [LibraryImport(Library, EntryPoint = "write")]
    public static partial nint Write(int descriptor, void* buffer, nint count);

    [LibraryImport(Library, EntryPoint = "eventfd", SetLastError = true)]
    public static partial int EventFd(uint initial, int flags);

    [LibraryImport(Library, EntryPoint = "epoll_create1", SetLastError = true)]
    public static partial int EpollCreate(int flags);

    [LibraryImport(Library, EntryPoint = "epoll_ctl", SetLastError = true)]
    public static partial int EpollControl(int epoll, int operation, int descriptor, void* interest);

    [LibraryImport(Library, EntryPoint = "epoll_wait")]
    public static partial int EpollWait(int epoll, void* events, int most, int milliseconds);

    [LibraryImport(Library, EntryPoint = "socket", SetLastError = true)]
    public static partial int Socket(int family, int type, int protocol);

    [LibraryImport(Library, EntryPoint = "bind", SetLastError = true)]
    public static partial int Bind(int descriptor, void* address, int length);

    [LibraryImport(Library, EntryPoint = "recvmmsg")]
    public static partial int ReceiveMany(int descriptor, Message* messages, uint count, int flags, void* timeout);

    [LibraryImport(Library, EntryPoint = "sendmsg")]
    public static partial nint Send(int descriptor, Message* message, int flags);

    [LibraryImport(Library, EntryPoint = "access", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Access(string path, int mode);

    [LibraryImport(Library, EntryPoint = "getrlimit")]
    public static partial int GetLimit(int resource, ulong* limits);

    [LibraryImport(Library, EntryPoint = "sched_setscheduler")]
    public static partial int SetScheduler(int thread, int policy, int* priority);

    /// <summary>Calls sched_getattr or sched_setattr by number, because glibc has wrapped them only since 2.41.</summary>
    [LibraryImport(Library, EntryPoint = "syscall")]
    public static partial nint SchedulingCall(nint number, nint thread, SchedulingAttributes* attributes, nint sizeOrFlags, nint flags);

    [LibraryImport(Library, EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport(Library, EntryPoint = "fsync", SetLastError = true)]
    private static partial int Fsync(int descriptor);

    /// <summary>struct sched_attr, in its first version.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 48)]
    public struct SchedulingAttributes
    {
        [FieldOffset(4)]
        public int Policy;

        [FieldOffset(24)]
        public long RuntimeNs;
    }

    /// <summary>struct iovec.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct IoVector
    {
        public byte* Start;
        public nint Length;
    }

    /// <summary>struct mmsghdr, which starts with a struct msghdr.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 64)]
    public struct Message
    {
        [FieldOffset(0)]
        public byte* Address;

        [FieldOffset(8)]
        public int AddressLength;

        [FieldOffset(16)]
        public IoVector* Buffers;

        [FieldOffset(24)]
        public nint BufferCount;

        [FieldOffset(32)]
        public byte* Control;

        [FieldOffset(40)]
        public nint ControlLength;

        [FieldOffset(56)]
        public int ReceivedBytes;
    }
}
