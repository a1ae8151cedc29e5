using System.Runtime.InteropServices;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Logging;

namespace PixelBridge.Service.Config.Reloading;

/// <summary>
/// Reloads the config when its file changes, or when the service gets SIGHUP. It compares the file's contents with the known ones
/// a few times a second. Unlike inotify or a timestamp, that sees every way of saving: in place, by rename, behind a symlink, by
/// swapping the link or a folder above it, and with the old size and time kept.
/// </summary>
internal sealed class ConfigWatcher(ConfigKeeper config, FailureGuard guard, TimeProvider time, ILogger logger) : BackgroundService
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(400);

    /// <summary>An editor that saves in place empties the file first, so a change counts only if it is the same after this long.</summary>
    public static readonly TimeSpan SettleTime = TimeSpan.FromMilliseconds(100);

    /// <summary>How often a config is tried again after the service has failed to start it.</summary>
    public static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(2);

    /// <summary>An error such as a lack of file descriptors says nothing about the file, so it is reported only after this long.</summary>
    public static readonly TimeSpan ReadErrorPatience = TimeSpan.FromSeconds(5);

    private static readonly ServicePart Part = new("the config watcher", LightsNeedIt: false);

    private volatile TaskCompletionSource _reloadRequest = NewRequest();
    private PosixSignalRegistration? _hangUpHandler;
    private Change? _unsettledChange;
    private long _reloadedAt = time.GetTimestamp();

    /// <summary>Has the file reloaded at once, whether or not it has changed.</summary>
    public void RequestReload() => _reloadRequest.TrySetResult();

    /// <summary>Looks at the file once, and reloads it if that is due.</summary>
    /// <returns>How long to wait before the next step.</returns>
    public TimeSpan Step()
    {
        if (_reloadRequest.Task.IsCompleted)
        {
            _reloadRequest = NewRequest();
            logger.ReloadRequested(config.Path);
            Reload(force: true);
            return Interval;
        }

        if (ReadIfChanged() is { } changedFile)
        {
            return ReloadOnceSettled(changedFile);
        }

        _unsettledChange = null;
        if (config.NeedsRetry && time.GetElapsedTime(_reloadedAt) >= RetryInterval)
        {
            Reload(force: false);
        }

        return Interval;
    }

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        _hangUpHandler = PosixSignalRegistration.Create(PosixSignal.SIGHUP, OnHangUp);
        return base.StartAsync(cancellationToken);
    }

    public override void Dispose()
    {
        _hangUpHandler?.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var wait = Interval;
            guard.TryRun(Part, () => wait = Step());
            await Task.WhenAny(Task.Delay(wait, time, stoppingToken), _reloadRequest.Task);
        }
    }

    private static TaskCompletionSource NewRequest() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private void OnHangUp(PosixSignalContext signal)
    {
        // The signal would otherwise end the process.
        signal.Cancel = true;
        RequestReload();
    }

    private ConfigFile? ReadIfChanged()
    {
        var known = config.KnownFile;
        if (known.IsStillAt(config.Path))
        {
            return null;
        }

        var file = ConfigFile.Read(config.Path);
        return file.IsSameAs(known) ? null : file;
    }

    private TimeSpan ReloadOnceSettled(ConfigFile file)
    {
        if (_unsettledChange is null || !_unsettledChange.File.IsSameAs(file))
        {
            _unsettledChange = new Change(file, time.GetTimestamp());
            return SettleTime;
        }

        if (!file.ErrorMayPass || time.GetElapsedTime(_unsettledChange.FirstSeenAt) >= ReadErrorPatience)
        {
            Reload(force: false);
        }

        return Interval;
    }

    private void Reload(bool force)
    {
        _unsettledChange = null;
        _reloadedAt = time.GetTimestamp();
        config.Reload(force);
    }

    private sealed record Change(ConfigFile File, long FirstSeenAt);
}
