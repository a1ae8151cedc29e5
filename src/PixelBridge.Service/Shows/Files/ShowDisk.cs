using PixelBridge.Output.Driving;
using PixelBridge.Service.Platform;

namespace PixelBridge.Service.Shows.Files;

/// <summary>
/// Does the disk work of every request and check, so that none of them waits for a shows folder without a time limit. A call to a
/// disk that hangs cannot be interrupted. So the work runs on threads of this class, and the caller stops waiting when one step of
/// it overruns (see <see cref="DiskProgress"/>). The folder is then stuck, and new work for it is refused at once until that step
/// returns. Other folders are not affected. Any thread may call any method.
/// </summary>
internal sealed class ShowDisk(FailureGuard guard, MonotonicClock clock, TimeProvider time)
{
    /// <summary>Further work for the same folder waits for its turn. A thread ends as soon as no work is waiting.</summary>
    public const int MostThreadsPerFolder = 4;

    private static readonly ServicePart Part = new("the work on the shows' files", LightsNeedIt: false);
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(100);

    /// <summary>A request waits this long behind other work before it is told that the disk is busy. The page waits for 8 s.</summary>
    private static readonly TimeSpan LongestBehindOtherWork = TimeSpan.FromSeconds(7);

    private readonly Lock _lock = new();
    private readonly List<IDiskJob> _waiting = [];
    private readonly List<IDiskJob> _running = [];
    private readonly List<DiskProgress> _watched = [];

    /// <summary>The folders whose disks are not answering now. Asking touches no disk.</summary>
    public IReadOnlyList<StuckFolder> StuckFolders()
    {
        List<StuckFolder> stuck = [];
        lock (_lock)
        {
            AllowForSlowSteps();
            foreach (var progress in WorkInProgress())
            {
                if (progress.StuckSince is { } since)
                {
                    stuck.Add(new StuckFolder(progress.Folder, since));
                }
            }
        }

        return [.. stuck.OrderBy(entry => entry.Since).DistinctBy(entry => entry.Folder)];
    }

    /// <summary>Since when the folder's disk has not answered, or null if the folder is not stuck. Asking touches no disk.</summary>
    public TimeSpan? StuckSince(ShowFolder folder) => StuckFolders().FirstOrDefault(stuck => stuck.Folder == folder)?.Since;

    /// <summary>Runs work of one step. If its result comes too late and is disposable, it is disposed of.</summary>
    /// <exception cref="ShowException">The folder is stuck, or became stuck. What the work throws is passed on too.</exception>
    public Task<T> RunAsync<T>(ShowFolder folder, Func<T> work, CancellationToken cancel) => RunAsync(folder, _ => work(), cancel);

    /// <summary>Runs work of several steps. The first step has begun when the work is called.</summary>
    /// <exception cref="ShowException">The folder is stuck, or became stuck. What the work throws is passed on too.</exception>
    public async Task<T> RunAsync<T>(ShowFolder folder, Func<DiskProgress, T> work, CancellationToken cancel)
    {
        if (IsStuck(folder))
        {
            throw ShowException.NotAnswering(folder.Path);
        }

        var job = Start(folder, work);
        return await ResultAsync(job, ReasonToRefuseRequest, cancel);
    }

    /// <summary>Like <c>RunAsync</c>, for a caller that blocks its thread, and so also limits the time of all the steps together.</summary>
    /// <exception cref="TimeoutException">The folder is not stuck, but the work took longer than the limit.</exception>
    public T Run<T>(ShowFolder folder, Func<DiskProgress, T> work, TimeSpan limit)
    {
        using var timeout = new CancellationTokenSource(limit, time);
        try
        {
            return RunAsync(folder, work, timeout.Token).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            throw new TimeoutException();
        }
    }

    /// <summary>
    /// Runs the next piece of an upload or a download. It fails only if it overruns a limit itself. A long upload must not be lost
    /// because a list of the shows had to wait behind its writes.
    /// </summary>
    public Task<T> ContinueAsync<T>(ShowFolder folder, Func<DiskProgress, T> work, CancellationToken cancel)
    {
        var job = Start(folder, work);
        return ResultAsync(job, ReasonToBreakOffTransfer, cancel);
    }

    /// <summary>
    /// Runs work that must be done however late, such as closing a file. The caller waits for a short time at most, and the work
    /// then goes on without it.
    /// </summary>
    public async Task FinishAsync(ShowFolder folder, Action work)
    {
        var job = Start(
            folder,
            progress =>
            {
                progress.BeginFinishingStep();
                work();
                return true;
            }
        );
        if (!IsStuck(folder))
        {
            await WaitForAsync(job.Result, DiskProgress.LongestStep, CancellationToken.None);
        }

        if (job.Result.IsCompleted)
        {
            await job.Result;
        }
    }

    /// <summary>Runs work that nobody waits for. An unexpected exception goes to the failure guard.</summary>
    public void RunInBackground(ShowFolder folder, Action<DiskProgress> work) =>
        guard.TryRun(Part, () => Start(folder, progress => guard.TryRun(Part, () => work(progress))));

