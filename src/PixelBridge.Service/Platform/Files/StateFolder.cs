using System.Text;

namespace PixelBridge.Service.Platform.Files;

/// <summary>What the service keeps between runs. The show never depends on being able to write here.</summary>
internal sealed class StateFolder(string path)
{
    public const string ServicePath = "/var/lib/pixelbridge";

    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public string Path => path;

    /// <summary>Where the shows are unless the config names a folder.</summary>
    public string Shows => PathOf("shows");

    /// <summary>systemd's folder for the service, else the user's own.</summary>
    public static StateFolder OfThisProcess() =>
        new(
            Variable("STATE_DIRECTORY")?.Split(':')[0]
                ?? System.IO.Path.Join(
                    Variable("XDG_STATE_HOME")
                        ?? System.IO.Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".local/state"),
                    "pixelbridge"
                )
        );

    /// <summary>The folder of whoever runs this config. A command typed at a prompt has no STATE_DIRECTORY, even under sudo.</summary>
    public static StateFolder OfServiceWith(string configPath) =>
        Variable("STATE_DIRECTORY") is null && configPath == Product.ConfigPath && Directory.Exists(ServicePath)
            ? new(ServicePath)
            : OfThisProcess();

    /// <summary>A name for one config's copy, so that a typo in one config never brings up another's show.</summary>
    public static string NameFor(string kind, string configPath) =>
        $"{kind}-{SmallFile.Fingerprint(Encoding.UTF8.GetBytes(System.IO.Path.GetFullPath(configPath)))[..8]}.json";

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

    /// <returns>Null, or why it could not be written.</returns>
    public string? Write(string name, byte[] bytes)
    {
        try
        {
            // An SD card wears, so an unchanged file is left alone.
            if (Read(name)?.SequenceEqual(bytes) != true || File.GetUnixFileMode(PathOf(name)) != Private)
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

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
