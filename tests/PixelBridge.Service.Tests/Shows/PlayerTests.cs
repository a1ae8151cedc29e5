using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Tests;

public sealed class PlayerTests : IDisposable
{
    private readonly Theatre _theatre = new();

    public PlayerTests() => _theatre.Store("count.fseq", FseqFile.Counting(200) with { Packing = "zstd", BlockFrames = 30 });

    public void Dispose() => _theatre.Dispose();

    [Fact]
    public void Each_frame_shows_at_its_time_and_the_last_lasts_a_step()
    {
        _theatre.Play("count.fseq");
        _theatre.Run(6000);
        Assert.Equal([.. Enumerable.Range(0, 200).Select(frame => (frame * 25.0, frame + 1)), (5000, 0)], _theatre.Changes);
        Assert.Null(_theatre.Sources().Snapshot(_theatre.Now).Player);
        Assert.Equal(0, _theatre.Players.ByHand.Snapshot().FramesDropped);
    }

    [Fact]
    public void A_loop_has_no_dark_frame_and_does_not_drift()
    {
        _theatre.Store("short.fseq", FseqFile.Counting(3) with { StepMs = 7 });
        _theatre.Play("short.fseq", loop: true);
        _theatre.Run(7 * 3000);
        Assert.Equal(Enumerable.Range(0, 3001).Select(frame => (frame * 7.0, (frame % 3) + 1)), _theatre.Changes);
    }

    [Theory]
    [InlineData(110, 6)]
    [InlineData(3010, 122)]
    [InlineData(11_010, 42)]
    public void Frames_that_a_stall_has_made_late_are_dropped(int stallMs, int level)
    {
        _theatre.Play("count.fseq", loop: true);
        _theatre.Run(25);
        _theatre.Stall(stallMs);
        _theatre.Run(15);
        Assert.Equal([(0, 1), (25, 2), (25 + stallMs, level), (40 + stallMs, level + 1)], _theatre.Changes);
        Assert.InRange(_theatre.Players.ByHand.Snapshot().FramesDropped, (stallMs / 25) - 2, (stallMs / 25) - 1);
    }

    [Fact]
    public void A_short_stall_of_the_disk_is_not_seen_and_a_long_one_holds_the_picture_and_keeps_the_time()
    {
        _theatre.Play("count.fseq");
        _theatre.DiskStalls = true;
        _theatre.Run(2000);
        Assert.Equal(Enumerable.Range(1, 33), _theatre.Levels);
        _theatre.DiskStalls = false;
        _theatre.Run(25);
        Assert.Equal([(2000, 81), (2025, 82)], _theatre.Changes[33..]);
    }

    [Fact]
    public void A_stop_does_not_wait_for_the_disk()
    {
        _theatre.Play("count.fseq");
        _theatre.DiskStalls = true;
        _theatre.Players.ByHand.Stop();
        _theatre.Run(0);
        Assert.Equal([1, 0], _theatre.Levels);
    }

    [Fact]
    public void The_time_that_the_first_frame_takes_is_not_lost_from_the_show()
    {
        _theatre.DiskStalls = true;
        _theatre.Play("count.fseq");
        _theatre.Run(300);
        _theatre.DiskStalls = false;
        _theatre.Run(25);
        Assert.Equal([(300, 1), (325, 2)], _theatre.Changes);
    }

    [Fact]
    public void It_seeks_both_ways_pauses_and_carries_on_without_a_dark_frame()
    {
        _theatre.Play("count.fseq", loop: true, atMs: 2510);
        _theatre.Play("count.fseq", atMs: 4950, paused: false);
        _theatre.Run(25);
        _theatre.Play("count.fseq", paused: true);
        _theatre.Run(60_000);
        _theatre.Play("count.fseq", paused: false);
        _theatre.Run(25);
        _theatre.Play("count.fseq", atMs: 100, paused: true);
        _theatre.Play("count.fseq");
        Assert.Equal([(0, 101), (0, 199), (25, 200), (60_050, 1), (60_050, 5), (60_050, 1)], _theatre.Changes);
    }

    [Theory]
    [InlineData("gone.fseq", 0, "There is no show \"gone.fseq\"")]
    [InlineData("../count.fseq", 0, "must be a file name")]
    [InlineData("count.fseq", 5000, "lasts 5 s")]
    public void An_order_that_cannot_be_played_leaves_the_show_running(string name, int atMs, string reason)
    {
        _theatre.Play("count.fseq");
        Assert.Contains(reason, Assert.Throws<ShowException>(() => _theatre.Play(name, atMs: atMs)).Message);
        _theatre.Run(50);
        Assert.Equal([1, 2, 3], _theatre.Levels);
    }

    [Fact]
    public void A_show_by_hand_outranks_the_console_which_then_has_its_newest_look_back()
    {
        _theatre.Console(250);
        _theatre.Play("count.fseq", atMs: 4950);
        _theatre.Console(251);
        _theatre.Run(60_000);
        Assert.Equal([(0, 250), (0, 199), (25, 200), (50, 251)], _theatre.Changes);
    }

    [Fact]
    public void The_loss_action_waits_until_the_show_is_over()
    {
        _theatre.Patch("'pixels': 2, 'onLoss': { 'action': 'color', 'color': '#fa0000', 'afterSeconds': 1 }");
        _theatre.Play("count.fseq", atMs: 100, paused: true);
        _theatre.Run(3000);
        _theatre.Players.ByHand.Stop();
        _theatre.Run(10);
        Assert.Equal([(0, 5), (3000, 250)], _theatre.Changes);
    }

