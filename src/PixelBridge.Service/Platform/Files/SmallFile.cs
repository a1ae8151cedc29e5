namespace PixelBridge.Service.Platform.Files;

/// <summary>Reads files that should be small, and writes them so that a power cut leaves the old file or the new one, never half.</summary>
internal static class SmallFile
{
    public const int Largest = 1024 * 1024;

    /// <summary>Reads no more than <paramref name="most"/> bytes, even from a pipe or a device that never ends.</summary>
    public static byte[] Read(string path, int most)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        using var all = new MemoryStream();
        Span<byte> chunk = stackalloc byte[4096];
        while (all.Length < most)
        {
            var wanted = (int)Math.Min(chunk.Length, most - all.Length);
            var count = file.Read(chunk[..wanted]);
            if (count == 0)
            {
                break;
            }

            all.Write(chunk[..count]);
        }

        return all.ToArray();
    }

    /// <summary>Replaces the file, or the file that a link points to. The file keeps its mode unless one is given.</summary>
    public static void Replace(string path, ReadOnlySpan<byte> bytes, UnixFileMode? mode = null)
    {
        var target = FinalTargetOf(path);
        if (mode is null && File.Exists(target))
        {
            mode = File.GetUnixFileMode(target);
        }

        Write(target, bytes, mode, overwrite: true);
    }

    /// <summary>Writes a new file, which is either whole or absent after a power cut.</summary>
    /// <exception cref="IOException">The name is taken.</exception>
    public static void Create(string path, ReadOnlySpan<byte> bytes) => Write(Path.GetFullPath(path), bytes, mode: null, overwrite: false);

    /// <summary>The full path of the file, or of the file that it leads to if it is a link.</summary>
    public static string FinalTargetOf(string path)
    {
        var file = new FileInfo(path);
        var target = file.LinkTarget is null ? null : file.ResolveLinkTarget(returnFinalTarget: true);
        return (target ?? file).FullName;
    }

    public static bool IsFileError(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>Tells versions of a file apart by their 64-bit FNV-1a hash. A cryptographic hash would load OpenSSL for no gain.</summary>
    public static string Fingerprint(ReadOnlySpan<byte> bytes)
    {
        const ulong OffsetBasis = 0xCBF29CE484222325;
        const ulong Prime = 0x100000001B3;
        var hash = OffsetBasis;
        foreach (var value in bytes)
        {
            hash = (hash ^ value) * Prime;
        }

        return $"{hash:x16}";
    }

    private static void Write(string target, ReadOnlySpan<byte> bytes, UnixFileMode? mode, bool overwrite)
    {
        SmallFileDrafts.ClearFor(target);
        using var draft = new DraftFile(SmallFileDrafts.NewPathFor(target), target, mode);

        // The umask may have trimmed the mode. The boot partition is FAT, where modes are fixed and so are already equal.
        if (mode is { } wanted && File.GetUnixFileMode(draft.Stream.SafeFileHandle) != wanted)
        {
            File.SetUnixFileMode(draft.Stream.SafeFileHandle, wanted);
        }

        FileWrites.Write(draft.Stream, bytes);
        draft.GiveRealName(overwrite);
    }
}