    /// <summary>Lets a thread that uses the disk by itself make its folder count as stuck, until <see cref="StopWatching"/>.</summary>
    /// <returns>The thread must keep beginning new steps on this.</returns>
    public DiskProgress Watch(ShowFolder folder)
    {
        var progress = new DiskProgress(folder, clock, isAbandoned: () => false);
        progress.BeginFinishingStep();
        lock (_lock)
        {
            _watched.Add(progress);
        }

        return progress;
    }

    public void StopWatching(DiskProgress progress)
    {
        lock (_lock)
        {
            _watched.Remove(progress);
        }
    }

    /// <summary>Waits for a watched thread's task, until it ends, there is reason to give up, or a slow step's time has passed.</summary>
    public async Task WaitForWatchedAsync(Task task, Func<bool> shouldGiveUp, CancellationToken cancel)
    {
        var deadline = clock.Now + DiskProgress.LongestSlowStep;
        while (!task.IsCompleted && !shouldGiveUp() && clock.Now < deadline)
        {
            cancel.ThrowIfCancellationRequested();
            await WaitForAsync(task, BetweenLooks, cancel);
        }
    }

    /// <summary>Waits until the task ends, the time is up or the token is cancelled, and throws for none of them.</summary>
    private async Task WaitForAsync(Task task, TimeSpan longest, CancellationToken cancel) =>
        await task.WaitAsync(longest, time, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private bool IsStuck(ShowFolder folder) => StuckSince(folder) is not null;

    private List<DiskProgress> WorkInProgress() => [.. _running.Select(job => job.Progress), .. _watched];

    /// <summary>
    /// A sync can hold up every other call to its folder. So while one piece of work is in a slow step, a quick step of another may
    /// take as long. This is noted whenever a waiting caller looks, which is many times within a quick step's limit.
    /// </summary>
    private void AllowForSlowSteps()
    {
        lock (_lock)
        {
            var work = WorkInProgress();
            var busyFolders = work.Where(progress => progress.IsInSlowStep).Select(progress => progress.Folder).ToHashSet();
            foreach (var progress in work.Where(progress => busyFolders.Contains(progress.Folder)))
            {
                progress.AllowForOtherWork();
            }
        }
    }

    /// <returns>Null if the request should go on waiting.</returns>
    private ShowException? ReasonToRefuseRequest(DiskProgress progress)
    {
        if (IsStuck(progress.Folder))
        {
            return ShowException.NotAnswering(progress.Folder.Path);
        }

        return progress.TimeBehindOtherWork >= LongestBehindOtherWork ? ShowException.Busy(progress.Folder.Path) : null;
    }

    /// <returns>Null if the upload or download should go on waiting.</returns>
    private ShowException? ReasonToBreakOffTransfer(DiskProgress progress)
    {
        AllowForSlowSteps();
        return progress.StuckSince is null ? null : ShowException.NotAnswering(progress.Folder.Path);
    }

    private async Task<T> ResultAsync<T>(DiskJob<T> job, Func<DiskProgress, ShowException?> reasonToGiveUp, CancellationToken cancel)
    {
        while (!job.Result.IsCompleted)
        {
            if (reasonToGiveUp(job.Progress) is { } reason)
            {
                Abandon(job, reason);
            }
            else if (cancel.IsCancellationRequested)
            {
                Abandon(job, new OperationCanceledException(cancel));
            }
            else
            {
                await WaitForAsync(job.Result, BetweenLooks, cancel).ConfigureAwait(false);
            }
        }

        return await job.Result;
    }

    private void Abandon<T>(DiskJob<T> job, Exception reason)
    {
        job.Abandon(reason);
        lock (_lock)
        {
            _waiting.Remove(job);
        }
    }

    private DiskJob<T> Start<T>(ShowFolder folder, Func<DiskProgress, T> work)
    {
        var job = new DiskJob<T>(folder, clock, work);
        lock (_lock)
        {
            if (_running.Count(other => other.Progress.Folder == folder) >= MostThreadsPerFolder)
            {
                _waiting.Add(job);
                return job;
            }

            // The thread is started first, so that a job whose thread cannot be made does not stay in the list.
            guard.StartThread("shows disk", Part, realTime: false, () => RunJobsFrom(job));
            _running.Add(job);
            return job;
        }
    }

    private void RunJobsFrom(IDiskJob first)
    {
        var job = first;
        while (job is not null)
        {
            guard.TryRun(Part, job.Run);
            job = TakeJobAfter(job);
        }
    }

    /// <returns>Null if no work is waiting for the same folder.</returns>
    private IDiskJob? TakeJobAfter(IDiskJob finished)
    {
        lock (_lock)
        {
            _running.Remove(finished);
            var next = _waiting.Find(job => job.Progress.Folder == finished.Progress.Folder);
            if (next is not null)
            {
                // The time that the job spent waiting for its turn is not the disk's silence.
                next.Progress.BeginFinishingStep();
                _waiting.Remove(next);
                _running.Add(next);
            }

            return next;
        }
    }
}
