using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Driving;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Fseq;
using PixelBridge.Service.Shows.Library;

namespace PixelBridge.Service.Tests;

public sealed class ShowCheckTests : IDisposable
{
    private const string Long = "'name': 'long', 'pixels': 1500, 'chip': 'ws2812b'";
    private const string Short = "'name': 'short', 'pixels': 10, 'chip': 'ws2812b', 'universe': 20";

    private readonly TempFolder _files = new();
    private readonly FakeTimeProvider _time = new();
    private readonly ShowDisk _disk;

    public ShowCheckTests()
    {
        var clock = new MonotonicClock(_time);
        _disk = new ShowDisk(new FailureGuard(clock, NullLogger.Instance), clock, _time);
        File.WriteAllBytes(_files["good.fseq"], FseqFile.Counting(4, channels: 6000).ToBytes());
    }

    public void Dispose() => _files.Dispose();

    [Fact]
    public void An_idle_list_is_a_fault_only_when_none_of_its_shows_can_be_played()
    {
        var packed = (FseqFile.Counting(4) with { Packing = "zstd" }).ToBytes();
        File.WriteAllBytes(_files["damaged.fseq"], [.. packed[..40], .. Fill(255, packed.Length - 40)]);
        Assert.Equal(
            [(Severity.Warning, "gone.fseq"), (Severity.Warning, "damaged.fseq"), (Severity.Fault, null)],
            Check("'gone.fseq', 'damaged.fseq'", Short).Select(finding => (finding.Level, finding.Show))
        );
        Assert.Equal(
            [(Severity.Warning, "gone.fseq"), (Severity.Ok, "good.fseq")],
            Check("'gone.fseq', 'good.fseq'", Short).Select(finding => (finding.Level, finding.Show))
        );
        Assert.Empty(Check("", Short));
    }

    [Fact]
    public void A_stuck_folder_is_a_fault_that_is_not_waited_for()
    {
        _disk.Watch(new ShowFolder(_files.Path));
        _time.Advance(DiskProgress.LongestSlowStep);
        var finding = Assert.Single(Check("'good.fseq'", Short));
        Assert.Equal(Severity.Fault, finding.Level);
        Assert.Contains($"{_files.Path} is not answering", finding.Message);
    }

    [Fact]
    public void A_show_that_is_too_fast_is_a_warning_in_the_check_and_in_the_list()
    {
        var finding = Assert.Single(Check("'good.fseq'", Long), finding => finding.Level == Severity.Warning);
        Assert.Matches(
            "^\"good.fseq\" will skip frames: it has 40 frames a second, but output \"long\" is so long that it can be refreshed only "
                + @"2\d(\.\d)? times a second. Split the string between more outputs, or render the show with frames of 4\d ms or longer.$",
            finding.Message
        );
        var entry = ShowEntry.Of(new PlayableShow(ShowWithStep(25), Bytes: 1), PlanOf(ConfigOf("", Long)));
        Assert.Equal(2, entry.Warnings.Count);
        Assert.Equal((1, finding.Message), (entry.UncoveredOutputs, entry.Warnings[1]));
    }

    [Theory]
    [InlineData("", "", "", 50, "", "")]
    [InlineData("", "", "", 25, "long", "times a second. Split")]
    [InlineData("'alignLatch': true", "", "", 25, "long short", "With \"alignLatch\", every other output waits for it.")]
    [InlineData("", ", 'device': 'gpio4'", ", 'device': 'gpio5'", 25, "long short", "The other strings on the pins wait for it.")]
    [InlineData("", "", ", 'maxFps': 20", 50, "", "")]
    [InlineData("'alignLatch': true", "", ", 'maxFps': 10", 50, "short", "\"maxFps\" holds output \"short\" to 10. Raise \"maxFps\"")]
    public void The_warning_names_what_sets_the_pace(string top, string longKeys, string shortKeys, int stepMs, string slow, string words)
    {
        var plan = PlanOf(ConfigOf(top, Long + longKeys, Short + shortKeys));
        var warning = ShowSpeed.WarningFor(plan, ShowWithStep(stepMs));
        Assert.Equal(slow, string.Join(' ', warning?.Outputs ?? []));
        Assert.Contains(words, warning?.Message ?? "");
    }

    private static Show ShowWithStep(int stepMs)
    {
        var bytes = (FseqFile.Counting(4) with { StepMs = stepMs }).ToBytes();
        return new Show("good.fseq", HeaderReader.Read(bytes, bytes.Length));
    }

    private IReadOnlyList<Finding> Check(string idle, string output)
    {
        var plan = PlanOf(ConfigOf("", output).WithShows($"'idle': [{idle}]"));
        return new ShowCheck(_disk, _files.Path).Of(plan, new SystemFiles(_files["root"]));
    }
}
