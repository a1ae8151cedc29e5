using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using PixelBridge.Output.Ports;

namespace PixelBridge.Service.Platform.Files;

internal enum FileKind
{
    Missing,
    Regular,
    Folder,
    Link,

    /// <summary>A pipe, a socket or a device.</summary>
    Special,
}

internal readonly record struct FileStatus(FileKind Kind, long Length, DateTime LastWriteUtc);

/// <summary>
/// Linux's own calls for files, where those of .NET will not do. .NET cannot name a file whose name is not UTF-8, and its File.Exists
/// answers "no" when the disk fails. Here a path is its bytes, without a closing zero, and every failure of the disk is an
/// <see cref="IOException"/> whose HResult is the error number. The layouts are those of 64-bit Linux.
/// </summary>
internal static unsafe partial class FileCalls
{
    private const string Library = "libc";

    private const int WorkingFolder = -100;
    private const int DoNotFollowLinks = 0x100;
    private const int EmptyPath = 0x1000;
    private const int ReadOnlyAndCloseOnExec = 0x80000;

    /// <summary>A file system gives this error, or <see cref="Errno.Invalid"/>, for a name that its character set cannot hold.</summary>
    private const int IllegalByteSequence = 84;

    /// <summary>Gives <see cref="FileKind.Missing"/> only when the disk has answered that there is no such file.</summary>
    public static FileStatus StatusOf(byte[] path, bool followLinks)
    {
        if (Statx(WorkingFolder, [.. path, 0], followLinks ? 0 : DoNotFollowLinks, StatxResult.Wanted, out var result) == 0)
        {
            return result.ToStatus();
        }

        var error = Marshal.GetLastPInvokeError();
        if (error is Errno.NoSuchFile or Errno.Invalid or IllegalByteSequence)
        {
            return new FileStatus(FileKind.Missing, Length: 0, DateTime.MinValue);
        }

        throw Failure(error);
    }

    public static FileStatus StatusOf(SafeFileHandle file)
    {
        ThrowIfFailed(Statx(file, [0], EmptyPath, StatxResult.Wanted, out var result));
        return result.ToStatus();
    }

    /// <summary>The names of everything in a folder, except for "." and "..". A folder that does not exist has none.</summary>
    public static List<byte[]> NamesIn(byte[] folderPath)
    {
        var folder = OpenFolder([.. folderPath, 0]);
        if (folder == 0)
        {
            var error = Marshal.GetLastPInvokeError();
            return error == Errno.NoSuchFile ? [] : throw Failure(error);
        }

        try
        {
            return ReadNames(folder);
        }
        finally
        {
            _ = CloseFolder(folder);
        }
    }

    /// <summary>Opens a file without the lock that .NET would take, so that no writer's lock can stop the reader.</summary>
    public static SafeFileHandle OpenToRead(byte[] path)
    {
        var descriptor = Open([.. path, 0], ReadOnlyAndCloseOnExec);
        ThrowIfFailed(descriptor);
        return new SafeFileHandle(descriptor, ownsHandle: true);
    }

    public static void Delete(byte[] path) => ThrowIfFailed(Unlink([.. path, 0]));

    /// <summary>Releases the lock that .NET took when it opened the file.</summary>
    public static void Unlock(SafeFileHandle file)
    {
        const int UnlockOperation = 8;

        // The call fails only where the file system has no locks, and then there is none to release.
        _ = Flock(file, UnlockOperation);
    }

    /// <summary>Makes a write past the process's file size limit fail with an error. By default the signal would end the process.</summary>
    public static void IgnoreFileSizeSignal()
    {
        const int FileSizeSignal = 25;
        const nint Ignore = 1;
        _ = Signal(FileSizeSignal, Ignore);
    }

    private static List<byte[]> ReadNames(nint folder)
    {
        const int NameOffsetInEntry = 19;
        List<byte[]> names = [];
        while (true)
        {
            var entry = ReadFolder(folder);
            if (entry is null)
            {
                var error = Marshal.GetLastPInvokeError();
                return error == 0 ? names : throw Failure(error);
            }

            var name = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(entry + NameOffsetInEntry);
            if (!name.SequenceEqual("."u8) && !name.SequenceEqual(".."u8))
            {
                names.Add(name.ToArray());
            }
        }
    }

    private static void ThrowIfFailed(int result)
    {
        if (result < 0)
        {
            throw Failure(Marshal.GetLastPInvokeError());
        }
    }

    private static IOException Failure(int error) => new(Marshal.GetPInvokeErrorMessage(error), error);

    [LibraryImport(Library, EntryPoint = "statx", SetLastError = true)]
    private static partial int Statx(int folder, ReadOnlySpan<byte> path, int flags, uint wanted, out StatxResult result);

    [LibraryImport(Library, EntryPoint = "statx", SetLastError = true)]
    private static partial int Statx(SafeFileHandle file, ReadOnlySpan<byte> path, int flags, uint wanted, out StatxResult result);

    [LibraryImport(Library, EntryPoint = "opendir", SetLastError = true)]
    private static partial nint OpenFolder(ReadOnlySpan<byte> path);

    [LibraryImport(Library, EntryPoint = "readdir", SetLastError = true)]
    private static partial byte* ReadFolder(nint folder);

    [LibraryImport(Library, EntryPoint = "closedir")]
    private static partial int CloseFolder(nint folder);

    [LibraryImport(Library, EntryPoint = "open", SetLastError = true)]
    private static partial int Open(ReadOnlySpan<byte> path, int flags);

    [LibraryImport(Library, EntryPoint = "unlink", SetLastError = true)]
    private static partial int Unlink(ReadOnlySpan<byte> path);

    [LibraryImport(Library, EntryPoint = "flock")]
    private static partial int Flock(SafeFileHandle file, int operation);

    [LibraryImport(Library, EntryPoint = "signal")]
    private static partial nint Signal(int signal, nint handler);

    /// <summary>These are the fields of struct statx that <see cref="FileStatus"/> needs.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct StatxResult
    {
        /// <summary>This is STATX_TYPE, STATX_MTIME and STATX_SIZE.</summary>
        public const uint Wanted = 0x1 | 0x40 | 0x200;

        private const int TypeBits = 0xF000;
        private const int RegularType = 0x8000;
        private const int FolderType = 0x4000;
        private const int LinkType = 0xA000;

        /// <summary>A damaged disk can give any time. This one is in the year 5138, and so still fits a DateTime.</summary>
        private const long LatestSeconds = 100_000_000_000;

        [FieldOffset(28)]
        public ushort Mode;

        [FieldOffset(40)]
        public long Size;

        [FieldOffset(112)]
        public long WrittenSeconds;

        [FieldOffset(120)]
        public uint WrittenNanoseconds;

        public readonly FileStatus ToStatus()
        {
            var kind = (Mode & TypeBits) switch
            {
                RegularType => FileKind.Regular,
                FolderType => FileKind.Folder,
                LinkType => FileKind.Link,
                _ => FileKind.Special,
            };
            var wholeSeconds = TimeSpan.FromSeconds(Math.Clamp(WrittenSeconds, 0, LatestSeconds));
            var fraction = TimeSpan.FromTicks(WrittenNanoseconds / TimeSpan.NanosecondsPerTick);
            return new FileStatus(kind, Size, DateTime.UnixEpoch + wholeSeconds + fraction);
        }
    }
}
