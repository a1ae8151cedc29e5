using System.Text;

namespace PixelBridge.Service.Platform.Files;

/// <summary>Holds what the service keeps between runs. The show never depends on being able to write here.</summary>
internal sealed class StateFolder(string path)
{
    public const string ServicePath = "/var/lib/pixelbridge";

    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public string Path => path;

    /// <summary>The shows are here unless the config names a folder.</summary>
    public string Shows => PathOf("shows");

    /// <summary>Gives the folder that systemd has made for the service, or else the user's own.</summary>
    public static StateFolder OfThisProcess()
    {
        if (Variable("STATE_DIRECTORY") is { } systemdFolders)
        {
            return new StateFolder(systemdFolders.Split(':')[0]);
        }

        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        var stateHome = Variable("XDG_STATE_HOME") ?? System.IO.Path.Join(home, ".local/state");
        return new StateFolder(System.IO.Path.Join(stateHome, "pixelbridge"));
    }

    /// <summary>Gives the folder of whoever runs this config. A command at a prompt has no STATE_DIRECTORY, even under sudo.</summary>
    public static StateFolder OfServiceWith(string configPath)
    {
        var isInstalledService = Variable("STATE_DIRECTORY") is null && configPath == Product.ConfigPath && Directory.Exists(ServicePath);
        return isInstalledService ? new StateFolder(ServicePath) : OfThisProcess();
    }

    /// <summary>Names a file that belongs to one config, so that a typo in one config never brings up another config's show.</summary>
    public static string NameFor(string kind, string configPath)
    {
        var fullPath = System.IO.Path.GetFullPath(configPath);
        var fingerprint = SmallFile.Fingerprint(Encoding.UTF8.GetBytes(fullPath));
        return $"{kind}-{fingerprint[..8]}.json";
    }

    public string PathOf(string name) => System.IO.Path.Join(path, name);

    /// <returns>Null when the file is missing or cannot be read.</returns>
    public byte[]? Read(string name)
    {
        try
        {
            return SmallFile.Read(PathOf(name), SmallFile.Largest + 1);
        }
        catch (Exception error) when (SmallFile.IsFileError(error))
        {
            return null;
        }
    }

    /// <returns>Why the file could not be written, or null if it was written.</returns>
    public string? Write(string name, byte[] bytes)
    {
        try
        {
            // An SD card wears, so an unchanged file is left alone.
            var isUnchanged = Read(name) is { } stored && stored.SequenceEqual(bytes) && File.GetUnixFileMode(PathOf(name)) == Private;
            if (!isUnchanged)
            {
                Durable.CreateFolder(path, Private | UnixFileMode.UserExecute);
                SmallFile.Replace(PathOf(name), bytes, Private);
            }

            return null;
        }
        catch (Exception error) when (SmallFile.IsFileError(error))
        {
            return error.Message.TrimEnd('.');
        }
    }

    /// <returns>Null if the variable is not set or is empty.</returns>
    private static string? Variable(string name)
    {
        var value = Environment.GetEnvironmentVariable(name);
        return string.IsNullOrEmpty(value) ? null : value;
    }
}
