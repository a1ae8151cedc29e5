using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Fseq;
using PixelBridge.Service.Shows.Recording;

namespace PixelBridge.Service.Tests;

/// <summary>What a crash leaves is cleared, and nothing else is.</summary>
public sealed class LeftoverTests : IDisposable
{
    private static readonly FeedId[] Feeds = [new UniverseFeedId(1)];

    private readonly TempFolder _files = new();
    private readonly MonotonicClock _clock = new(new FakeTimeProvider());
    private readonly ShowFolder _folder;
    private readonly DiskProgress _progress;

    public LeftoverTests()
    {
        _folder = new ShowFolder(_files.Path);
        _progress = new DiskProgress(_folder, _clock, isAbandoned: () => false);
    }

    public void Dispose() => _files.Dispose();

    [Fact]
    public void Only_abandoned_drafts_and_our_own_empty_recordings_leave_the_shows_folder()
    {
        var recording = FseqFile.Recording(Feeds, FseqFile.Counting(9, 512).Frames);
        var foreignWithNoFrames = FseqFile.Counting(1).ToBytes();
        foreignWithNoFrames[HeaderLayout.FrameCountAt] = 0;
        File.WriteAllBytes(_files["foreign.fseq"], foreignWithNoFrames);
        File.WriteAllBytes(_files["copy just begun.fseq"], []);
        File.WriteAllBytes(_files["copy half done.fseq"], recording[..20_000]);
        File.WriteAllBytes(_files["recording.fseq"], recording);
        File.WriteAllBytes(_files[".upload-hidden.fseq"], recording);
        File.WriteAllBytes(_files[".song.fseq.Xy12ab"], recording);
        File.CreateSymbolicLink(_files[".upload-link"], "recording.fseq");
        using var ourUpload = ShowDrafts.Create(_folder, "new.fseq", _progress);
        using var justStarted = new RecordingFile(_folder, new RecordingRequest("live.fseq", Feeds, 25, null), _progress);
        using var otherProcessUpload = File.Open(_files[".upload-locked"], FileMode.CreateNew, FileAccess.Write, FileShare.None);
        var kept = NamesIn(_files.Path);

        _files.Write(".upload-abcdefgh.ijk", "half a show");
        File.WriteAllBytes(_files["killed.fseq"], EmptyRecording());
        ShowDrafts.ClearLeftovers(_folder, _progress);
        Assert.Equal(kept, NamesIn(_files.Path));
    }

    [Fact]
    public void The_service_clears_the_folder_when_it_starts_and_when_the_folder_changes()
    {
        using var box = new Box();
        string[] leftAtStart =
        [
            box.Folder.Write("state/shows/.upload-abcdefgh.ijk", ""),
            box.Folder.Write("state/.token.77.tmp", ""),
            box.Folder.Write(".config.json.78.tmp", ""),
        ];
        File.WriteAllBytes(_files["killed.fseq"], EmptyRecording());
        box.Start("'pixels': 2");
        Eventually(() => !leftAtStart.Any(File.Exists), () => "A draft stays.");
        File.WriteAllText(box.Path, box.Config("'pixels': 2").WithShows($"'folder': '{_files.Path}'"));
        Eventually(() => !File.Exists(_files["killed.fseq"]), () => "The empty recording stays.");
    }

    [Fact]
    public void Beside_a_linked_config_only_its_own_abandoned_drafts_are_cleared()
    {
        _files.Write("etc/show.json", "{}");
        _files.Write("etc/.other.json.12.tmp", "another program's");
        _files.Write("etc/.show.json.notes.tmp", "the user's");
        using var saving = File.Open(_files["etc/.show.json.13.tmp"], FileMode.CreateNew, FileAccess.Write, FileShare.None);
        var kept = NamesIn(_files["etc"]);

        _files.Write("etc/.show.json.4321.tmp", "{");
        var link = File.CreateSymbolicLink(_files["link.json"], "etc/show.json").FullName;
        var guard = new FailureGuard(_clock, NullLogger.Instance);
        SmallFileDrafts.ClearInBackground(guard, link, new StateFolder(_files["no state yet"])).Join();
        Assert.Equal(kept, NamesIn(_files["etc"]));
        Assert.Empty(guard.RecentFailures());

        _files.Write("etc/.show.json.99.tmp", "{");
        SmallFile.Replace(link, "[]"u8);
        Assert.Equal(kept, NamesIn(_files["etc"]));
    }

    [Fact]
    public void A_draft_holds_no_lock_from_the_moment_that_it_has_its_name()
    {
        using var draft = ShowDrafts.Create(_folder, "a.fseq", _progress);
        FileWrites.Write(draft.Stream, "show"u8);
        List<string> readMeanwhile = [];
        draft.GiveRealName(overwrite: true, ReadOnceNamed);
        Assert.Equal(["show", "show"], readMeanwhile);

        void ReadOnceNamed(MoveStep step)
        {
            if (step > MoveStep.Rename)
            {
                readMeanwhile.Add(File.ReadAllText(_files["a.fseq"]));
            }
        }
    }

    private static string[] NamesIn(string folder) => [.. Directory.GetFileSystemEntries(folder).Order(StringComparer.Ordinal)];

    private static byte[] EmptyRecording()
    {
        using var file = new MemoryStream();
        new FseqWriter(file, () => { }, Feeds, 25).Dispose();
        return file.ToArray();
    }
}
