using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace PixelBridge.Service.Platform.Linux;

/// <summary>The size of the file system that an open file is on, asked without allocating.</summary>
internal static unsafe partial class Disk
{
    /// <returns>The bytes that an ordinary user may still write, and all the bytes. A file system that does not say has a total of 0.</returns>
    public static (long Free, long Total) SpaceAround(SafeFileHandle file)
    {
        // struct statvfs begins f_bsize, f_frsize, f_blocks, f_bfree, f_bavail, and has 112 bytes.
        var fields = stackalloc long[14];
        return Status(file, fields) == 0 ? (fields[1] * fields[4], fields[1] * fields[2]) : default;
    }

    [LibraryImport("libc", EntryPoint = "fstatvfs")]
    private static partial int Status(SafeFileHandle file, long* fields);
}
