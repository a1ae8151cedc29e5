using System.Text;
using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Driving;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Files;

namespace PixelBridge.Service.Tests;

/// <summary>The keeper and its watcher, stepped by hand on a fake clock. Each config is told apart by its number of pixels.</summary>
public sealed class ConfigKeeperTests : IDisposable
{
    private readonly Box _box = new();
    private readonly FakeTimeProvider _time = new();
    private readonly Runner _runner = new();
    private readonly ConfigKeeper _keeper;
    private readonly ConfigWatcher _watcher;

    public ConfigKeeperTests()
    {
        Folder.Write("etc/real", Text(1));
        File.CreateSymbolicLink(Link, "real");
        var guard = new FailureGuard(new MonotonicClock(_time), _box);
        _keeper = ConfigKeeper.Open(Link, Pi4, _box.State, out _)!;
        _keeper.Start(_runner, guard, _box);
        _watcher = new ConfigWatcher(_keeper, guard, _time, _box);
    }

    private TempFolder Folder => _box.Folder;

    private string Link => Folder["etc/link"];

    public void Dispose()
    {
        _watcher.Dispose();
        _box.Dispose();
    }

    [Fact]
    public void Every_way_of_saving_is_seen_once_within_half_a_second_of_steps()
    {
        Action<string>[] saves =
        [
            text => Folder.Write("etc/real", text),
            text => File.Move(Folder.Write("draft", text), Folder["etc/real"], overwrite: true),
            SaveWithSameTime,
            text => File.Move(File.CreateSymbolicLink(Folder["other link"], Folder.Write("other", text)).FullName, Link, overwrite: true),
            SwapFolder,
        ];
        Assert.Equal(ConfigWatcher.Interval, _watcher.Step());
        foreach (var (index, save) in saves.Index())
        {
            save(Text(index + 2));
            Assert.Equal((ConfigWatcher.SettleTime, index), (_watcher.Step(), _runner.Committed.Count));
            Assert.Equal([ConfigWatcher.Interval, ConfigWatcher.Interval], [_watcher.Step(), _watcher.Step()]);
            Assert.Equal(Enumerable.Range(2, index + 1), _runner.Committed);
        }

        _watcher.RequestReload();
        _watcher.Step();
        _watcher.Step();
        Assert.Equal(saves.Length + 1, _runner.Committed.Count);
        Assert.True(ConfigWatcher.Interval + ConfigWatcher.SettleTime <= TimeSpan.FromSeconds(0.5));

        void SaveWithSameTime(string text)
        {
            var written = File.GetLastWriteTimeUtc(Folder["etc/real"]);
            File.SetLastWriteTimeUtc(Folder.Write("etc/real", text), written);
        }

        void SwapFolder(string text)
        {
            Folder.Write("new/link", text);
            Directory.Move(Folder["etc"], Folder["old"]);
            Directory.Move(Folder["new"], Folder["etc"]);
        }
    }

    [Fact]
    public void A_file_that_is_half_written_is_not_reported_and_one_that_is_deleted_is_reported_once()
    {
        File.WriteAllText(Link, "");
        _watcher.Step();
        File.WriteAllText(Link, Text(2));
        Watch(seconds: 1);
        Assert.DoesNotContain("was not applied", _box.Log);

        File.Delete(Folder["etc/real"]);
        Watch(seconds: 3);
        Assert.Single(_box.Log.Split('\n'), line => line.Contains("does not exist"));
        Folder.Write("etc/real", Text(3));
        Watch(seconds: 1);
        Assert.Equal([2, 3], _runner.Committed);
    }

    [Fact]
    public void An_edit_that_undoes_a_save_before_the_next_look_is_seen()
    {
        _watcher.Step();
        Save(2);
        File.WriteAllText(Link, Text(1));
        Watch(seconds: 1);
        Assert.Equal([2, 1], _runner.Committed);
    }

