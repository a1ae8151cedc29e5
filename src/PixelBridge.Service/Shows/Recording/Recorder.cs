using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Recording;

/// <summary>
/// Makes one recording at a time. A recording's thread and buffers last only as long as it does. A recording whose disk hangs counts
/// as over, so that the next one can start in another folder. The lock is never held while waiting for a disk.
/// </summary>
/// <param name="wake">Makes the receiving thread call <see cref="Advance"/> soon.</param>
internal sealed class Recorder(CopyLevels copyLevels, Action wake, ShowDisk disk, FailureGuard guard, ILogger logger) : IDisposable
{
    public const int DefaultStepMs = 25;

    /// <summary>A disk that hangs must not keep the service from stopping.</summary>
    private static readonly TimeSpan LongestShutdown = TimeSpan.FromSeconds(3);

    private readonly Lock _lock = new();

    /// <summary>These are the recordings whose files are open: the newest one, and any that are waiting for a disk that hangs.</summary>
    private readonly List<RecordingThread> _open = [];

    /// <summary>This is the newest recording until its file is closed. <see cref="_lastState"/> then takes over.</summary>
    private volatile RecordingThread? _newest;
    private volatile RecordingState? _lastState;
    private bool _isStarting;

    /// <summary>The state of the newest recording, or null if there has been none. Any thread may ask, and no disk is touched.</summary>
    public RecordingState? State => _newest?.State ?? _lastState;

    /// <summary>When the receiving thread must next call <see cref="Advance"/>.</summary>
    public TimeSpan NextDeadline => _newest?.NextDeadline ?? TimeSpan.MaxValue;

    /// <summary>Samples the levels if a step is due. The receiving thread calls this.</summary>
    public void Advance(TimeSpan now) => _newest?.Advance(now, copyLevels);

    /// <exception cref="ShowException">The recording has not started, and no file is left.</exception>
    public async Task StartAsync(ShowFolder folder, RecordingRequest request, CancellationToken cancel)
    {
        // A second tap must not race the first for the file's name.
        var isAnotherStarting = Interlocked.Exchange(ref _isStarting, true);
        if (isAnotherStarting)
        {
            throw new ShowException(ShowFault.InUse, "A recording is just being started. Stop that first.");
        }

        try
        {
            await MakeFileAndStartAsync(folder, request, cancel);
        }
        finally
        {
            Volatile.Write(ref _isStarting, false);
        }
    }

    /// <summary>Starts to record into a file that has been made. The recorder then closes the file.</summary>
    /// <exception cref="ShowException">Another recording is running, and the file is still the caller's to close.</exception>
    public void StartThread(RecordingFile file)
    {
        lock (_lock)
        {
            // Another recording may have started while this one's file was being made.
            RefuseIfBusy();
            var recording = new RecordingThread(file, disk, guard);
            recording.Start(onEnded: state => NoteEnd(recording, state));
            _open.Add(recording);
            _newest = recording;
            logger.News($"Recording {ShowName.Quote(recording.Name)}.");
        }
    }

    /// <exception cref="ShowException">The recorder has that show's file open.</exception>
    public void RefuseIfRecording(ShowFolder folder, string name)
    {
        lock (_lock)
        {
            var recording = _open.Find(open => open.Folder == folder && open.Name == name);
            if (recording is not null)
            {
                throw recording.IsStalled ? ShowException.NotAnswering(folder.Path) : BeingRecorded(name);
            }
        }
    }

    /// <summary>Stops the recording, and waits until its file is whole or its disk has stalled. <see cref="State"/> tells which.</summary>
    public async Task StopAsync(CancellationToken cancel)
    {
        if (_newest is { } recording)
        {
            recording.Stop();
            await disk.WaitForWatchedAsync(recording.Ended, shouldGiveUp: () => recording.IsStalled, cancel);
        }
    }

    public void Dispose()
    {
        if (_newest is { IsStalled: false } recording)
        {
            recording.Stop();
            recording.Ended.Wait(LongestShutdown);
        }
    }

    private async Task MakeFileAndStartAsync(ShowFolder folder, RecordingRequest request, CancellationToken cancel)
    {
        RefuseIfBusy();
        RefuseIfRecording(folder, request.Name);
        var file = await disk.RunAsync(
            folder,
            progress => ShowException.Guard(request.Name, "recorded", () => new RecordingFile(folder, request, progress)),
            cancel
        );
        try
        {
            StartThread(file);
        }
        catch
        {
            await disk.FinishAsync(folder, file.Dispose);
            throw;
        }

        wake();
    }

    private static ShowException BeingRecorded(string name) =>
        new(ShowFault.InUse, $"{ShowName.Quote(name)} is being recorded. Stop that first.");

    private void RefuseIfBusy()
    {
        if (_newest is { IsStalled: false } running)
        {
            throw BeingRecorded(running.Name);
        }
    }

    private void NoteEnd(RecordingThread recording, RecordingState state)
    {
        lock (_lock)
        {
            _open.Remove(recording);
            if (_newest == recording)
            {
                _lastState = state;
                _newest = null;
            }
        }

        if (state.Trouble is null)
        {
            logger.News($"{ShowName.Quote(state.Name)} is recorded: {state.Recorded.TotalSeconds:0.#} s.");
        }
        else
        {
            logger.Error(state.Trouble);
        }
    }
}
