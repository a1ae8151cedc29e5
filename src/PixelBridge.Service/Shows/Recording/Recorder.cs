using PixelBridge.Output.Driving;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Linux;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Recording;

/// <summary>Fills a frame with the merged levels of these feeds, end to end. It is called on the receiving thread.</summary>
internal delegate void CopyLevels(FeedId[] feeds, Span<byte> frame);

/// <summary>What is known of a recording, during it and after.</summary>
/// <param name="Length">How long it was asked to run.</param>
internal sealed record TakeReport(
    string Name,
    bool IsRunning,
    TimeSpan Recorded,
    TimeSpan? Length,
    long Bytes,
    bool IsDark,
    string? Trouble
);

/// <summary>Makes one recording at a time. Its thread and buffers last only as long as that does.</summary>
/// <param name="wake">Has <see cref="Advance"/> called soon.</param>
internal sealed class Recorder(CopyLevels copyLevels, Action wake, ILogger logger) : IDisposable
{
    public const int DefaultStepMs = 25;

    /// <summary>A disk that hangs must not keep the service from stopping.</summary>
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(3);

    private readonly Lock _lock = new();
    private readonly Wakeup _wakeup = new();
    private volatile Take? _take;
    private TakeReport? _last;
    private Task _finished = Task.CompletedTask;

    /// <summary>The recording that is being made, else the last; null if there has been none.</summary>
    public TakeReport? Report => _take is { } take ? ReportOf(take, isRunning: true) : _last;

    public TimeSpan NextDeadline => _take?.NextDeadline ?? TimeSpan.MaxValue;

    /// <summary>For the receiving thread.</summary>
    public void Advance(TimeSpan now)
    {
        if (_take is { } take && now >= take.NextDeadline)
        {
            take.Sample(now, copyLevels);
        }
    }

    /// <exception cref="ShowException">It has not started, and no file is left.</exception>
    public void Start(ShowFolder folder, string name, FeedId[] feeds, int stepMs, TimeSpan? length)
    {
        lock (_lock)
        {
            if (_take is { } running)
            {
                throw BeingRecorded(running.Name);
            }

            var file = folder.Create(name);
            try
            {
                var medium = new Medium(file, () => file.Flush(flushToDisk: true), () => ShowFolder.RoomFor(file));
                _take = ShowException.Guard(name, "recorded", () => new Take(name, medium, feeds, stepMs, length));
            }
            catch (ShowException)
            {
                file.Dispose();
                Discard(folder, name);
                throw;
            }

            var (take, finished) = (_take, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
            _finished = finished.Task;
            logger.News($"Recording {ShowName.Quote(name)}.");
            Threads.Start("record", realTime: false, () => Write(take, folder, finished));
        }

        wake();
    }

    /// <exception cref="ShowException">That show is being recorded.</exception>
    public void RefuseIfRecording(string name)
    {
        if (_take?.Name == name)
        {
            throw BeingRecorded(name);
        }
    }

    /// <returns>The moment when the file is whole.</returns>
    public Task StopAsync()
    {
        lock (_lock)
        {
            _take?.Stop();
            _wakeup.Signal();
            return _finished;
        }
    }

    public void Dispose() => StopAsync().Wait(LongestStop);

    private static ShowException BeingRecorded(string name) =>
        new(ShowFault.InUse, $"{ShowName.Quote(name)} is being recorded. Stop that first.");

    private static TakeReport ReportOf(Take take, bool isRunning) =>
        new(take.Name, isRunning, take.Recorded, take.Length, take.Bytes, take.IsDark, take.Trouble);

    private void Write(Take take, ShowFolder folder, TaskCompletionSource finished)
    {
        using (take)
        {
            for (take.Write(); !take.IsFinished; take.Write())
            {
                _wakeup.Wait(take.Interval);
            }
        }

        var report = ReportOf(take, isRunning: false);
        if (report.Recorded == TimeSpan.Zero)
        {
            Discard(folder, take.Name);
        }

        if (report.Trouble is { } trouble)
        {
            var kept = report.Recorded == TimeSpan.Zero ? "Nothing is kept." : $"The first {report.Recorded.TotalSeconds} s are kept.";
            report = report with { Trouble = $"{trouble} {kept}" };
            logger.Error(report.Trouble);
        }
        else
        {
            logger.News($"{ShowName.Quote(take.Name)} is recorded: {report.Recorded.TotalSeconds:0.#} s.");
        }

        (_last, _take) = (report, null);
        finished.SetResult();
    }

    /// <summary>A file with no frame would only keep its name taken.</summary>
    private void Discard(ShowFolder folder, string name)
    {
        try
        {
            folder.Delete(name);
        }
        catch (ShowException error)
        {
            logger.Warning(error.Message);
        }
    }
}
