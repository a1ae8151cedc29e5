using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Platform.Files;

/// <summary>Changes to a folder that are on the disk when they return, so that the power may go at once.</summary>
internal static class Durable
{
    /// <summary>Gives a finished draft its real name, in the same folder.</summary>
    /// <exception cref="IOException">The disk failed, or the name is taken and <paramref name="overwrite"/> is off.</exception>
    /// <exception cref="NotSyncedException">The disk failed after the rename, so the file has its new name.</exception>
    public static void Move(string draft, string target, bool overwrite)
    {
        Libc.Sync(draft);
        File.Move(draft, target, overwrite);

        // FAT keeps a file's size and first cluster in its folder entry. A rename only marks the file dirty, and syncing the
        // folder does not write it, so without this a power cut leaves the new name with 0 bytes.
        try
        {
            Libc.Sync(target);
            Libc.Sync(Path.GetDirectoryName(Path.GetFullPath(target))!);
        }
        catch (IOException error)
        {
            throw new NotSyncedException(error);
        }
    }

    /// <summary>Makes a folder and those above it. The mode is for the last alone.</summary>
    public static void CreateFolder(string path, UnixFileMode? mode = null)
    {
        var folder = new DirectoryInfo(path);
        if (folder is { Exists: false, Parent.FullName: var parent })
        {
            CreateFolder(parent);
            _ = mode is { } given ? Directory.CreateDirectory(path, given) : Directory.CreateDirectory(path);
            Libc.Sync(parent);
        }
    }
}
