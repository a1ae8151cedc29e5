namespace PixelBridge.Service.Tests;

public sealed class IdleTests : IDisposable
{
    private const string Black = "'pixels': 1, 'onLoss': { 'action': 'black', 'afterSeconds': 1 }";

    private readonly Theatre _theatre = new(Black, $"{Black}, 'universe': 2");

    public IdleTests()
    {
        _theatre.Store("a.fseq", FseqFile.Counting(2, from: 10) with { StepMs = 100 });
        _theatre.Store("b.fseq", FseqFile.Counting(3, channels: 900, from: 20) with { StepMs = 50, Packing = "zlib" });
    }

    public void Dispose() => _theatre.Dispose();

    [Fact]
    public void The_list_plays_in_turn_for_ever_from_the_start_with_no_dark_frame()
    {
        _theatre.Idle("a.fseq", "b.fseq");
        _theatre.Run((350 * 50) - 1);
        (int Ms, int Level)[] round = [(0, 10), (100, 11), (200, 20), (250, 21), (300, 22)];
        Assert.Equal(
            Enumerable.Range(0, 50).SelectMany(turn => round.Select(frame => ((turn * 350.0) + frame.Ms, frame.Level))),
            _theatre.Changes
        );
    }

    [Fact]
    public void A_console_takes_its_own_output_at_once_and_gives_it_back_with_no_loss_action_between()
    {
        _theatre.Idle("a.fseq");
        _theatre.Run(30);
        _theatre.Console(200);
        _theatre.Run(100);
        Assert.Equal(11, _theatre.Pixels(1)[0]);
        _theatre.Run(1000);
        Assert.Equal([(0, 10), (30, 200), (1030, 10), (1100, 11)], _theatre.Changes);
    }

    [Fact]
    public void The_loss_action_does_not_flash_when_the_receiving_thread_is_late()
    {
        _theatre.Idle("a.fseq");
        _theatre.Console(200);
        _theatre.Stall(1500);
        _theatre.Output().Refresh(_theatre.Now);
        Assert.Equal(200, _theatre.Level);
    }

    [Fact]
    public void The_list_waits_while_consoles_have_every_output()
    {
        _theatre.Idle("a.fseq", "b.fseq");
        _theatre.Run(120);
        _theatre.Console(200);
        _theatre.Console(200, output: 1);
        Assert.Equal(TimeSpan.FromMilliseconds(1120), _theatre.Chooser.NextDeadline);
        _theatre.Run(1100);
        Assert.Equal([(0, 10), (100, 11), (120, 200), (1120, 11), (1200, 20)], _theatre.Changes);
    }

    [Fact]
    public void Shows_that_are_missing_or_bad_are_passed_over_and_logged_once()
    {
        _theatre.Store("bad.fseq", "PK.."u8.ToArray());
        _theatre.Idle("gone.fseq", "a.fseq", "bad.fseq");
        _theatre.Run(9999);
        Assert.Equal(Enumerable.Range(0, 100).Select(frame => (frame * 100.0, 10 + (frame % 2))), _theatre.Changes);
        Assert.Collection(_theatre.Log, line => Assert.Contains("no show \"gone.fseq\"", line), line => Assert.Contains("zip", line));
        Assert.Equal(_theatre.Log, _theatre.Players.Idle.Snapshot().Failures.Select(failure => failure.Message));
    }

    [Fact]
    public void With_nothing_to_play_the_loss_action_applies_until_a_show_arrives()
    {
        _theatre.Idle("late.fseq");
        _theatre.Console(200);
        _theatre.Run(5000);
        _theatre.Store("late.fseq", FseqFile.Counting(2, from: 30));
        _theatre.Run(25);
        Assert.Equal([(0, 200), (1000, 0), (5000, 30), (5025, 31)], _theatre.Changes);
        Assert.Empty(_theatre.Players.Idle.Snapshot().Failures);
    }

    [Fact]
    public void An_edit_of_the_list_lets_the_present_show_play_on()
    {
        _theatre.Idle("a.fseq");
        _theatre.Run(100);
        _theatre.Idle("b.fseq", "a.fseq");
        _theatre.Run(100);
        Assert.Equal([(0, 10), (100, 11), (200, 20)], _theatre.Changes);
    }

    [Fact]
    public void The_look_of_a_console_that_has_gone_does_not_come_back_when_the_list_is_emptied()
    {
        _theatre.Patch("'pixels': 1");
        _theatre.Idle("a.fseq");
        _theatre.Console(200);
        _theatre.Run(5010);
        _theatre.Idle();
        _theatre.Run(5000);
        Assert.Equal([10, 200, 10, 0], _theatre.Levels);
    }

    [Fact]
    public void An_edit_of_an_output_that_a_console_has_does_not_bring_the_list_in()
    {
        _theatre.Idle("a.fseq");
        _theatre.Console(200);
        _theatre.Patch($"{Black}, 'gamma': 2");
        Assert.DoesNotContain(10, _theatre.Levels[1..]);
    }
}