    [Fact]
    public void Layout_colour_limit_and_test_patterns_apply_as_they_do_to_a_console()
    {
        const string Output = "'pixels': 2, 'reverse': true, 'colorOrder': 'GRB', 'gamma': 2, 'maxMilliamps': 30";
        byte[] levels = [255, 200, 100, 50, 20, 0];
        _theatre.Patch(Output, Output);
        _theatre.Store(
            "look.fseq",
            new FseqFile([
                [.. levels, .. new byte[6]],
            ])
        );
        _theatre.Console(levels, output: 1);
        var expected = _theatre.Pixels(1).ToArray();
        _theatre.Play("look.fseq", loop: true);
        Assert.Equal(expected, _theatre.Pixels());
        Assert.InRange(expected.Max(), 1, 254);

        _theatre.Change(output => output.Test.Start(new TestPattern(PatternKind.Solid, new Rgbw(0, 0, 0), 1, TimeSpan.FromSeconds(1))));
        _theatre.Run(900);
        Assert.Equal(new byte[6], _theatre.Pixels());
        _theatre.Run(200);
        Assert.Equal(expected, _theatre.Pixels());
    }

    [Fact]
    public void An_edit_of_the_patch_applies_to_the_picture_that_is_showing()
    {
        _theatre.Store(
            "ramp.fseq",
            new FseqFile([
                [1, 2, 3, 4, 5, 6, 7, 8, 9],
            ])
            {
                Ranges = [(0, 6), (9, 3)],
            }
        );
        _theatre.Play("ramp.fseq", paused: true);
        _theatre.Patch("'pixels': 3, 'showChannel': 4");
        Assert.Equal([4, 5, 6, 0, 0, 0, 7, 8, 9], _theatre.Pixels());
        Assert.Equal([1, 4], _theatre.Levels);
    }

    [Fact]
    public void A_recording_plays_by_universe_and_ddp_channel_whatever_the_show_channels_are()
    {
        byte[] frame = [.. Fill(5, 512)[..512], 61, 62, 63, 64, 65, 66, .. new byte[506], 1, 2, 3, 4, 5, 6, 7, 8, 9];
        FeedId[] feeds = [new UniverseFeedId(5), new UniverseFeedId(6), new DdpFeedId(30, 4), new DdpFeedId(34, 5)];
        _theatre.Store("take.fseq", FseqFile.Recording(feeds, [frame]));
        _theatre.Patch(
            "'segments': [{ 'pixels': 1, 'universe': 6, 'channel': 4, 'showChannel': 2 }, { 'pixels': 2, 'ddpChannel': 33 }]",
            "'name': 'new', 'pixels': 1, 'universe': 7"
        );
        _theatre.Play("take.fseq", loop: true);
        _theatre.Run(100);
        Assert.Equal([64, 65, 66, 3, 4, 5, 6, 7, 8], _theatre.Pixels());
        Assert.Equal([0, 0, 0], _theatre.Pixels(1));
        Assert.StartsWith("\"take.fseq\" does not cover output \"new\": it was recorded without universe 7.", Assert.Single(_theatre.Log));
    }

    [Fact]
    public void A_file_that_does_not_cover_a_segment_says_so_once()
    {
        _theatre.Patch("'name': 'arch', 'segments': [{ 'pixels': 1, 'universe': 1 }, { 'pixels': 2, 'universe': 2 }]");
        _theatre.Play("count.fseq", loop: true);
        _theatre.Run(11_000);
        Assert.Equal([41, 41, 41, 41, 41, 41, 0, 0, 0], _theatre.Pixels());
        Assert.StartsWith(
            "\"count.fseq\" does not cover segment 2 of output \"arch\": it has channels 1-6, not all of 4-9.",
            Assert.Single(_theatre.Log)
        );
    }

    [Fact]
    public void A_show_that_is_replaced_plays_to_its_end_and_the_new_one_follows()
    {
        _theatre.Play("count.fseq", loop: true);
        _theatre.Store("count.fseq", FseqFile.Counting(2, from: 230));
        _theatre.Run(5075);
        Assert.Equal([.. Enumerable.Range(1, 200), 230, 231, 230, 231], _theatre.Levels);
    }

    [Fact]
    public void A_file_that_goes_bad_ends_there_and_the_idle_list_takes_over()
    {
        _theatre.Store("idle.fseq", FseqFile.Counting(1, from: 222));
        _theatre.Store("plain.fseq", FseqFile.Counting(100) with { EmptyTable = true });
        _theatre.Idle("idle.fseq");
        _theatre.Play("plain.fseq");
        using (var file = File.Open(_theatre.Folder.PathOf("plain.fseq"), FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
        {
            file.SetLength(32 + (60 * 6) + 2);
        }

        _theatre.Run(10_000);
        Assert.Equal([222, .. Enumerable.Range(1, 60), 222], _theatre.Levels);
        Assert.StartsWith("\"plain.fseq\" is damaged: frame 60, at 1.5 s, cannot be read.", Assert.Single(_theatre.Log));
    }

    [Fact]
    [Alone]
    public void Nothing_is_allocated_for_a_frame_and_nothing_is_made_before_the_first_show()
    {
        Assert.Equal((null, TimeSpan.MaxValue), (_theatre.Decoders.FirstOrDefault(), _theatre.Players.NextDeadline));
        _theatre.Store("long.fseq", FseqFile.Noise(2000, 600) with { Packing = "zstd", BlockFrames = 2000 });
        _theatre.Play("long.fseq");
        _theatre.Run(2000);
        var decoder = _theatre.Decoders.Single();
        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var frame = 0; frame < 1000; frame++)
        {
            _theatre.Chooser.Advance(_theatre.Chooser.NextDeadline);
            decoder.FillQueue();
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(1080, _theatre.Players.ByHand.Snapshot().Playing!.Position.TotalMilliseconds / 25);
    }
}
