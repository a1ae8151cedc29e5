using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Driving;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Tests;

/// <summary>A disk that hangs is work that waits at a gate. Only the test moves the clock.</summary>
public sealed class ShowDiskTests : IDisposable
{
    private static readonly ShowFolder Usb = new("/media/usb");
    private static readonly ShowFolder Card = new("/var/shows");
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(100);

    private readonly FakeTimeProvider _time = new();
    private readonly FailureGuard _guard;
    private readonly ShowDisk _disk;
    private readonly TaskCompletionSource _gate = new();
    private int _waitingAtGate;

    public ShowDiskTests()
    {
        var clock = new MonotonicClock(_time);
        _guard = new FailureGuard(clock, NullLogger.Instance);
        _disk = new ShowDisk(_guard, clock, _time);
    }

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => _gate.TrySetResult();

    [Fact]
    public async Task A_step_that_overruns_is_refused_and_so_is_later_work_until_the_disk_answers()
    {
        _time.Advance(TimeSpan.FromSeconds(7));
        var hung = _disk.RunAsync(Usb, Hang, Cancel);
        WaitForThreadsAtGate(1);
        _time.Advance(DiskProgress.LongestStep - Moment);
        Assert.Null(_disk.StuckSince(Usb));

        _time.Advance(Moment);
        Assert.Equal([new StuckFolder(Usb, TimeSpan.FromSeconds(7))], _disk.StuckFolders());
        var refusal = await RefusalOf(hung);
        Assert.Contains("/media/usb is not answering", refusal.Message);
        Assert.Contains("\"shows.folder\"", refusal.Message);
        Assert.True(_disk.RunAsync(Usb, () => 1, Cancel).IsFaulted);
        Assert.Equal(2, await _disk.RunAsync(Card, () => 2, Cancel));

        _gate.SetResult();
        Eventually(() => _disk.StuckSince(Usb) is null, () => "The folder stays stuck.");
        Assert.Equal(3, await _disk.RunAsync(Usb, () => 3, Cancel));
    }

    [Fact]
    public async Task Clients_that_give_up_leave_at_once_and_only_a_few_threads_stay_none_of_them_from_the_pool()
    {
        using var giveUp = new CancellationTokenSource();
        var requests = Enumerable.Range(0, 100).Select(_ => _disk.RunAsync(Usb, Hang, giveUp.Token)).ToArray();
        WaitForThreadsAtGate(ShowDisk.MostThreadsPerFolder);
        await giveUp.CancelAsync();
        foreach (var request in requests)
        {
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => request);
        }

