using Microsoft.Extensions.Logging.Abstractions;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Logging;

namespace PixelBridge.Service.Config.Reloading;

/// <summary>
/// Keeps the config file and the running plan in step, through edits on disk and saves from the API. One change is made at a time.
/// The properties take no lock, so the status never waits for a save.
/// </summary>
internal sealed class ConfigKeeper
{
    private static readonly ServicePart Applying = new("the change of config", LightsNeedIt: false);

    /// <summary>A save waits this long for the change before it, so that requests do not pile up behind a hung disk.</summary>
    private static readonly TimeSpan LongestWaitToSave = TimeSpan.FromSeconds(10);

    private readonly Lock _changeLock = new();
    private readonly ConfigCopies _copies;
    private ILogger _logger = NullLogger.Instance;
    private IPlanRunner? _runner;
    private FailureGuard? _guard;
    private volatile FileState _file;
    private volatile byte[] _runningBytes;
    private volatile byte[]? _previousBytes;

    private ConfigKeeper(string path, PlanLoader loader, ConfigCopies copies, FileState file, BridgePlan plan, byte[] runningBytes)
    {
        Path = path;
        Loader = loader;
        StartingPlan = plan;
        _copies = copies;
        _file = file;
        _runningBytes = runningBytes;
        _previousBytes = copies.ReadPrevious();
    }

    public string Path { get; }

    public PlanLoader Loader { get; }

    public BridgePlan StartingPlan { get; }

    /// <summary>The file as it was when it was last applied, rejected or saved.</summary>
    public ConfigFile KnownFile => _file.Contents;

    /// <summary>Why the file is not the config that runs. The list is empty when it is.</summary>
    public IReadOnlyList<Problem> Errors => _file.Errors;

    /// <summary>Whether the service failed to start the file through no fault of the file's, so that another try may work.</summary>
    public bool NeedsRetry => _file.NeedsRetry;

    /// <summary>What "revert" puts back: the running version if the file is not running, and otherwise the version before.</summary>
    public byte[]? RevertTarget => Errors.Count > 0 ? _runningBytes : _previousBytes;

    /// <summary>Writes the config file. A test sets this to stand for a disk that is slow or failing.</summary>
    public Action<string, byte[]> ReplaceFile { get; set; } = (path, bytes) => SmallFile.Replace(path, bytes);

    private IPlanRunner Runner => _runner ?? throw new InvalidOperationException("The config keeper has not been started.");

    private FailureGuard Guard => _guard ?? throw new InvalidOperationException("The config keeper has not been started.");

    /// <summary>Loads the file. If the file is bad, it loads the copy of the last version that ran.</summary>
    /// <param name="errors">What is wrong with the file itself.</param>
    /// <returns>Null when neither can run.</returns>
    public static ConfigKeeper? Open(string path, PlanLoader loader, StateFolder state, out IReadOnlyList<Problem> errors)
    {
        var copies = new ConfigCopies(path, state);
        var file = ConfigFile.Read(path);
        var loaded = loader.Load(file);
        errors = loaded.Errors;
        var fileState = new FileState(file, errors);
        if (loaded.Plan is not null)
        {
            return new ConfigKeeper(path, loader, copies, fileState, loaded.Plan, file.Bytes!);
        }

        if (copies.ReadLastGood() is { } lastGood && loader.Load(lastGood).Plan is { } lastGoodPlan)
        {
            return new ConfigKeeper(path, loader, copies, fileState, lastGoodPlan, lastGood);
        }

        return null;
    }

    /// <summary>Call this once <see cref="StartingPlan"/> is running. Later plans go to the runner.</summary>
    public void Start(IPlanRunner runner, FailureGuard guard, ILogger logger)
    {
        _runner = runner;
        _guard = guard;
        _logger = logger;
        var source = Path;
        if (Errors.Count > 0)
        {
            source = _copies.LastGoodPath;
            logger.RunningOnLastGood(source, Path);
            LogErrors();
        }

        // If the file was edited while the service was stopped, the version that ran last becomes the one to revert to.
        if (_copies.ReadLastGood() is { } ranLast && !ranLast.SequenceEqual(_runningBytes))
        {
            RememberAsPrevious(ranLast);
        }

        RememberAsLastGood(StartingPlan, source);
    }

    /// <summary>Reads the file, and either runs it or sets <see cref="Errors"/> to say why it cannot run.</summary>
    /// <param name="force">Apply or report the file even if it has not changed.</param>
    public void Reload(bool force)
    {
        lock (_changeLock)
        {
            var file = ConfigFile.Read(Path);
            if (!force && !NeedsRetry && file.IsSameAs(KnownFile))
            {
                return;
            }

            try
            {
                var loaded = Loader.Load(file);
                if (loaded.Plan is null)
                {
                    _file = new FileState(file, loaded.Errors);
                    _logger.ConfigRejected(Path);
                    LogErrors();
                    return;
                }

                using var prepared = Runner.Prepare(loaded.Plan);
                Commit(prepared, loaded.Plan, file);
            }
            catch (Exception error)
            {
                NoteFailedStart(file, error);
            }
        }
    }

    /// <summary>Checks the new text. If it is good, this saves it as it is and runs it.</summary>
    /// <param name="expectedVersions">The save is made only if the file is still one of these. Null accepts any version.</param>
    public SaveResult Save(byte[] bytes, IReadOnlyCollection<string>? expectedVersions) =>
        SaveInTurn(_ => bytes, expectedVersions, mustReadFile: expectedVersions is not null);

