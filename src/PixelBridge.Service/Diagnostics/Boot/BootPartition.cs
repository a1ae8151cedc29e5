using PixelBridge.Output.Boards;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>Where the firmware's files are: /boot/firmware, or /boot on releases before Bookworm.</summary>
/// <param name="IsMounted">If not, whatever is in the folder is on the root file system, where the firmware never looks.</param>
internal sealed record BootPartition(string Folder, bool IsMounted)
{
    private const string Usual = "/boot/firmware";
    private const string Older = "/boot";

    public string ConfigPath => $"{Folder}/config.txt";

    public string HowToMount =>
        $"The boot partition is not mounted at {Folder}, or has no config.txt. Run 'sudo mount {Folder}', then try again.";

    public static BootPartition Of(SystemFiles files)
    {
        var (listed, mounted) = (MountPoints(files, "/etc/fstab") ?? [], MountPoints(files, "/proc/mounts"));
        var older =
            !HasConfig(Usual)
            && !listed.Contains(Usual)
            && (files.Read($"{Older}/config.txt") is { } text ? !IsSignpost(text) : listed.Contains(Older));
        var folder = older ? Older : Usual;
        return new BootPartition(folder, HasConfig(folder) && !(listed.Contains(folder) && mounted?.Contains(folder) == false));

        bool HasConfig(string place) => File.Exists(files.PathOf($"{place}/config.txt"));
    }

    // Since Bookworm, /boot/config.txt is a note in plain words that says where the real one is.
    private static bool IsSignpost(string text) => Lines(text).Any(line => line.Contains(Usual, StringComparison.Ordinal));

    private static string[]? MountPoints(SystemFiles files, string table) =>
        files.Read(table) is { } text
            ?
            [
                .. Lines(text)
                    .SelectMany(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries).Skip(1).Take(1))
                    .Select(point => point.TrimEnd('/')),
            ]
            : null;

    private static IEnumerable<string> Lines(string text) => text.Split('\n').Select(line => line.Split('#')[0]);
}
