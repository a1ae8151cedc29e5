using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Platform.Files;

/// <summary>The steps of <see cref="Durable.Move"/>, in their order.</summary>
internal enum MoveStep
{
    SyncDraft,
    Rename,
    SyncTarget,
    SyncFolder,
}

/// <summary>Makes changes to a folder that are on the disk when the call returns, so that the power may be cut at once.</summary>
internal static class Durable
{
    /// <summary>Gives a finished draft its real name, in the same folder.</summary>
    /// <param name="beforeStep">It is called before each step, and may throw to stop the move there.</param>
    /// <exception cref="IOException">The disk failed, or the name is taken and <paramref name="overwrite"/> is off.</exception>
    /// <exception cref="NotSyncedException">The disk failed after the rename, so the file has its new name.</exception>
    public static void Move(string draft, string target, bool overwrite, Action<MoveStep> beforeStep)
    {
        beforeStep(MoveStep.SyncDraft);
        Libc.Sync(draft);
        beforeStep(MoveStep.Rename);
        File.Move(draft, target, overwrite);
        try
        {
            // FAT keeps a file's size and first cluster in its folder entry. A rename only marks the file dirty, and syncing the
            // folder does not write it, so without this sync a power cut leaves the new name with 0 bytes.
            beforeStep(MoveStep.SyncTarget);
            Libc.Sync(target);
            beforeStep(MoveStep.SyncFolder);
            Libc.Sync(Path.GetDirectoryName(Path.GetFullPath(target))!);
        }
        catch (IOException error)
        {
            throw new NotSyncedException(error);
        }
    }

    /// <summary>Makes a folder, and any that are missing above it.</summary>
    /// <param name="mode">It applies only to the folder itself. By default the umask decides.</param>
    public static void CreateFolder(string path, UnixFileMode? mode = null)
    {
        var folder = new DirectoryInfo(path);
        if (folder.Exists || folder.Parent is not { } parent)
        {
            return;
        }

        CreateFolder(parent.FullName);
        if (mode is null)
        {
            Directory.CreateDirectory(path);
        }
        else
        {
            Directory.CreateDirectory(path, mode.Value);
        }

        Libc.Sync(parent.FullName);
    }
}
