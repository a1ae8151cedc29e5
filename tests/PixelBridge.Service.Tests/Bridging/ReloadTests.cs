using System.Text;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Platform.Files;

namespace PixelBridge.Service.Tests;

public sealed class ReloadTests : IDisposable
{
    private const string Untouched = "'name': 'same', 'device': '/dev/spidev0.0', 'pixels': 1";

    private readonly Box _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void An_edit_shows_the_held_look_at_once_without_a_blink_and_a_removed_output_goes_dark()
    {
        _box.Start(Untouched, "'device': '/dev/spidev3.0', 'pixels': 1, 'onStop': 'hold'")
            .Shows(Fill(100, 3), () => _box.ArtNet(1, Fill(100, 3)), output: 1);
        _box.Shows(Fill(100, 3));
        _box.Buses[0].Clear();
        File.WriteAllText(_box.Path, _box.Config(Untouched + ", 'brightness': 50"));
        _box.Shows(Fill(50, 3));
        Assert.DoesNotContain(_box.Buses[0], frame => frame[0] == 0);
        Eventually(() => _box.Buses[3].Last()[0] == 0, () => "The removed output is still lit.");
    }

    [Fact]
    public void A_bad_edit_is_logged_with_its_line_and_the_show_goes_on()
    {
        _box.Start(Untouched);
        File.WriteAllText(_box.Path, _box.Config("'pixles': 3"));
        _box.Logs("line 5, outputs[0].pixles: Unknown key \"pixles\". Did you mean \"pixels\"?");
        File.Delete(_box.Path);
        _box.Logs("does not exist");
        _box.Shows(Fill(1, 3), () => _box.ArtNet(1, Fill(1, 3)));
        File.WriteAllText(_box.Path, _box.Config("'pixels': 2"));
        _box.Shows(Fill(2, 6), () => _box.ArtNet(1, Fill(2, 6)));
        Eventually(() => _box.Keeper.Errors.Count == 0, () => $"{_box.Keeper.Errors[0]}");
    }

    [Fact]
    public void A_file_that_is_bad_at_start_runs_on_its_own_last_good_copy_and_says_so()
    {
        _box.Start("'pixels': 2").Stop();
        _box.StartWith("{ oops").Shows(Fill(1, 6), () => _box.ArtNet(1, Fill(1, 6)));
        _box.Logs("RUNNING ON THE LAST GOOD CONFIG");
        Assert.Null(ConfigKeeper.Open(_box.Folder.Write("another.json", "{ oops"), Pi4, _box.State, out _));
    }

    [Fact]
    public void No_version_is_lost_to_an_edit_while_stopped_or_to_reverting_a_broken_one()
    {
        _box.Start("'pixels': 2").Stop();
        _box.Start("'pixels': 3");
        Assert.Equal(_box.Config("'pixels': 2"), Encoding.UTF8.GetString(_box.Keeper.RevertTarget!));
        File.WriteAllText(_box.Path, "{ an hour's work");
        _box.Logs("was not applied");
        _box.Keeper.Save(_box.Keeper.RevertTarget!, null);
        Assert.Equal(_box.Config("'pixels': 3"), File.ReadAllText(_box.Path));
        Assert.Equal("{ an hour's work", File.ReadAllText(Assert.Single(Directory.GetFiles(_box.State.Path, "replaced-*"))));
    }

    [Fact]
    public void An_edit_does_not_interrupt_a_loss_colour()
    {
        const string Lost = Untouched + ", 'onLoss': { 'action': 'color', 'color': '#646464', 'afterSeconds': 0.3 }";
        _box.Start(Lost).Shows(Fill(100, 3));
        _box.Buses[0].Clear();
        File.WriteAllText(_box.Path, _box.Config(Lost + ", 'brightness': 50"));
        _box.Shows(Fill(50, 3));
        Assert.DoesNotContain(_box.Buses[0], frame => frame[0] == 0);
    }

    [Fact]
    public void A_state_folder_that_cannot_be_written_stops_nothing()
    {
        _box.Folder.Write("state", "a file where the folder should be");
        _box.Start("'pixels': 1").Logs("cannot be kept in");
        File.WriteAllText(_box.Path, _box.Config("'pixels': 2"));
        _box.Shows(Fill(1, 6), () => _box.ArtNet(1, Fill(1, 6)));
    }

