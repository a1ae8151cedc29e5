using PixelBridge.Service.Platform.Files;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>One boot file's old and new contents, and the changes that lead from the one to the other.</summary>
internal sealed record BootEdit(string Path, byte[] Before, byte[] After, IReadOnlyList<BootChange> Changes)
{
    /// <summary>Saves a backup, and then replaces the file. An earlier backup is never overwritten.</summary>
    /// <returns>The backup's path.</returns>
    public string Apply()
    {
        var number = 1;
        while (File.Exists(BackupPath(number)))
        {
            number++;
        }

        var backup = BackupPath(number);
        SmallFile.Replace(backup, Before);
        SmallFile.Replace(Path, After);
        return backup;
    }

    private string BackupPath(int number) => $"{Path}.pixelbridge-{number}.bak";
}
