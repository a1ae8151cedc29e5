using PixelBridge.Output.Driving;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Recording;

/// <summary>Writes one recording on a thread of its own, and always ends it. Any thread may ask for its state.</summary>
internal sealed class RecordingThread(RecordingFile file, ShowDisk disk, FailureGuard guard)
{
    private const string UnexpectedError = "the recorder met an unexpected error, which is in the log. Record the rest as another show.";

    private static readonly ServicePart Part = new("the recorder", LightsNeedIt: false);

    /// <summary>The queue of frames is full before this time has passed, so after such a wait the recording cannot go on.</summary>
    private static readonly TimeSpan LongestWaitForDisk = TimeSpan.FromSeconds(4);

    private readonly DiskProgress _progress = disk.Watch(file.Folder);
    private readonly Wakeup _wakeup = new();
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public ShowFolder Folder => file.Folder;

    public string Name => file.Request.Name;

    public TimeSpan NextDeadline => file.Session.NextDeadline;

    /// <summary>This task completes when the file is whole and closed.</summary>
    public Task Ended => _ended.Task;

    /// <summary>
    /// Whether the disk has kept the thread waiting for so long that the recording is over. The thread still finishes the file if
    /// the disk comes back, but nobody needs to wait for that.
    /// </summary>
    public bool IsStalled => !file.Session.IsSampling && _progress.TimeInStep >= LongestWaitForDisk;

    /// <summary>The state while the thread has not ended.</summary>
    public RecordingState State
    {
        get
        {
            if (IsStalled)
            {
                var trouble =
                    $"{ShowName.Quote(Name)} cannot be recorded further: the disk of {Words.Printable(Folder.Path)} is not answering. "
                    + ShowException.NotAnsweringCure;
                return StateAfter(trouble);
            }

            var session = file.Session;
            var length = file.Request.Length;
            return new RecordingState(Name, IsRunning: true, session.Recorded, length, session.Bytes, session.IsDark, session.Trouble);
        }
    }

    /// <param name="onEnded">It is called on the thread with the final state, just before <see cref="Ended"/> completes.</param>
    public void Start(Action<RecordingState> onEnded)
    {
        file.DiskAnswered += _progress.BeginFinishingStep;
        try
        {
            guard.StartThread("record", Part, realTime: false, () => Run(onEnded));
        }
        catch
        {
            disk.StopWatching(_progress);
            throw;
        }
    }

    /// <summary>Samples the levels if a step is due. The receiving thread calls this.</summary>
    public void Advance(TimeSpan now, CopyLevels copyLevels)
    {
        if (now < NextDeadline)
        {
            return;
        }

        try
        {
            file.Session.Sample(now, copyLevels);
        }
        catch (Exception error)
        {
            guard.Report(Part, error);
            file.Session.Fail(UnexpectedError);
        }
    }

    public void Stop()
    {
        file.Session.Stop();
        _wakeup.Signal();
    }

    /// <summary>No step here throws, because the guard would then run them all again.</summary>
    private void Run(Action<RecordingState> onEnded)
    {
        if (!guard.TryRun(Part, WriteUntilFinished))
        {
            file.Session.Fail(UnexpectedError);
        }

        _progress.BeginFinishingStep();
        guard.TryRun(Part, file.Dispose);
        disk.StopWatching(_progress);
        guard.TryRun(Part, () => onEnded(StateAfter(file.Session.Trouble)));
        _ended.SetResult();
    }

    private void WriteUntilFinished()
    {
        file.Session.Write();
        while (!file.Session.IsFinished)
        {
            _progress.BeginFinishingStep();
            _wakeup.Wait(file.Session.Interval);
            file.Session.Write();
        }
    }

    /// <summary>The state of a recording that is over.</summary>
    private RecordingState StateAfter(string? trouble)
    {
        var session = file.Session;
        var kept = session.Committed;
        if (trouble is not null)
        {
            trouble += kept == TimeSpan.Zero ? " Nothing is kept." : $" The first {kept.TotalSeconds} s are kept.";
        }

        return new RecordingState(Name, IsRunning: false, kept, file.Request.Length, session.Bytes, session.IsDark, trouble);
    }
}
