using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace PixelBridge.Service.Platform.Linux;

/// <param name="Free">The bytes that an ordinary user may still write.</param>
/// <param name="Total">The size of the file system in bytes. It is 0 if the file system does not say.</param>
internal readonly record struct DiskSpace(long Free, long Total);

/// <summary>Asks about the file system that an open file is on. .NET can only ask by a path, which may lead elsewhere by now.</summary>
internal static partial class Disk
{
    public static DiskSpace SpaceAround(SafeFileHandle file)
    {
        if (GetStatus(file, out var status) != 0)
        {
            return new DiskSpace(Free: 0, Total: 0);
        }

        return new DiskSpace(status.AvailableBlocks * status.BlockSize, status.TotalBlocks * status.BlockSize);
    }

    [LibraryImport("libc", EntryPoint = "fstatvfs")]
    private static partial int GetStatus(SafeFileHandle file, out FileSystemStatus status);

    /// <summary>The fields f_frsize, f_blocks and f_bavail of struct statvfs.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 112)]
    private struct FileSystemStatus
    {
        [FieldOffset(8)]
        public long BlockSize;

        [FieldOffset(16)]
        public long TotalBlocks;

        [FieldOffset(32)]
        public long AvailableBlocks;
    }
}
