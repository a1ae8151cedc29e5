using System.Diagnostics;
using PixelBridge.Service.Cli.Commands;

namespace PixelBridge.Service.Tests;

[Alone]
public sealed class ShowCommandTests : IDisposable
{
    private readonly Box _box = new();
    private readonly string? _state = Environment.GetEnvironmentVariable("STATE_DIRECTORY");

    public ShowCommandTests()
    {
        Environment.SetEnvironmentVariable("STATE_DIRECTORY", _box.State.Path);
        _box.Start("'name': 'arch', 'pixels': 2");
    }

    public void Dispose()
    {
        Environment.SetEnvironmentVariable("STATE_DIRECTORY", _state);
        _box.Dispose();
    }

    [Fact]
    public async Task A_look_is_recorded_listed_played_and_stopped()
    {
        Assert.Contains("There are no shows in", await RunAsync("shows"));
        Assert.Contains("It is all dark: no console", await RunAsync("record", "early", "--seconds", "0.1", "--wait"));
        _box.Shows(Fill(7, 6), () => _box.ArtNet(1, Fill(7, 6)));
        Assert.EndsWith("Recorded look.fseq: 0:00.2, 33 kB.\n", await RunAsync("record", "look", "--seconds", "0.2", "--wait"));
        Assert.Matches(@"look.fseq +0:00.2 +25 ms +512 +33 kB +recorded", await RunAsync("shows"));

        Assert.StartsWith("Playing look.fseq in a loop", await RunAsync("play", "look", "--loop"));
        _box.ArtNet(1, Fill(9, 6));
        Assert.Contains("Playing look.fseq in a loop", await RunAsync("status"));
        Assert.Equal("Recording open.fseq.\n", await RunAsync("record", "open.fseq"));
        Assert.StartsWith("Stopped look.fseq.\nRecorded open.fseq", await RunAsync("stop"));
        _box.Shows(Fill(9, 6));
        Assert.Equal("No show was being played by hand.\n", await RunAsync("stop"));
    }

    [Fact]
    public async Task Play_says_what_the_file_does_not_cover_and_fails_when_it_goes_bad()
    {
        await _box.UploadAsync("narrow.fseq", FseqFile.Counting(9, channels: 3).ToBytes());
        Assert.Matches("does not cover output \"arch\".*\nnarrow.fseq has ended", await RunAsync("play", "narrow", "--wait"));

        var file = (FseqFile.Counting(60) with { Packing = "zstd" }).ToBytes();
        File.WriteAllBytes(_box.State.PathOf("shows/bad.fseq"), [.. file[..^12], .. Fill(255, 12)]);
        Assert.Contains("\"bad.fseq\" is damaged: frame 56", await RunAsync(1, "play", "bad", "--wait"));
        Assert.Contains("There is no show \"gone.fseq\"", await RunAsync(1, "play", "gone"));
        Assert.Contains("\"./bad.fseq\" is a path", await RunAsync(1, "play", "./bad.fseq"));
        Assert.Contains("already a show", await RunAsync(1, "record", "bad"));
    }

    [Fact]
    public async Task A_show_that_is_still_being_recorded_is_not_blamed_for_being_short()
    {
        await RunAsync("record", "take");
        Assert.Contains("\"take.fseq\" is being recorded. Stop that first.", await RunAsync(1, "play", "take", "--from", "3600"));
    }

    [Fact]
    public async Task The_list_names_an_idle_show_that_is_missing_before_its_turn_comes()
    {
        await _box.UploadAsync("song.fseq", (FseqFile.Counting(200) with { StepMs = 250 }).ToBytes());
        _box.Bridge.Apply(PlanOf(_box.Config("'pixels': 1").WithShows("'idle': ['song.fseq', 'gone.fseq']")));
        Assert.Contains("There is no show \"gone.fseq\"", await RunAsync("shows"));
    }

    [Theory]
    [InlineData("play song", "/ 0:50.0  Ctrl-C ends it", "Stopped song.fseq.")]
    [InlineData("record take", "kB  Ctrl-C ends it", "Recorded take.fseq")]
    public async Task In_a_terminal_there_is_progress_and_ctrl_c_ends_it(string command, string progress, string end)
    {
        await _box.UploadAsync("song.fseq", (FseqFile.Counting(200) with { StepMs = 250 }).ToBytes());
        _box.Shows(Fill(7, 6), () => _box.ArtNet(1, Fill(7, 6)));
        var line = $"exec {Path.Join(AppContext.BaseDirectory, "pixelbridge")} {command} --config {_box.Path}";
        using var terminal = Process.Start(
            new ProcessStartInfo(Tools.Find("script"), ["-qec", line, "/dev/null"])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                Environment = { ["TERM"] = "xterm" },
            }
        )!;
        var seen = "";
        while (!seen.Contains(progress) && terminal.StandardOutput.Read() is >= 0 and var character)
        {
            seen += (char)character;
        }

        Assert.Contains(progress, seen);
        terminal.StandardInput.Write('\x03');
        Assert.Contains(end, await terminal.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken));
        var status = await _box.JsonAsync("GET", "api/status");
        Assert.Equal((null, false), (status["player"]!["show"], (bool)status["recorder"]!["recording"]!));
    }

    [Fact]
    public void The_bar_is_as_full_as_the_show_is_far() =>
        Assert.Equal("[######------------------] 30:00 / 2:00:00  Ctrl-C ends it", Progress.Line(1800, 7200));

    private Task<string> RunAsync(params string[] arguments) => RunAsync(0, arguments);

    private async Task<string> RunAsync(int expectedCode, params string[] arguments)
    {
        var (code, text) = await CommandAsync([.. arguments, "--config", _box.Path]);
        Assert.True(code == expectedCode, text);
        return text;
    }
}