    [Fact]
    [Alone]
    public void A_look_at_a_large_unchanged_file_makes_no_copy_of_it()
    {
        File.WriteAllText(Link, Text(2) + new string(' ', 200_000));
        Watch(seconds: 2);
        var before = GC.GetAllocatedBytesForCurrentThread();
        _watcher.Step();
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1000);
    }

    [Fact]
    public void A_file_that_cannot_be_read_for_a_while_is_read_again_and_is_reported_only_if_that_lasts()
    {
        File.WriteAllText(Link, Text(2));
        using (new FileStream(Link, FileMode.Open, FileAccess.ReadWrite, FileShare.None))
        {
            Watch(seconds: 4);
            Assert.Empty(_keeper.Errors);
            Watch(seconds: 2);
            Assert.StartsWith("The file cannot be read", Assert.Single(_keeper.Errors).Message);
            Assert.IsType<SaveResult.NotPossibleNow>(_keeper.Save(Encoding.UTF8.GetBytes(Text(3)), ["\"any\""]));
        }

        Watch(seconds: 1);
        Assert.Equal([2], _runner.Committed);
        Assert.Empty(_keeper.Errors);
    }

    [Fact]
    public void An_edit_that_cannot_be_prepared_is_reported_once_and_tried_again()
    {
        _runner.PrepareError = new InvalidOperationException("No thread could be started.");
        File.WriteAllText(Link, Text(2));
        Watch(seconds: 5);
        Assert.Contains("keeps trying: No thread could be started.", Assert.Single(_keeper.Errors).Message);
        Assert.Single(_box.Log.Split('\n'), line => line.Contains("is not running yet"));
        Assert.Equal(3, _runner.Attempts);
        Assert.Equal(Text(1), Encoding.UTF8.GetString(_keeper.RevertTarget!));

        _runner.PrepareError = null;
        Watch(seconds: 5);
        Assert.Equal([2], _runner.Committed);
        Assert.Empty(_keeper.Errors);
    }

    [Fact]
    public void A_save_that_cannot_be_prepared_changes_nothing()
    {
        _runner.PrepareError = new InvalidOperationException("No thread could be started.");
        Assert.Equal(new SaveResult.NotPossibleNow("No thread could be started"), Save(2));
        AssertNothingChanged();
    }

    [Theory]
    [InlineData(typeof(IOException))]
    [InlineData(typeof(ArgumentOutOfRangeException))]
    public void A_save_that_cannot_be_written_changes_nothing(Type kind)
    {
        _keeper.ReplaceFile = (_, _) => throw (Exception)Activator.CreateInstance(kind)!;
        Assert.IsType<SaveResult.NotWritten>(Save(2));
        Assert.Equal(1, _runner.Disposed);
        AssertNothingChanged();
    }

    [Fact]
    public void A_save_whose_sync_fails_after_the_rename_is_applied_with_a_warning()
    {
        _keeper.ReplaceFile = (path, bytes) =>
        {
            SmallFile.Replace(path, bytes);
            throw new NotSyncedException(new IOException("Input/output error."));
        };
        var saved = Assert.IsType<SaveResult.Saved>(Save(2));
        Assert.Contains("a power cut may undo that. Input/output error.", Assert.Single(saved.Warnings));
        Watch(seconds: 1);
        Assert.Equal([2], _runner.Committed);
    }

    [Fact]
    public void A_save_whose_commit_fails_says_that_it_is_saved_and_is_tried_again()
    {
        _runner.CommitError = new InvalidOperationException("A bug.");
        Assert.Contains("saved, but it is not running yet", Assert.Single(Assert.IsType<SaveResult.Saved>(Save(2)).Warnings));
        _runner.CommitError = null;
        Watch(seconds: 3);
        Assert.Equal([2], _runner.Committed);
    }

    [Fact]
    public void A_save_succeeds_and_can_be_reverted_when_the_state_folder_cannot_be_written()
    {
        Directory.Delete(_box.State.Path, recursive: true);
        Folder.Write("state", "a file where the folder should be");
        Assert.IsType<SaveResult.Saved>(Save(2));
        Assert.Contains("cannot be kept in", _box.Log);
        Assert.Equal(Text(1), Encoding.UTF8.GetString(_keeper.RevertTarget!));
    }

    [Fact]
    public async Task Blackout_and_the_status_answer_while_a_save_waits_for_the_disk()
    {
        using var box = new Box().Start("'pixels': 1");
        var writing = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var diskIsBack = new TaskCompletionSource();
        box.Keeper.ReplaceFile = (path, bytes) =>
        {
            writing.SetResult();
            diskIsBack.Task.Wait();
            SmallFile.Replace(path, bytes);
        };
        var save = box.CallAsync("PUT", "api/config", box.Config("'pixels': 2"), box.Token);
        try
        {
            await Task.WhenAny(writing.Task, save);
            Assert.Equal(200, (await box.CallAsync("GET", "api/status")).Status);
            Assert.Equal(204, (await box.CallAsync("PUT", "api/blackout", null, box.Token)).Status);
            Assert.False(save.IsCompleted);
        }
        finally
        {
            diskIsBack.SetResult();
        }

        Assert.Equal(200, (await save).Status);
    }

    private string Text(int pixels) => _box.Config($"'pixels': {pixels}");

    private SaveResult Save(int pixels) => _keeper.Save(Encoding.UTF8.GetBytes(Text(pixels)), expectedVersions: null);

    private void Watch(int seconds)
    {
        var end = _time.GetUtcNow().AddSeconds(seconds);
        while (_time.GetUtcNow() < end)
        {
            _time.Advance(_watcher.Step());
        }
    }

    private void AssertNothingChanged()
    {
        Watch(seconds: 5);
        Assert.Equal(Text(1), File.ReadAllText(Link));
        Assert.Empty(_runner.Committed);
        Assert.Empty(_keeper.Errors);
        Assert.Null(_keeper.RevertTarget);
    }

    private sealed class Runner : IPlanRunner
    {
        public Exception? PrepareError { get; set; }

        public Exception? CommitError { get; set; }

        public int Attempts { get; private set; }

        public int Disposed { get; private set; }

        public List<int> Committed { get; } = [];

        public IPreparedPlan Prepare(BridgePlan plan)
        {
            Attempts++;
            return PrepareError is null ? new Prepared(this, plan) : throw PrepareError;
        }

        private sealed class Prepared(Runner runner, BridgePlan plan) : IPreparedPlan
        {
            public void Commit()
            {
                if (runner.CommitError is not null)
                {
                    throw runner.CommitError;
                }

                runner.Committed.Add(plan.Outputs[0].Map.LitPixels);
            }

            public void Dispose() => runner.Disposed++;
        }
    }
}
