using Microsoft.Extensions.Logging.Abstractions;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Logging;

namespace PixelBridge.Service.Config.Reloading;

/// <summary>The config file over the life of the service: which version runs, which was last good, and which came before.</summary>
internal sealed class ConfigKeeper
{
    private readonly Lock _lock = new();
    private readonly StateFolder _state;
    private readonly string _lastGoodName;
    private readonly string _previousName;
    private ILogger _logger = NullLogger.Instance;
    private Action<BridgePlan> _apply = _ => { };
    private byte[] _running;
    private byte[]? _previous;
    private byte[]? _examined;
    private bool _warnedOfState;

    private ConfigKeeper(string path, PlanLoader loader, StateFolder state, BridgePlan plan, byte[] running)
    {
        (Path, Loader, _state, StartingPlan, _running) = (path, loader, state, plan, running);
        (_lastGoodName, _previousName) = (StateFolder.NameFor("last-good", path), StateFolder.NameFor("previous", path));
        _previous = state.Read(_previousName);
    }

    public string Path { get; }

    public PlanLoader Loader { get; }

    public BridgePlan StartingPlan { get; }

    /// <summary>Why the file as it is now is not the one that runs.</summary>
    public IReadOnlyList<Problem> Errors { get; private set; } = [];

    /// <summary>What "revert" puts back: the running version if the file is broken, else the one before.</summary>
    public byte[]? RevertTarget => Errors.Count > 0 ? _running : _previous;

    /// <summary>Reads the file, or if it is bad, the copy of the last one that ran.</summary>
    /// <returns>Null when neither can run.</returns>
    public static ConfigKeeper? Open(string path, PlanLoader loader, StateFolder state, out IReadOnlyList<Problem> errors)
    {
        var result = loader.LoadFile(path, out var bytes);
        errors = result.Errors;
        var running = result.Plan is null ? state.Read(StateFolder.NameFor("last-good", path)) : bytes;
        return running is not null && (result.Plan ?? loader.Load(running).Plan) is { } plan
            ? new ConfigKeeper(path, loader, state, plan, running) { Errors = errors, _examined = bytes }
            : null;
    }

    public static string VersionOf(byte[]? bytes) => $"\"{SmallFile.Fingerprint(bytes)}\"";

    /// <summary>The starting plan is running; later ones go to <paramref name="apply"/>.</summary>
    public void Start(ILogger logger, Action<BridgePlan> apply)
    {
        (_logger, _apply) = (logger, apply);
        if (Errors.Count > 0)
        {
            logger.RunningOnLastGood(_state.PathOf(_lastGoodName), Path);
            LogErrors();
        }

        // The file was edited while the service was stopped.
        if (_state.Read(_lastGoodName) is { } lastRun && !lastRun.SequenceEqual(_running))
        {
            Keep(_previousName, _previous = lastRun);
        }

        Announce(StartingPlan, Errors.Count > 0 ? _state.PathOf(_lastGoodName) : Path);
    }

    /// <param name="force">Apply or report the file even if it has not changed.</param>
    public void Reload(bool force)
    {
        lock (_lock)
        {
            var bytes = PlanLoader.ReadFile(Path, out var error);
            if (!force && (bytes is null ? _examined is null : _examined?.SequenceEqual(bytes) == true))
            {
                return;
            }

            var result = bytes is null ? LoadResult.Failed(error!) : Loader.Load(bytes);
            (_examined, Errors) = (bytes, result.Errors);
            if (result.Plan is { } plan)
            {
                Run(plan, bytes!);
                return;
            }

            _logger.ConfigRejected(Path);
            LogErrors();
        }
    }

    public LoadResult? Save(byte[] bytes, IReadOnlyCollection<string>? expectedVersions) => Save(_ => bytes, expectedVersions)?.Result;

    /// <summary>Checks the new text, and if it is good, saves it as it is and runs it.</summary>
    /// <param name="edit">Gives the new text, from the file as it is. No other save comes between.</param>
    /// <param name="expectedVersions">Save only if the file is still one of these; null to save anyway.</param>
    /// <returns>Null when the file has been changed by someone else.</returns>
    /// <exception cref="IOException">The file could not be written; nothing has changed.</exception>
    public (LoadResult Result, string Version)? Save(Func<byte[]?, byte[]> edit, IReadOnlyCollection<string>? expectedVersions)
    {
        lock (_lock)
        {
            var onDisk = PlanLoader.ReadFile(Path, out _);
            if (expectedVersions?.Contains(VersionOf(onDisk)) == false)
            {
                return null;
            }

            var bytes = edit(onDisk);
            var result = Loader.Load(bytes);
            if (result.Plan is { } plan)
            {
                // An edit that never ran may be an hour's work with one typo.
                var name = StateFolder.NameFor("replaced", Path);
                if (onDisk?.SequenceEqual(_running) == false && _state.Write(name, onDisk) is null)
                {
                    var copy = _state.PathOf(name);
                    _logger.ReplacedEditKept(copy);
                }

                SmallFile.Replace(Path, bytes);
                (_examined, Errors) = (bytes, []);
                Run(plan, bytes);
            }

            return (result, VersionOf(bytes));
        }
    }

    private void Run(BridgePlan plan, byte[] bytes)
    {
        _apply(plan);
        if (!bytes.SequenceEqual(_running))
        {
            (_previous, _running) = (_running, bytes);
            Keep(_previousName, _previous);
        }

        Announce(plan, Path);
    }

    private void Announce(BridgePlan plan, string source)
    {
        var summary = plan.Summary();
        _logger.ConfigApplied(source, summary);
        Keep(_lastGoodName, _running);
    }

    private void Keep(string name, byte[] bytes)
    {
        var failure = _state.Write(name, bytes);
        if (failure is not null && !_warnedOfState)
        {
            _logger.CannotKeep("A copy of the config", _state.Path, failure);
        }

        _warnedOfState = failure is not null;
    }

    private void LogErrors()
    {
        foreach (var error in Errors)
        {
            _logger.Error(error.ToString());
        }
    }
}
