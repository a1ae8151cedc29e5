namespace PixelBridge.Service.Platform.Files;

/// <summary>
/// Writes to files so that every failure of the disk is an <see cref="IOException"/>. By itself, .NET throws an
/// <see cref="ArgumentOutOfRangeException"/> when a file may grow no further, as at 4 GB on FAT32.
/// </summary>
internal static class FileWrites
{
    /// <summary>This is Linux's EFBIG. It is the HResult of the exception for a file that may grow no further.</summary>
    public const int FileTooLarge = 27;

    /// <exception cref="IOException">The disk failed, is full, or cannot hold a larger file.</exception>
    public static void Write(Stream file, ReadOnlySpan<byte> bytes)
    {
        try
        {
            file.Write(bytes);
        }
        catch (ArgumentOutOfRangeException)
        {
            throw TooLarge();
        }
    }

    /// <summary>Returns when what has been written is on the disk. A network share may report a write's failure only now.</summary>
    /// <exception cref="IOException">The disk failed, is full, or cannot hold so large a file.</exception>
    public static void Sync(FileStream file)
    {
        try
        {
            file.Flush(flushToDisk: true);
        }
        catch (ArgumentOutOfRangeException)
        {
            throw TooLarge();
        }
    }

    private static IOException TooLarge() => new("The file has reached the largest size that the disk allows.", FileTooLarge);
}