    [Fact]
    public void Replacing_a_file_keeps_its_link_and_its_mode()
    {
        var real = _box.Folder.Write("d/real", "old");
        File.SetUnixFileMode(real, (UnixFileMode)0b110_110_000);
        SmallFile.Replace(File.CreateSymbolicLink(_box.Folder["link"], "d/real").FullName, "new"u8);
        Assert.Equal(
            ("new", (UnixFileMode)0b110_110_000, "d/real"),
            (File.ReadAllText(real), File.GetUnixFileMode(real), new FileInfo(_box.Folder["link"]).LinkTarget)
        );
        Assert.Single(Directory.GetFileSystemEntries(_box.Folder["d"]));
    }

    [Fact]
    [Alone]
    public async Task A_thousand_reloads_under_load_cost_an_untouched_output_no_frame_and_leak_nothing()
    {
        _box.Start(Untouched).Shows(Fill(0, 3));
        await _box.CallAsync("GET", "healthz");
        var (frames, replaced) = (0, new List<WeakReference>());
        var before = await ReloadUnderLoadAsync(100);
        var after = await ReloadUnderLoadAsync(1000);
        Assert.Equal((frames, 0), (_box.Bridge.Outputs[0].Engine.Counters.FramesIn, _box.Bridge.Outputs[0].Engine.Counters.FramesSkipped));

        // Each kind of edit was made 250 times, so one entry kept for any of them would show. A sender that comes or goes is far less.
        Assert.InRange(after.Held - before.Held, int.MinValue, 100);
        Assert.InRange(after.Threads - before.Threads, int.MinValue, 5);
        Assert.InRange(after.Descriptors - before.Descriptors, int.MinValue, 5);

        // This finds what is kept from elsewhere, as by a timer or a thread.
        Eventually(
            () => !replaced.Exists(part => part.IsAlive),
            () => $"{replaced.Find(part => part.IsAlive)?.Target} is kept.",
            GC.Collect
        );

        async Task<(int Held, int Threads, int Descriptors)> ReloadUnderLoadAsync(int times)
        {
            var reloading = Task.Factory.StartNew(
                () => replaced.AddRange(Enumerable.Range(0, times).SelectMany(Reload)),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );

            // Each frame is sent once, and must come out before the next is sent; all that may come between is a resend.
            do
            {
                _box.Sacn(2, Fill(frames, 3));
                _box.ArtNet(1, Fill(frames + 1, 3));
                _box.Shows(Fill(frames + 1, 3));
                while (_box.Buses[0].Count > 1 && _box.Buses[0].TryDequeue(out var shown))
                {
                    Assert.InRange((byte)(shown[0] - frames), 0, 1);
                }

                frames++;
            } while (!reloading.IsCompleted);

            await reloading;
            return AtRest();
        }
    }

    /// <summary>Edits, adds, renames or removes an output, and opens or closes the DDP port.</summary>
    /// <returns>What the next reload makes needless.</returns>
    private WeakReference[] Reload(int count)
    {
        var other = (count % 4) switch
        {
            0 => $"'name': 'v{count}', 'pixels': 200, 'universe': {count + 3}",
            1 => "'device': '/dev/spidev3.0', 'pixels': 50, 'universe': 2",
            2 => "'device': '/dev/spidev3.0', 'pixels': 9, 'universe': 2, 'chip': 'apa102'",
            _ => "'pixels': 9, 'ddpChannel': 1",
        };
        _box.Bridge.Apply(PlanOf(_box.Config(Untouched, other)));
        _box.Buses.GetValueOrDefault(3)?.Clear();
        var output = _box.Bridge.Outputs[1];
        return [new(_box.Bridge.Plan), new(output.Plan), new(output.Engine), new(output.Driver)];
    }

    /// <summary>Goes back to the first config, and measures once the other devices' threads have ended and been forgotten.</summary>
    private (int Held, int Threads, int Descriptors) AtRest()
    {
        var plan = PlanOf(_box.Config(Untouched));
        _box.Bridge.Apply(plan);
        Eventually(
            () => !OwnThreads.Names().Any(name => name.Contains("virtual") || name.Contains("spidev3")),
            () => $"A device's thread is left: {string.Concat(OwnThreads.Names())}"
        );
        _box.Bridge.Apply(plan);

        // The runtime keeps descriptors for the assemblies that it loads as it goes.
        var descriptors = new DirectoryInfo("/proc/self/fd")
            .EnumerateFileSystemInfos()
            .Count(descriptor => descriptor.LinkTarget?.EndsWith(".dll", StringComparison.Ordinal) == false);
        return (Heap.HeldBy(_box.Bridge), OwnThreads.Names().Length, descriptors);
    }
}
