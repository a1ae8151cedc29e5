using PixelBridge.Output.Driving;

namespace PixelBridge.Service.Shows.Files;

/// <summary>A piece of work that <see cref="ShowDisk"/> runs on one of its threads.</summary>
internal interface IDiskJob
{
    DiskProgress Progress { get; }

    /// <summary>Does the work. It throws only an unexpected exception that no caller is left to receive.</summary>
    void Run();
}

/// <summary>Work with a result. The result is settled once: by the work, or by a caller that gives up first.</summary>
internal sealed class DiskJob<T> : IDiskJob
{
    private readonly TaskCompletionSource<T> _result = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Func<DiskProgress, T> _work;

    public DiskJob(ShowFolder folder, MonotonicClock clock, Func<DiskProgress, T> work)
    {
        _work = work;
        Progress = new DiskProgress(folder, clock, isAbandoned: () => Result.IsCompleted);
    }

    public DiskProgress Progress { get; }

    public Task<T> Result => _result.Task;

    /// <summary>Makes the reason the job's result, unless the work has just finished.</summary>
    public void Abandon(Exception reason) => _result.TrySetException(reason);

    public void Run()
    {
        try
        {
            Progress.BeginStep();
            var result = _work(Progress);
            Progress.BeginFinishingStep();
            if (!_result.TrySetResult(result) && result is IDisposable lateResult)
            {
                lateResult.Dispose();
            }
        }
        catch (Exception error)
        {
            Progress.BeginFinishingStep();
            var callerHasIt = _result.TrySetException(error);

            // A caller that gives up closes its files, perhaps while the work is still using them.
            var isExpected = error is ShowException or OperationCanceledException or ObjectDisposedException;
            if (!callerHasIt && !isExpected)
            {
                throw;
            }
        }
    }
}
