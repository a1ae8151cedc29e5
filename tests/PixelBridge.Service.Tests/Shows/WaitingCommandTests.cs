using System.Collections.Concurrent;
using System.Text;
using PixelBridge.Service.Cli;
using PixelBridge.Service.Cli.Commands;
using PixelBridge.Service.Diagnostics.Status;

namespace PixelBridge.Service.Tests;

/// <summary>'play --wait' and 'record --wait' say what really became of their show.</summary>
[Alone]
public sealed class WaitingCommandTests : IDisposable
{
    private readonly Box _box = new();
    private readonly string? _state = Environment.GetEnvironmentVariable("STATE_DIRECTORY");

    public WaitingCommandTests()
    {
        Environment.SetEnvironmentVariable("STATE_DIRECTORY", _box.State.Path);
        _box.Start("'pixels': 2");
    }

    private ServiceClient Service => new(_box.Path);

    public void Dispose()
    {
        Environment.SetEnvironmentVariable("STATE_DIRECTORY", _state);
        _box.Dispose();
    }

    [Theory]
    [InlineData("play other --loop", "song.fseq was replaced by other.fseq.")]
    [InlineData("stop", "song.fseq was stopped by someone else.")]
    public async Task Play_says_who_took_its_show_away(string otherCommand, string expected)
    {
        await _box.UploadAsync("song.fseq", FseqFile.Counting(200).ToBytes());
        await _box.UploadAsync("other.fseq", FseqFile.Counting(200).ToBytes());
        Assert.EndsWith($"\n{expected}\n", await InterruptAsync("play song --loop --wait", "Playing song.fseq", otherCommand));
    }

    [Theory]
    [InlineData("record take --wait")]
    [InlineData("record take --seconds 3600 --wait")]
    public async Task Record_says_that_someone_else_stopped_it(string command)
    {
        var text = await InterruptAsync(command, "Recording take", "stop");
        Assert.Contains("\nSomeone else stopped the recording. Recorded take.fseq", text);
    }

    [Fact]
    public async Task A_recording_that_reaches_its_length_was_not_stopped_by_anyone()
    {
        var (_, text) = await CommandAsync("record", "take", "--seconds", "0.11", "--wait", "--config", _box.Path);
        Assert.StartsWith("Recording take.fseq for 0.11 s.\nRecorded take.fseq", text);
    }

    [Fact]
    public async Task A_stop_that_comes_after_the_end_does_not_change_how_the_show_finished()
    {
        await _box.UploadAsync("song.fseq", FseqFile.Counting(4).ToBytes());
        await CommandAsync("play", "song", "--wait", "--config", _box.Path);
        Assert.Equal("song.fseq has ended.", PlayCommand.DescribeEnd("song.fseq", await Service.PlayerAsync(HttpMethod.Delete)));
    }

    [Fact]
    public async Task A_service_that_has_just_started_is_known_to_have_cut_both_short()
    {
        var player = await Service.PlayerAsync(HttpMethod.Get);
        var recorder = await Service.RecorderAsync(HttpMethod.Get);
        const string Cause = "was cut short, because the service restarted.";
        Assert.Contains(Cause, Assert.Throws<CommandException>(() => PlayCommand.DescribeEnd("song.fseq", player)).Message);
        Assert.Contains(Cause, Assert.Throws<CommandException>(() => RecordCommand.DescribeEnd("take.fseq", recorder, false)).Message);
    }

    [Fact]
    public void Another_recordings_length_and_error_are_not_given_as_ours()
    {
        var other = new RecorderStatus("other.fseq", Recording: false, 9, LimitSeconds: null, 9000, Dark: false, "The disk is full.");
        Assert.StartsWith(
            "The recording of take.fseq is over, and someone else has begun to record other.fseq.",
            RecordCommand.DescribeEnd("take.fseq", other, stoppedByUs: false)
        );
    }

    [Fact]
    public async Task A_wait_outlasts_a_service_that_is_away_for_a_moment()
    {
        using var progress = new Progress(TextWriter.Null);
        var answers = new Queue<Task<string>>([Task.FromException<string>(new CommandException("No answer.")), Task.FromResult("back")]);
        Assert.Equal("back", await progress.PollAsync(answers.Dequeue));
        Assert.True(progress.HasLostContact);
    }

    /// <summary>Starts a command that waits, and runs another once the first has printed that it has begun.</summary>
    /// <returns>All that the waiting command printed.</returns>
    private async Task<string> InterruptAsync(string waitingCommand, string begun, string otherCommand)
    {
        using var writer = new SharedWriter();
        var waiting = Task.Run(() => CommandLine.RunAsync([.. waitingCommand.Split(' '), "--config", _box.Path], writer, writer));
        Eventually(() => writer.ToString().Contains(begun), writer.ToString);
        Assert.Equal(0, (await CommandAsync([.. otherCommand.Split(' '), "--config", _box.Path])).ExitCode);
        Assert.Equal(0, await waiting);
        return writer.ToString();
    }

    private sealed class SharedWriter : TextWriter
    {
        private readonly ConcurrentQueue<char> _characters = [];

        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => _characters.Enqueue(value);

        public override string ToString() => new([.. _characters]);
    }
}
