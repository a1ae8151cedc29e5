namespace PixelBridge.Service.Platform.Files;

/// <summary>Writes to files so that every failure of the disk is an <see cref="IOException"/>.</summary>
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
            // .NET reports EFBIG in this way. A span has no argument that could really be out of range.
            throw new IOException("The file has reached the largest size that the disk allows.", FileTooLarge);
        }
    }
}
