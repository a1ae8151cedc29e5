using PixelBridge.Output.Boards;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>A process that runs the service, as it appears in /proc.</summary>
/// <param name="folder">The process's folder, such as /proc/412.</param>
internal sealed class ServiceProcess(SystemFiles files, string folder)
{
    /// <summary>Finds every process that was started as 'pixelbridge run'.</summary>
    public static ServiceProcess[] FindAll(SystemFiles files)
    {
        var processFolders = files.List("/proc", "*").Where(path => Path.GetFileName(path).All(char.IsAsciiDigit));
        var serviceFolders = processFolders.Where(path => RunsService(files.Read($"{path}/cmdline") ?? ""));
        return [.. serviceFolders.Select(path => new ServiceProcess(files, path))];
    }

    /// <returns>Whether this process has the socket, or null if that cannot be read.</returns>
    public bool? Owns(BoundSocket socket)
    {
        if (Descriptors.TargetsIn(files.PathOf($"{folder}/fd")) is { } targets)
        {
            return targets.Contains($"socket:[{socket.Inode}]");
        }

        // We may not list another user's descriptors. But the service has a user of its own, so the socket's user tells.
        return files.Read($"{folder}/status")?.Contains($"\nUid:\t{socket.UserId}\t", StringComparison.Ordinal);
    }

    /// <summary>The program's name may be the second word, as in 'dotnet pixelbridge.dll run'.</summary>
    private static bool RunsService(string commandLine)
    {
        var words = commandLine.Split('\0');
        return words.Take(2).Any(word => Path.GetFileNameWithoutExtension(word) == "pixelbridge") && words.Contains("run");
    }
}
