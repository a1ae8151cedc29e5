using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Logging;

namespace PixelBridge.Service.Config.Reloading;

/// <summary>The copies of one config file in the state folder. A copy that cannot be written is logged, and stops nothing.</summary>
internal sealed class ConfigCopies(string configPath, StateFolder state)
{
    private readonly string _lastGoodName = StateFolder.NameFor("last-good", configPath);
    private readonly string _previousName = StateFolder.NameFor("previous", configPath);
    private readonly string _replacedName = StateFolder.NameFor("replaced", configPath);
    private bool _lastWriteFailed;

    public string LastGoodPath => state.PathOf(_lastGoodName);

    /// <summary>Reads the version that ran last, if there is a copy of it.</summary>
    public byte[]? ReadLastGood() => state.Read(_lastGoodName);

    /// <summary>Reads the version that ran before the last one, if there is a copy of it.</summary>
    public byte[]? ReadPrevious() => state.Read(_previousName);

    public void KeepLastGood(byte[] bytes, ILogger logger) => TryWrite(_lastGoodName, bytes, logger);

    public void KeepPrevious(byte[] bytes, ILogger logger) => TryWrite(_previousName, bytes, logger);

    /// <summary>Keeps an edit that never ran, before a save overwrites it. It may be an hour's work with one typo.</summary>
    public void KeepReplacedEdit(byte[] bytes, ILogger logger)
    {
        if (TryWrite(_replacedName, bytes, logger))
        {
            var copy = state.PathOf(_replacedName);
            logger.ReplacedEditKept(copy);
        }
    }

    private bool TryWrite(string name, byte[] bytes, ILogger logger)
    {
        string? failure;
        try
        {
            failure = state.Write(name, bytes);
        }
        catch (Exception error)
        {
            failure = error.Message.TrimEnd('.');
        }

        if (failure is not null && !_lastWriteFailed)
        {
            logger.CannotKeep("A copy of the config", state.Path, failure);
        }

        _lastWriteFailed = failure is not null;
        return failure is null;
    }
}
