using System.Runtime.InteropServices;

namespace PixelBridge.Service.Platform.Linux;

/// <summary>Answers questions about a process's file descriptors, without touching the files that they lead to.</summary>
internal static partial class Descriptors
{
    private const int TooManyOpenInSystem = 23;
    private const int TooManyOpenInProcess = 24;

    /// <summary>The offset of d_name in struct dirent, on every 64-bit Linux.</summary>
    private const int EntryNameOffset = 19;

    /// <summary>
    /// Lists what each descriptor of a process leads to, such as "socket:[1234]" or a file's path. .NET cannot be used to list the
    /// folder, because it calls stat on the target of each link that it finds, and that waits for ever on a disk that has hung.
    /// </summary>
    /// <param name="folder">A folder such as /proc/self/fd.</param>
    /// <returns>The links' texts, or null if the folder cannot be opened.</returns>
    public static IReadOnlyList<string>? TargetsIn(string folder)
    {
        var directory = OpenDirectory(folder);
        if (directory == 0)
        {
            return null;
        }

        try
        {
            var targets = new List<string>();
            while (NextName(directory) is { } name)
            {
                // LinkTarget only calls readlink. It is null for "." and "..", and for a descriptor that has just been closed.
                if (new FileInfo(Path.Join(folder, name)).LinkTarget is { } target)
                {
                    targets.Add(target);
                }
            }

            return targets;
        }
        finally
        {
            _ = CloseDirectory(directory);
        }
    }

    /// <summary>Tells whether this process could open so many more files at once, by trying it.</summary>
    public static bool HasSpare(int count)
    {
        var opened = new List<SafeHandle>();
        try
        {
            while (opened.Count < count)
            {
                opened.Add(File.OpenHandle("/dev/null", share: FileShare.ReadWrite));
            }

            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error.HResult is not (TooManyOpenInProcess or TooManyOpenInSystem);
        }
        finally
        {
            opened.ForEach(handle => handle.Dispose());
        }
    }

    /// <returns>The next entry's name, or null at the end of the folder.</returns>
    private static string? NextName(nint directory)
    {
        var entry = ReadDirectory(directory);
        return entry == 0 ? null : Marshal.PtrToStringUTF8(entry + EntryNameOffset);
    }

    [LibraryImport("libc", EntryPoint = "opendir", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint OpenDirectory(string path);

    [LibraryImport("libc", EntryPoint = "readdir")]
    private static partial nint ReadDirectory(nint directory);

    [LibraryImport("libc", EntryPoint = "closedir")]
    private static partial int CloseDirectory(nint directory);
}