        _gate.SetResult();
        Assert.False(await _disk.RunAsync(Usb, () => Thread.CurrentThread.IsThreadPoolThread, Cancel));
        Assert.Equal(ShowDisk.MostThreadsPerFolder, _waitingAtGate);
    }

    [Fact]
    public async Task Work_that_waits_for_a_thread_gets_its_turn()
    {
        var requests = Enumerable.Range(0, 20).Select(_ => _disk.RunAsync(Usb, Hang, Cancel)).ToArray();
        WaitForThreadsAtGate(ShowDisk.MostThreadsPerFolder);
        _gate.SetResult();
        Assert.Equal(Enumerable.Range(1, 20), (await Task.WhenAll(requests)).Order());
    }

    [Fact]
    public async Task A_slow_disk_that_keeps_answering_is_never_stuck()
    {
        var wasStuck = await _disk.RunAsync(Usb, ListAndSync, Cancel);
        Assert.False(wasStuck);

        bool ListAndSync(DiskProgress progress)
        {
            for (var show = 0; show < 200; show++)
            {
                progress.BeginStep();
                _time.Advance(DiskProgress.LongestStep - Moment);
            }

            progress.BeginSlowStep();
            _time.Advance(DiskProgress.LongestSlowStep - Moment);
            return _disk.StuckSince(Usb) is not null;
        }
    }

    [Fact]
    public async Task A_list_that_waits_behind_a_long_sync_finds_the_disk_busy_and_not_stuck()
    {
        _disk.Watch(Usb);
        var list = _disk.RunAsync(Usb, Hang, Cancel);
        WaitForThreadsAtGate(1);
        Assert.Null(_disk.StuckSince(Usb));
        _time.Advance(TimeSpan.FromSeconds(7));
        Eventually(() => list.IsCompleted, () => "The caller still waits.", () => _time.Advance(TimeSpan.FromMilliseconds(4)));
        Assert.Equal(ShowFault.DiskBusy, (await Assert.ThrowsAsync<ShowException>(() => list)).Fault);
        Assert.Null(_disk.StuckSince(Usb));

        _time.Advance(DiskProgress.LongestSlowStep);
        Assert.Equal(TimeSpan.Zero, _disk.StuckSince(Usb));
    }

    [Fact]
    public async Task A_result_that_comes_too_late_is_disposed_of()
    {
        using var file = new MemoryStream();
        var open = _disk.RunAsync(Usb, () => Hang() > 0 ? file : null, Cancel);
        WaitForThreadsAtGate(1);
        await RefusalOf(open);
        _gate.SetResult();
        Eventually(() => !file.CanRead, () => "The file stays open.");
    }

    [Fact]
    public async Task Work_that_was_given_up_stops_at_its_next_step()
    {
        var renamed = false;
        var upload = _disk.ContinueAsync(Usb, SyncAndRename, Cancel);
        WaitForThreadsAtGate(1);
        await RefusalOf(upload);
        _gate.SetResult();
        Eventually(() => _disk.StuckSince(Usb) is null, () => "The folder stays stuck.");
        Assert.False(renamed);
        Assert.Empty(_guard.RecentFailures());

        bool SyncAndRename(DiskProgress progress)
        {
            Hang();
            progress.BeginSlowStep();
            renamed = true;
            return renamed;
        }
    }

    [Fact]
    public async Task An_upload_goes_on_and_a_file_is_closed_while_other_work_is_stuck()
    {
        _disk.Watch(Usb);
        _time.Advance(DiskProgress.LongestSlowStep);
        Assert.Equal(1, await _disk.ContinueAsync(Usb, _ => 1, Cancel));
        await _disk.FinishAsync(Usb, () => Hang());
        WaitForThreadsAtGate(1);
    }

    [Fact]
    public async Task An_unexpected_error_goes_to_the_caller_or_to_the_guard_if_the_caller_has_gone()
    {
        // This uses another folder, because its thread may still be finishing when the next piece of work starts.
        await Assert.ThrowsAsync<FormatException>(() => _disk.RunAsync(Card, int () => throw new FormatException(), Cancel));
        Assert.Empty(_guard.RecentFailures());

        var late = _disk.RunAsync(Usb, int () => throw new FormatException($"Try {Hang()} failed."), Cancel);
        WaitForThreadsAtGate(1);
        await RefusalOf(late);
        _gate.SetResult();
        Eventually(() => _guard.RecentFailures() is [{ Reason: "FormatException: Try 1 failed." }], () => "The guard is not told.");
    }

    private int Hang()
    {
        var number = Interlocked.Increment(ref _waitingAtGate);
        _gate.Task.Wait(Cancel);
        return number;
    }

    private void WaitForThreadsAtGate(int count) =>
        Eventually(() => Volatile.Read(ref _waitingAtGate) == count, () => $"{_waitingAtGate} threads wait, not {count}.");

    private async Task<ShowException> RefusalOf(Task request)
    {
        Eventually(() => request.IsCompleted, () => "The caller still waits.", () => _time.Advance(TimeSpan.FromSeconds(1)));
        var refusal = await Assert.ThrowsAsync<ShowException>(() => request);
        Assert.Equal(ShowFault.DiskNotAnswering, refusal.Fault);
        return refusal;
    }
}
