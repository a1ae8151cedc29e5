using PixelBridge.Output.Mapping;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Tests;

/// <summary>Real files that change while they are open, or that are not what their names say.</summary>
public sealed class ShowFolderTests : IDisposable
{
    private const string Name = "a.fseq";

    private readonly TempFolder _files = new();
    private readonly ShowFolder _folder;
    private readonly byte[] _levels = new byte[512];

    public ShowFolderTests() => _folder = new ShowFolder(_files.Path);

    public void Dispose() => _files.Dispose();

    [Fact]
    public void A_version_follows_links_and_changes_only_with_the_file()
    {
        File.WriteAllBytes(_files["real"], FseqFile.Counting(3).ToBytes());
        File.CreateSymbolicLink(_files[Name], "real");
        using var file = _folder.Open(Name);
        Assert.Equal(new FileVersion(new FileInfo(_files["real"]).Length, File.GetLastWriteTimeUtc(_files["real"])), file.Version);
        Assert.Equal(file.Version, _folder.VersionOf(Name));

        File.SetLastWriteTimeUtc(_files["real"], DateTime.UnixEpoch.AddYears(30));
        Assert.NotEqual(file.Version, _folder.VersionOf(Name));
        File.Delete(_files["real"]);
        Assert.All([Name, "gone.fseq", "../a.fseq", ""], name => Assert.Equal(FileVersion.NoSuchFile, _folder.VersionOf(name)));
    }

    [Theory]
    [InlineData("none", 6, true)]
    [InlineData("none", 6, false)]
    [InlineData("none", 9, false)]
    [InlineData("zstd", 6, true)]
    [InlineData("zlib", 9, false)]
    public void A_show_that_is_overwritten_in_place_gives_no_more_levels(string packing, int newChannels, bool truncates)
    {
        File.WriteAllBytes(_files[Name], (FseqFile.Counting(20) with { Packing = packing }).ToBytes());
        using var file = _folder.Open(Name);
        file.Read(_levels);
        using (var copy = File.Open(_files[Name], truncates ? FileMode.Truncate : FileMode.Open))
        {
            copy.Write((FseqFile.Counting(20, newChannels, from: 100) with { Packing = packing }).ToBytes());
        }

        Assert.Equal(ShowFault.Overwritten, Assert.Throws<ShowException>(() => file.Read(_levels)).Fault);
    }

    [Fact]
    [Alone]
    public void A_show_that_is_touched_or_cut_short_is_read_as_far_as_it_goes_without_allocating()
    {
        var bytes = FseqFile.Counting(20).ToBytes();
        File.WriteAllBytes(_files[Name], bytes);
        using var file = _folder.Open(Name);
        file.Read(_levels);
        File.WriteAllBytes(_files[Name], bytes[..^6]);

        var before = GC.GetAllocatedBytesForCurrentThread();
        while (file.Reader.Next < 19)
        {
            file.Read(_levels);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(19, _levels[0]);
        Assert.Contains("is damaged: frame 19", Assert.Throws<ShowException>(() => file.Read(_levels)).Message);
    }

    [Fact]
    public void A_recording_that_is_still_growing_is_read()
    {
        var frames = FseqFile.Counting(200, 512).Frames;
        using var stream = new FileStream(_files[Name], FileMode.Create, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        using var writer = new FseqWriter(stream, () => { }, [new UniverseFeedId(1)], 25);
        Array.ForEach(frames[..15], frame => writer.Append(frame));
        writer.Commit();
        using var file = _folder.Open(Name);
        Array.ForEach(frames[15..], frame => writer.Append(frame));
        writer.Finish();
        foreach (var frame in frames[..15])
        {
            file.Read(_levels);
            Assert.Equal(frame, _levels);
        }
    }

    [Fact]
    public void A_name_in_Windows_1252_is_listed_opened_and_deleted_as_its_decoded_name()
    {
        File.WriteAllBytes(_files["show"], FseqFile.Counting(3).ToBytes());
        Tools.Run("sh", "-c", $"cd '{_files.Path}' && mv show \"$(printf 'S\\374\\337 \\200.fseq')\"");
        Assert.Equal(["Süß €.fseq"], _folder.List());
        using (var file = _folder.Open("Süß €.fseq"))
        {
            Assert.Equal(file.Version, _folder.VersionOf("Süß €.fseq"));
        }

        Assert.Throws<ShowException>(() => _folder.RefuseIfTaken("Süß €.fseq"));
        _folder.Delete("Süß €.fseq");
        Assert.Empty(Directory.GetFiles(_files.Path));
    }

    [Fact]
    public void A_name_that_Windows_1252_cannot_hold_finds_no_other_file()
    {
        File.WriteAllBytes(_files["?.fseq"], FseqFile.Counting(3).ToBytes());
        File.WriteAllBytes(_files["é.fseq"], FseqFile.Counting(3).ToBytes());
        Assert.All(["光.fseq", "Ã©.fseq"], name => Assert.False(_folder.Has(name)));
    }

    [Fact]
    public void A_folder_that_gives_errors_is_not_empty_and_its_shows_are_not_missing()
    {
        // Every call on a link to itself fails, as every call on a broken drive does.
        var broken = new ShowFolder(File.CreateSymbolicLink(_files["loop"], "loop").FullName);
        Action[] calls = [() => broken.List(), () => broken.Open(Name), () => broken.Delete(Name), () => broken.RefuseIfTaken(Name)];
        Assert.All(calls, call => Assert.Equal(ShowFault.Disk, Assert.Throws<ShowException>(call).Fault));
        Assert.Equal(FileVersion.NoSuchFile, broken.VersionOf(Name));
        Assert.Empty(new ShowFolder(_files["not made yet"]).List());
    }

    [Fact]
    public void A_link_that_leads_nowhere_is_called_that_and_can_be_deleted()
    {
        File.CreateSymbolicLink(_files[Name], "nowhere");
        Assert.Contains("is a link that leads to no file", Assert.Throws<ShowException>(() => _folder.Open(Name)).Message);
        _folder.Delete(Name);
        Assert.Empty(_folder.List());
    }
}
