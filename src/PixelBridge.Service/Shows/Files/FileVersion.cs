using PixelBridge.Service.Platform.Files;

namespace PixelBridge.Service.Shows.Files;

/// <summary>Tells whether a file has changed since it was last looked at. Two looks at an unchanged file give equal values.</summary>
internal readonly record struct FileVersion(long Length, DateTime LastWriteUtc)
{
    /// <summary>The version of a file that does not exist, or that cannot be looked at.</summary>
    public static FileVersion NoSuchFile { get; } = new(Length: -1, DateTime.MinValue);

    public static FileVersion Of(FileStatus status) =>
        status.Kind is FileKind.Missing or FileKind.Folder ? NoSuchFile : new FileVersion(status.Length, status.LastWriteUtc);
}