    /// <summary>Saves a text that is made from the file's present one. No other save can come between.</summary>
    /// <param name="edit">Makes the new text. It is given null if there is no file. Its exceptions reach the caller.</param>
    /// <param name="expectedVersions">The save is made only if the file is still one of these. Null accepts any version.</param>
    public SaveResult SaveEdit(Func<byte[]?, byte[]> edit, IReadOnlyCollection<string>? expectedVersions) =>
        SaveInTurn(edit, expectedVersions, mustReadFile: true);

    private static string ReasonOf(Exception error) => error.Message.TrimEnd('.');

    private SaveResult SaveInTurn(Func<byte[]?, byte[]> edit, IReadOnlyCollection<string>? expectedVersions, bool mustReadFile)
    {
        if (!_changeLock.TryEnter(LongestWaitToSave))
        {
            return new SaveResult.NotPossibleNow("An earlier change is still waiting for the disk");
        }

        try
        {
            var oldFile = ConfigFile.Read(Path);
            if (mustReadFile && oldFile is { WasRead: false, ErrorMayPass: true })
            {
                return new SaveResult.NotPossibleNow(oldFile.Error.TrimEnd('.'));
            }

            if (expectedVersions is not null && !expectedVersions.Contains(oldFile.Version))
            {
                return new SaveResult.ChangedMeanwhile();
            }

            return PrepareAndSave(oldFile, new ConfigFile(edit(oldFile.Bytes)));
        }
        finally
        {
            _changeLock.Exit();
        }
    }

    private SaveResult PrepareAndSave(ConfigFile oldFile, ConfigFile newFile)
    {
        LoadResult loaded;
        IPreparedPlan prepared;
        try
        {
            loaded = Loader.Load(newFile);
            if (loaded.Plan is null)
            {
                return new SaveResult.HasErrors(loaded.Errors);
            }

            prepared = Runner.Prepare(loaded.Plan);
        }
        catch (Exception error)
        {
            Guard.Report(Applying, error);
            return new SaveResult.NotPossibleNow(ReasonOf(error));
        }

        try
        {
            return WriteAndCommit(prepared, loaded.Plan, oldFile, newFile);
        }
        finally
        {
            Guard.TryRun(Applying, prepared.Dispose);
        }
    }

    /// <summary>The rename of the new file decides the result. Any failure before it refuses the save, and none after it does.</summary>
    private SaveResult WriteAndCommit(IPreparedPlan prepared, BridgePlan plan, ConfigFile oldFile, ConfigFile newFile)
    {
        if (oldFile.WasRead && !oldFile.Bytes.SequenceEqual(_runningBytes))
        {
            _copies.KeepReplacedEdit(oldFile.Bytes, _logger);
        }

        var warnings = new List<string>();
        try
        {
            ReplaceFile(Path, newFile.Bytes!);
        }
        catch (NotSyncedException error)
        {
            var warning = $"The config is saved, but a power cut may undo that. {ReasonOf(error)}. Check the disk, and save again.";
            _logger.Warning(warning);
            warnings.Add(warning);
        }
        catch (Exception error)
        {
            return new SaveResult.NotWritten(ReasonOf(error));
        }

        try
        {
            Commit(prepared, plan, newFile);
        }
        catch (Exception error)
        {
            // A commit should never fail. If one does, the file has still been saved, and the answer must say so.
            NoteFailedStart(newFile, error);
            warnings.Add($"The config is saved, but it is not running yet. {Errors[0].Message}");
        }

        return new SaveResult.Saved(plan, newFile.Version, warnings);
    }

    private void Commit(IPreparedPlan prepared, BridgePlan plan, ConfigFile file)
    {
        prepared.Commit();
        var ranBefore = _runningBytes;
        _runningBytes = file.Bytes!;
        _file = new FileState(file, Errors: []);
        if (!ranBefore.SequenceEqual(_runningBytes))
        {
            RememberAsPrevious(ranBefore);
        }

        RememberAsLastGood(plan, Path);
    }

    private void NoteFailedStart(ConfigFile file, Exception error)
    {
        Guard.Report(Applying, error);
        var problem = Problem.OfWholeFile($"The service could not start it, and keeps trying: {ReasonOf(error)}.", ProblemCodes.NotStarted);
        var isNews = !file.IsSameAs(KnownFile) || !Errors.Contains(problem);
        _file = new FileState(file, [problem], NeedsRetry: true);
        if (isNews)
        {
            _logger.ConfigNotStarted(Path, problem.Message);
        }
    }

    private void RememberAsPrevious(byte[] bytes)
    {
        _previousBytes = bytes;
        _copies.KeepPrevious(bytes, _logger);
    }

    private void RememberAsLastGood(BridgePlan plan, string source)
    {
        var summary = plan.Summary();
        _logger.ConfigApplied(source, summary);
        _copies.KeepLastGood(_runningBytes, _logger);
    }

    private void LogErrors()
    {
        foreach (var error in Errors)
        {
            _logger.Error(error.ToString());
        }
    }

    private sealed record FileState(ConfigFile Contents, IReadOnlyList<Problem> Errors, bool NeedsRetry = false);
}
