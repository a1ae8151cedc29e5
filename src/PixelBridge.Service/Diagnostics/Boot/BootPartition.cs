using PixelBridge.Output.Boards;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>The folder of the firmware's files. It is /boot/firmware, or /boot on releases before Bookworm.</summary>
/// <param name="IsMounted">
/// When the partition is not mounted, whatever is in the folder lies on the root file system, where the firmware never looks.
/// </param>
internal sealed record BootPartition(string Folder, bool IsMounted)
{
    private const string UsualFolder = "/boot/firmware";
    private const string OlderFolder = "/boot";

    public string ConfigPath => $"{Folder}/config.txt";

    public string HowToMount =>
        $"The boot partition is not mounted at {Folder}, or has no config.txt. Run 'sudo mount {Folder}', then try again.";

    public static BootPartition Of(SystemFiles files)
    {
        var inFstab = MountPoints(files, "/etc/fstab") ?? [];
        var folder = UsesOlderFolder(files, inFstab) ? OlderFolder : UsualFolder;
        var mounted = MountPoints(files, "/proc/mounts");
        var isKnownToBeUnmounted = inFstab.Contains(folder) && mounted is not null && !mounted.Contains(folder);
        return new BootPartition(folder, IsMounted: HasConfig(files, folder) && !isKnownToBeUnmounted);
    }

    private static bool UsesOlderFolder(SystemFiles files, string[] inFstab)
    {
        if (HasConfig(files, UsualFolder) || inFstab.Contains(UsualFolder))
        {
            return false;
        }

        if (files.Read($"{OlderFolder}/config.txt") is not { } text)
        {
            return inFstab.Contains(OlderFolder);
        }

        // Since Bookworm, /boot/config.txt is only a note in plain words that says where the real file is.
        var isOnlyANote = LinesWithoutComments(text).Any(line => line.Contains(UsualFolder, StringComparison.Ordinal));
        return !isOnlyANote;
    }

    private static bool HasConfig(SystemFiles files, string folder) => File.Exists(files.PathOf($"{folder}/config.txt"));

    /// <param name="table">A file in the format of fstab, whose second column is the mount point.</param>
    /// <returns>The mount points, or null if the file cannot be read.</returns>
    private static string[]? MountPoints(SystemFiles files, string table)
    {
        if (files.Read(table) is not { } text)
        {
            return null;
        }

        var rows = LinesWithoutComments(text).Select(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries));
        return [.. rows.Where(columns => columns.Length > 1).Select(columns => columns[1].TrimEnd('/'))];
    }

    private static IEnumerable<string> LinesWithoutComments(string text) => text.Split('\n').Select(BootSetting.WithoutComment);
}
