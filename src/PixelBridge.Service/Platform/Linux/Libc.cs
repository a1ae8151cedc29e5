using System.Runtime.InteropServices;
using PixelBridge.Output.Ports;

namespace PixelBridge.Service.Platform.Linux;

/// <summary>The system calls that .NET has no allocation-free way to make. The layouts are those of 64-bit Linux.</summary>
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
        if (Open(path, CloseOnExec) is >= 0 and var descriptor)
        {
            var error = Fsync(descriptor) < 0 ? Marshal.GetLastPInvokeError() : 0;
            _ = Close(descriptor);
            if (error is not (0 or Errno.Invalid or Errno.NotSupported))
            {
                throw new IOException($"Could not write {path} to the disk: {Marshal.GetPInvokeErrorMessage(error)}.");
            }
        }
    }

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

    [LibraryImport(Library, EntryPoint = "if_nametoindex", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int InterfaceIndex(string name);

    [LibraryImport(Library, EntryPoint = "access", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Access(string path, int mode);

    [LibraryImport(Library, EntryPoint = "getrlimit")]
    public static partial int GetLimit(int resource, ulong* limits);

    [LibraryImport(Library, EntryPoint = "sched_setscheduler")]
    public static partial int SetScheduler(int thread, int policy, int* priority);

    /// <summary>For sched_getattr and sched_setattr, which glibc wraps only since 2.41.</summary>
    [LibraryImport(Library, EntryPoint = "syscall")]
    public static partial nint SchedulingCall(nint number, nint thread, Scheduling* attributes, nint sizeOrFlags, nint flags);

    [LibraryImport(Library, EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport(Library, EntryPoint = "fsync", SetLastError = true)]
    private static partial int Fsync(int descriptor);

    /// <summary>struct sched_attr, in its first version.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 48)]
    public struct Scheduling
    {
        [FieldOffset(4)]
        public int Policy;

        [FieldOffset(24)]
        public long RuntimeNs;
    }

    /// <summary>struct iovec.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Piece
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
        public Piece* Pieces;

        [FieldOffset(24)]
        public nint PieceCount;

        [FieldOffset(32)]
        public byte* Control;

        [FieldOffset(40)]
        public nint ControlLength;

        [FieldOffset(56)]
        public int Received;
    }
}
