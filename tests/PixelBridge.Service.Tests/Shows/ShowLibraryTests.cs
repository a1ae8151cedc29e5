using System.IO.Pipelines;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Library;
using PixelBridge.Service.Shows.Recording;

namespace PixelBridge.Service.Tests;

/// <summary>The library and the recorder with real files and threads. Only the test moves the clock, and it samples the frames.</summary>
public sealed class ShowLibraryTests : IDisposable
{
    private static readonly byte[] Song = FseqFile.Noise(200, 3000).ToBytes();
    private static readonly RecordingRequest Request = new("take.fseq", [new UniverseFeedId(1)], 25, Length: null);

    private readonly TempFolder _files = new();
    private readonly FakeTimeProvider _time = new();
    private readonly MonotonicClock _clock;
    private readonly FailureGuard _guard;
    private readonly ShowDisk _disk;
    private readonly Recorder _recorder;
    private readonly ShowLibrary _library;
    private readonly ShowFolder _folder;
    private CopyLevels _console = (_, frame) => frame.Fill(7);

    public ShowLibraryTests()
    {
        _clock = new MonotonicClock(_time);
        _guard = new FailureGuard(_clock, NullLogger.Instance);
        _disk = new ShowDisk(_guard, _clock, _time);
        _recorder = new Recorder((feeds, frame) => _console(feeds, frame), () => { }, _disk, _guard, NullLogger.Instance);
        _library = new ShowLibrary(_disk, _recorder, _time, NullLogger.Instance);
        _folder = new ShowFolder(_files.Path);
    }

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose()
    {
        _recorder.Advance(_clock.Now);
        _recorder.Dispose();
        _files.Dispose();
    }

    [Fact]
    public async Task A_client_that_stops_sending_blocks_no_other_upload_and_is_given_up()
    {
        var client = new Pipe();
        var stalled = _library.UploadAsync(_folder, "a.fseq", client.Reader.AsStream(), Song.Length, Cancel);
        await UploadAsync("b.fseq");
        Assert.False(stalled.IsCompleted);

        _time.Advance(UploadBody.LongestSilence);
        Assert.Equal(ShowFault.UploadStalled, (await Assert.ThrowsAsync<ShowException>(() => stalled)).Fault);
        Assert.Equal([_files["b.fseq"]], Directory.GetFiles(_files.Path));
    }

    [Fact]
    public async Task Everything_that_needs_a_stuck_folder_is_refused_at_once()
    {
        await UploadAsync("a.fseq");
        _disk.Watch(_folder);
        _time.Advance(DiskProgress.LongestSlowStep);
        Func<Task>[] requests =
        [
            () => _library.ListAsync(_folder, Cancel),
            () => _library.CheckPlayableAsync(_folder, "a.fseq", TimeSpan.Zero, Cancel),
            () => _library.OpenDownloadAsync(_folder, "a.fseq", Cancel),
            () => UploadAsync("b.fseq"),
            () => _library.DeleteAsync(_folder, "a.fseq"),
            () => _library.StartRecordingAsync(_folder, Request, Cancel),
        ];
        foreach (var request in requests)
        {
            Assert.Equal(ShowFault.DiskNotAnswering, (await Assert.ThrowsAsync<ShowException>(request)).Fault);
        }

        Assert.Equal([_files["a.fseq"]], Directory.GetFiles(_files.Path));
    }

    [Fact]
    public async Task An_upload_to_a_folder_that_gives_errors_is_told_the_error()
    {
        var broken = new ShowFolder(File.CreateSymbolicLink(_files["loop"], "loop").FullName);
        var upload = _library.UploadAsync(broken, "a.fseq", new MemoryStream(Song), Song.Length, Cancel);
        Assert.Contains("Too many levels of symbolic links", (await Assert.ThrowsAsync<ShowException>(() => upload)).Message);
    }

    [Fact]
    public async Task An_upload_replaces_a_file_that_has_its_name_in_Windows_1252_and_a_folder_is_not_listed()
    {
        Tools.Run("sh", "-c", $"cd '{_files.Path}' && mkdir folder.fseq && echo old > \"$(printf 'caf\\351.fseq')\"");
        await UploadAsync("café.fseq");
        Assert.Equal([_files["café.fseq"]], Directory.GetFiles(_files.Path));
        Assert.IsType<PlayableShow>(Assert.Single(await _library.ListAsync(_folder, Cancel)));
    }

    [Fact]
    public async Task A_download_of_a_file_that_is_cut_short_meanwhile_fails()
    {
        await UploadAsync("a.fseq");
        await using var download = await _library.OpenDownloadAsync(_folder, "a.fseq", Cancel);
        File.WriteAllBytes(_files["a.fseq"], []);
        Assert.Contains("changed", (await Assert.ThrowsAsync<ShowException>(() => download.CopyToAsync(Stream.Null, Cancel))).Message);
    }

    [Fact]
    public async Task An_unexpected_error_while_sampling_ends_the_recording_and_another_can_start()
    {
        await _library.StartRecordingAsync(_folder, Request, Cancel);
        _console = (_, _) => throw new FormatException();
        _recorder.Advance(_clock.Now);
        await _library.StopRecordingAsync(Cancel);
        Assert.EndsWith("which is in the log. Record the rest as another show. Nothing is kept.", _recorder.State!.Trouble);
        Assert.Equal("the recorder", Assert.Single(_guard.RecentFailures()).Part.Name);
        Assert.Empty(Directory.GetFiles(_files.Path));

        _console = (_, frame) => frame.Clear();
        await _library.StartRecordingAsync(_folder, Request, Cancel);
        Assert.True(_recorder.State.IsRunning);
    }

    [Fact]
    public async Task A_recording_on_a_disk_that_hangs_is_reported_can_be_stopped_and_makes_way_for_another()
    {
        var diskIsBack = new TaskCompletionSource();
        var isHanging = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var file = new RecordingFile(_folder, Request, new DiskProgress(_folder, _clock, isAbandoned: () => false));
        file.DiskAnswered += () =>
        {
            isHanging.TrySetResult();
            diskIsBack.Task.Wait(Cancel);
        };
        _recorder.StartThread(file);
        _recorder.Advance(_clock.Now);
        await isHanging.Task;
        for (var step = 0; step < 160; step++)
        {
            Assert.True(_recorder.State!.IsRunning);
            _time.Advance(TimeSpan.FromMilliseconds(25));
            _recorder.Advance(_clock.Now);
        }

        await _library.StopRecordingAsync(Cancel);
        Assert.False(_recorder.State!.IsRunning);
        Assert.Contains($"the disk of {_files.Path} is not answering", _recorder.State.Trouble);
        _time.Advance(DiskProgress.LongestSlowStep);
        Assert.NotNull(_disk.StuckSince(_folder));

        await _library.StartRecordingAsync(new ShowFolder(_files["other disk"]), Request, Cancel);
        diskIsBack.SetResult();
        Eventually(() => !IsRefused(), () => "The first recording never ends.");
        Assert.Equal(140, FseqFile.Read(File.ReadAllBytes(_files["take.fseq"])).Count);
        Assert.Equal((true, null), (_recorder.State.IsRunning, _recorder.State.Trouble));

        bool IsRefused() => Record.Exception(() => _recorder.RefuseIfRecording(_folder, Request.Name)) is not null;
    }

    private Task<PlayableShow> UploadAsync(string name) => _library.UploadAsync(_folder, name, new MemoryStream(Song), Song.Length, Cancel);
}
