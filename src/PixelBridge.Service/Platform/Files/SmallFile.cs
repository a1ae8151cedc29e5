namespace PixelBridge.Service.Platform.Files;

/// <summary>Reads files that should be small, and writes them so that a power cut leaves the old one or the new, never half.</summary>
internal static class SmallFile
{
    public const int Largest = 1024 * 1024;

    /// <summary>Reads no more than <paramref name="most"/> bytes, even from a pipe or a device that never ends.</summary>
    public static byte[] Read(string path, int most)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        using var all = new MemoryStream();
        Span<byte> chunk = stackalloc byte[4096];
        while (all.Length < most && file.Read(chunk[..(int)Math.Min(chunk.Length, most - all.Length)]) is > 0 and var count)
        {
            all.Write(chunk[..count]);
        }

        return all.ToArray();
    }

    /// <summary>Replaces the file, or the file that a link points to, and keeps its mode unless one is given.</summary>
    public static void Replace(string path, ReadOnlySpan<byte> bytes, UnixFileMode? mode = null)
    {
        var file = new FileInfo(path);
        var target = (file.LinkTarget is null ? null : file.ResolveLinkTarget(returnFinalTarget: true)?.FullName) ?? file.FullName;
        Write(target, bytes, mode ?? (File.Exists(target) ? File.GetUnixFileMode(target) : null), overwrite: true);
    }

    /// <summary>Writes a new file, which is whole or absent after a power cut.</summary>
    /// <exception cref="IOException">The name is taken.</exception>
    public static void Create(string path, ReadOnlySpan<byte> bytes) => Write(Path.GetFullPath(path), bytes, mode: null, overwrite: false);

    public static bool IsFileError(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>64-bit FNV-1a, to tell versions of a file apart. A cryptographic hash would load OpenSSL for no gain.</summary>
    public static string Fingerprint(ReadOnlySpan<byte> bytes)
    {
        var hash = 0xCBF29CE484222325;
        foreach (var value in bytes)
        {
            hash = (hash ^ value) * 0x100000001B3;
        }

        return $"{hash:x16}";
    }

    private static void Write(string target, ReadOnlySpan<byte> bytes, UnixFileMode? mode, bool overwrite)
    {
        var draft = Path.Join(Path.GetDirectoryName(target), $".{Path.GetFileName(target)}.{Environment.ProcessId}.tmp");
        try
        {
            File.Delete(draft);
            using (
                var stream = new FileStream(
                    draft,
                    new FileStreamOptions
                    {
                        Mode = FileMode.CreateNew,
                        Access = FileAccess.Write,
                        UnixCreateMode = mode,
                        BufferSize = 0,
                    }
                )
            )
            {
                // The umask may have trimmed the mode. The boot partition is FAT, where modes are fixed and so already equal.
                if (mode is { } wanted && File.GetUnixFileMode(stream.SafeFileHandle) != wanted)
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, wanted);
                }

                stream.Write(bytes);
            }

            Durable.Move(draft, target, overwrite);
        }
        catch (Exception error) when (IsFileError(error) && File.Exists(draft))
        {
            File.Delete(draft);
            throw;
        }
    }
}
