using System.Text;
using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Driving;
using PixelBridge.Protocol.MultiSync;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.MultiSync;

namespace PixelBridge.Service.Tests;

public sealed class FollowerTests : IDisposable
{
    private const int Start = 0;
    private const int Stop = 1;
    private const int Sync = 2;

    private static readonly HostAddress Master = HostAddress.FromBytes([192, 0, 2, 1]);
    private static readonly HostAddress Rival = HostAddress.FromBytes([192, 0, 2, 2]);

    private readonly Theatre _theatre = new();
    private readonly FakeTimeProvider _diskTime = new();
    private readonly MonotonicClock _diskClock;
    private readonly ShowDisk _disk;
    private readonly Follower _follower;
    private ShowFolder _folder;

    public FollowerTests()
    {
        _theatre.Store("song.fseq", FseqFile.Counting(240) with { StepMs = 50, Packing = "zstd" });
        _folder = _theatre.Folder;
        _diskClock = new MonotonicClock(_diskTime);
        _disk = new ShowDisk(new FailureGuard(_diskClock, _theatre), _diskClock, _diskTime);
        _follower = new Follower(_theatre.Players.MultiSync, new ShowFinder(_disk), () => new ShowHome(_folder, "garage"), _theatre);
    }

    public void Dispose() => _theatre.Dispose();

    [Fact]
    public void A_start_plays_the_show_and_neither_silence_nor_a_copy_of_a_packet_disturbs_it()
    {
        Send(Start, "song.fseq");
        Send(Start, "song.fseq");
        _theatre.Run(11_000);
        Assert.Equal(Enumerable.Range(0, 221).Select(frame => (frame * 50.0, frame + 1)), _theatre.Changes);
    }

    [Fact]
    public void It_joins_late_by_the_seconds_and_by_the_frame_only_when_there_are_none()
    {
        Send(Sync, "song.fseq", 5.01, frame: 200);
        Send(Stop, "song.fseq");
        Send(Sync, "song.fseq", 0, frame: 20);
        Assert.Equal([101, 21], _theatre.Levels);
    }

    [Fact]
    public void A_slow_start_is_made_up_for()
    {
        _theatre.DiskStalls = true;
        Send(Start, "song.fseq");
        _theatre.Run(310);
        _theatre.DiskStalls = false;
        _theatre.Run(0);
        Assert.Equal([7], _theatre.Levels);
    }

    [Theory]
    [InlineData(0.45)]
    [InlineData(-0.45)]
    [InlineData(0.08)]
    public void A_small_error_is_slewed_away_with_no_frame_skipped_or_repeated(double error)
    {
        Send(Sync, "song.fseq", 1);
        for (var step = 0; step < 20; step++)
        {
            Send(Sync, "song.fseq", 1 + error + _theatre.Now.TotalSeconds);
            _theatre.Run(250);
        }

        Assert.Equal(Enumerable.Range(21, _theatre.Levels.Length), _theatre.Levels);
        Assert.Equal(1000 + (error * 1000) + _theatre.Changes[^1].Ms, (_theatre.Level - 1) * 50, tolerance: 10);
        Assert.All(_theatre.Changes.Zip(_theatre.Changes.Skip(1)), pair => Assert.InRange(pair.Second.Ms - pair.First.Ms, 37, 67));
    }

    [Fact]
    public void A_seek_forward_is_followed_at_its_first_packet_and_a_seek_back_at_its_third()
    {
        SendSyncs("song.fseq", from: 1, count: 4);
        Send(Sync, "song.fseq", 8.01);
        Assert.Equal(161, _theatre.Level);

        _theatre.Run(250);
        SendSyncs("song.fseq", from: 2.01, count: 2);
        Assert.Equal(176, _theatre.Level);
        Send(Sync, "song.fseq", 2.51);
        Assert.Equal(51, _theatre.Level);
    }

    [Fact]
    public void A_restart_with_no_stop_is_followed_within_a_fifth_of_a_second_even_after_the_end()
    {
        Send(Sync, "song.fseq", 11.96);
        _theatre.Run(1000);
        Send(Sync, "song.fseq", 12.96);
        _theatre.Run(100);
        Send(Start, "song.fseq");
        _theatre.Run(100);
        Send(Sync, "song.fseq", 0.1);
        _theatre.Run(100);
        Send(Sync, "song.fseq", 0.2);
        Assert.Equal([240, 5], _theatre.Levels);
    }

    /// <summary>The master sends every 250 ms. The packets that it sends during the stall arrive after it, in order and evenly.</summary>
    [Theory]
    [InlineData(100, 0)]
    [InlineData(400, 0)]
    [InlineData(760, 0)]
    [InlineData(3100, 0)]
    [InlineData(3100, 70)]
    public void Packets_that_a_stall_has_held_neither_rewind_nor_drag_the_show(int stallMs, int msBetweenHeldPackets)
    {
        const int StallBeginsMs = 2000;
        var nextFreeMs = StallBeginsMs + stallMs;
        for (var sentMs = 0; sentMs < 10_000; sentMs += 250)
        {
            var arrivesMs = sentMs;
            if (sentMs >= StallBeginsMs && sentMs < nextFreeMs)
            {
                arrivesMs = nextFreeMs;
                nextFreeMs += msBetweenHeldPackets;
            }

            RunUntil(arrivesMs);
            Send(Sync, "song.fseq", sentMs / 1000.0);
        }

        AssertSteadyUntil(10_000);
    }

    [Theory]
    [InlineData(Sync, 2.25)]
    [InlineData(Sync, 2.75)]
    [InlineData(Start, 0)]
    public void One_packet_that_others_have_overtaken_neither_rewinds_nor_drags_the_show(int action, double seconds)
    {
        SendSyncs("song.fseq", from: 0, count: 12);
        Send(action, "song.fseq", seconds);
        AssertSteadyUntil(10_000);
    }

    [Fact]
    public void A_late_packet_of_a_show_that_has_ended_does_not_bring_it_back()
    {
        _theatre.Store("next.fseq", FseqFile.Counting(1, from: 200));
        SendSyncs("song.fseq", from: 0, count: 4);
        Send(Stop, "song.fseq");
        Send(Sync, "song.fseq", 0.75);
        Send(Start, "next.fseq");
        Send(Sync, "song.fseq", 0.75);
        _theatre.Run(1000);
        Assert.Equal([.. Enumerable.Range(1, 21), 200], _theatre.Levels);
    }

    [Theory]
    [InlineData("here.fseq")]
    [InlineData("not-here.fseq")]
    [InlineData("song.fseq")]
    public void A_rival_is_ignored_and_is_named_until_it_has_gone(string rivalsShow)
    {
        _theatre.Store("here.fseq", FseqFile.Counting(9, from: 245));
        SendSyncs("song.fseq", from: 0, count: 4);
        Send(Start, rivalsShow, from: Rival);
        Send(Sync, rivalsShow, 9, from: Rival);
        Send(Stop, rivalsShow, from: Rival);
        Blank(Rival);
        SendSyncs("song.fseq", from: 1, count: 19);
        _follower.Masters.Advance(_theatre.Now);
        Assert.Equal(Master, _follower.Masters.Master);
        Assert.Contains("at 192.0.2.1 is followed, and the one at 192.0.2.2 is ignored", _follower.Masters.Rival?.Message);

        AssertSteadyUntil(6000);
        Assert.Equal(_theatre.Now, _follower.Masters.NextDeadline);
        _follower.Masters.Advance(_theatre.Now);
        Assert.Null(_follower.Masters.Rival);
        Assert.Empty(_theatre.Log);
    }

    [Fact]
    public void A_rival_that_was_playing_stays_out_of_the_gap_between_two_songs_and_takes_over_5_s_after_the_last()
    {
        _theatre.Store("first.fseq", FseqFile.Counting(1, from: 100));
        _theatre.Store("second.fseq", FseqFile.Counting(1, from: 150));
        _theatre.Store("rival.fseq", FseqFile.Counting(1, from: 200));
        foreach (var song in new[] { "first.fseq", "second.fseq" })
        {
            Send(Start, song);
            Send(Start, "rival.fseq", from: Rival);
            Send(Stop, song);
            _theatre.Run(4000);
            Blank(Rival);
            Send(Start, "rival.fseq", from: Rival);
        }

        _theatre.Run(999);
        Send(Start, "rival.fseq", from: Rival);
        Assert.Equal([(0, 100), (4000, 150)], _theatre.Changes);

        _theatre.Run(1);
        Send(Start, "rival.fseq", from: Rival);
        Assert.Equal((9000, 200), _theatre.Changes[^1]);
        Assert.Equal(Rival, _follower.Masters.Master);
        Assert.Null(_follower.Masters.Rival);
    }

    [Fact]
    public void A_newcomer_may_start_a_show_as_soon_as_the_master_has_stopped_but_may_not_blank()
    {
        _theatre.Store("rival.fseq", FseqFile.Counting(1, from: 200));
        Send(Start, "song.fseq");
        Send(Stop, "song.fseq");
        Blank(Rival);
        Send(Start, "rival.fseq", from: Rival);
        Assert.Equal([1, 200], _theatre.Levels);
    }

    [Fact]
    public void A_master_that_is_silent_for_5_s_gives_way_even_to_the_same_show()
    {
        Send(Start, "song.fseq");
        _theatre.Run(4950);
        Send(Sync, "song.fseq", 1, from: Rival);
        Assert.Equal(100, _theatre.Level);
        _theatre.Run(50);
        Send(Sync, "song.fseq", 1, from: Rival);
        Assert.Equal(21, _theatre.Level);
    }

    [Fact]
    public void Only_the_master_that_the_config_names_is_followed_and_another_is_named_until_that_one_plays()
    {
        Send(Start, "song.fseq", from: Rival);
        _follower.Restrict(Master, _theatre.Now);
        _theatre.Run(1000);
        Send(Sync, "song.fseq", 6, from: Rival);
        Blank(Rival);
        Assert.Equal([1], _theatre.Levels);
        Assert.Contains("192.0.2.2 is ignored, because \"multiSyncFrom\" is 192.0.2.1", _follower.Masters.Rival?.Message);

        Send(Sync, "song.fseq", 2);
        Send(Sync, "song.fseq", 7, from: Rival);
        Assert.Equal([1, 41], _theatre.Levels);
        Assert.Null(_follower.Masters.Rival);
    }

    [Fact]
    public void A_master_that_sends_only_frame_numbers_is_followed_after_a_late_upload_and_after_a_change_of_step()
    {
        SendFrameNumbers(fromSecond: 0, count: 2);
        _theatre.Store("new.fseq", FseqFile.Counting(250) with { StepMs = 50 });
        SendFrameNumbers(fromSecond: 2, count: 2);
        Assert.Equal(Enumerable.Range(41, 41), _theatre.Levels);

        // The master's frame 80 now means 8 s and not 4 s.
        _theatre.Store("new.fseq", FseqFile.Counting(120, from: 101) with { StepMs = 100 });
        SendFrameNumbers(fromSecond: 4, count: 1);
        Assert.Equal(Enumerable.Range(181, 11), _theatre.Levels[41..]);

        void SendFrameNumbers(int fromSecond, int count)
        {
            for (var second = fromSecond; second < fromSecond + count; second++)
            {
                Send(Sync, "new.fseq", frame: 20 * second);
                _theatre.Run(1000);
            }
        }
    }

    [Fact]
    public void A_show_that_arrives_late_replaces_the_fallback()
    {
        _theatre.Store("fallback.fseq", FseqFile.Counting(1, from: 250));
        SendSyncs("new.fseq", from: 0, count: 4);
        _theatre.Store("new.fseq", FseqFile.Counting(250));
        SendSyncs("new.fseq", from: 1, count: 4);
        Send(Sync, "new.fseq", 2);
        Assert.Equal([(0, 250), (2000, 81)], _theatre.Changes);
    }

    [Fact]
    public void A_hung_disk_does_not_hold_the_follower_and_a_new_folder_is_used_at_the_next_packet()
    {
        _disk.Watch(_folder);
        _diskTime.Advance(DiskProgress.LongestSlowStep);
        _theatre.DiskStalls = true;
        Send(Start, "song.fseq");

        using var otherDisk = new TempFolder();
        File.WriteAllBytes(otherDisk["song-garage.fseq"], FseqFile.Counting(9, from: 100).ToBytes());
        _folder = new ShowFolder(otherDisk.Path);
        _theatre.DiskStalls = false;
        Send(Sync, "song.fseq", 0.06);
        Assert.Equal([102], _theatre.Levels);
    }

    [Fact]
    public void A_follower_that_is_closed_starts_nothing()
    {
        _follower.Close();
        Send(Start, "song.fseq");
        Assert.Empty(_theatre.Levels);
    }

    [Fact]
    public void A_name_that_is_not_UTF_8_is_read_as_Windows_1252()
    {
        _theatre.Store("Noël’s.fseq", FseqFile.Counting(9, from: 100));
        var packet = MasterPackets.Sync(Start, "No?l?s.fseq");
        Encoding.Latin1.GetBytes("No\u00EBl\u0092s").CopyTo(packet, packet.AsSpan().IndexOf("No?"u8));
        Deliver(packet, Master);
        Assert.Equal([100], _theatre.Levels);
    }

    [Fact]
    [Alone]
    public void A_packet_that_changes_nothing_allocates_nothing()
    {
        var packet = MasterPackets.Sync(Start, "song.fseq");
        Deliver(packet, Master);
        Deliver(packet, Master);
        Deliver(packet, Rival);

        var before = GC.GetAllocatedBytesForCurrentThread();
        _follower.Follow(MultiSyncPacket.Read(packet), Master, _theatre.Now);
        _follower.Follow(MultiSyncPacket.Read(packet), Rival, _theatre.Now);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void A_stop_is_for_the_show_named_and_the_idle_list_stays_out_of_the_gap_between_songs()
    {
        _theatre.Store("idle.fseq", FseqFile.Counting(1, from: 250));
        _theatre.Idle("idle.fseq");
        Send(Start, "song.fseq");
        Send(Stop, "other.fseq");
        _theatre.Run(60);
        Send(Stop, "song.fseq");
        _theatre.Run(6000);
        Assert.Equal([(0, 250), (0, 1), (50, 2), (5060, 250)], _theatre.Changes);
    }

    [Fact]
    public void A_console_takes_over_and_a_blank_stays_dark_over_the_look_that_it_left()
    {
        Send(Start, "song.fseq");
        _theatre.Console(250);
        _theatre.Run(5010);
        Blank(Master);
        _theatre.Run(60_000);
        Assert.Equal([(0, 1), (0, 250), (5000, 101), (5010, 0)], _theatre.Changes);
    }

    [Fact]
    public void A_copy_for_this_box_is_preferred_and_the_fallback_stands_in_for_a_missing_show()
    {
        _theatre.Store("song-garage.fseq", FseqFile.Counting(9, from: 100));
        _theatre.Store("fallback.fseq", FseqFile.Counting(9, from: 200));
        Send(Start, "song.fseq");
        Send(Start, "other.fseq");
        Assert.Equal([100, 200], _theatre.Levels);
    }

    [Fact]
    public void A_missing_show_is_logged_once_and_joins_in_when_it_arrives()
    {
        for (var second = 0; second <= 6; second++)
        {
            if (second == 5)
            {
                _theatre.Store("new.fseq", FseqFile.Counting(250));
            }

            Send(Sync, "new.fseq", second);
            _theatre.Run(second < 6 ? 1000 : 0);
        }

        Assert.Equal([(6000, 241)], _theatre.Changes);
        Assert.Contains("no show \"new.fseq\"", Assert.Single(_theatre.Log));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_name_is_never_a_path_nor_a_second_line_of_the_log_and_the_fallback_stands_in_for_it(bool hasFallback)
    {
        Directory.CreateDirectory(Path.Join(_theatre.Folder.Path, "sub"));
        _theatre.Store("sub/song.fseq", FseqFile.Counting(9));
        if (hasFallback)
        {
            _theatre.Store("fallback.fseq", FseqFile.Counting(9, from: 200));
        }

        string[] names = [_theatre.Folder.PathOf("song.fseq"), "sub/song.fseq", "sub/../song.fseq", "sub\\song.fseq", "a\nb.fseq", ".."];
        Array.ForEach(names, name => Send(Sync, name, 0, frame: 1));
        Assert.Equal(hasFallback ? [201] : [], _theatre.Levels);
        Assert.Equal(names.Length, _theatre.Log.Count(line => line.Contains("must be a file name") && !line.Contains('\n')));
    }

    [Fact]
    public void A_flood_of_names_fills_neither_the_log_nor_the_status()
    {
        for (var number = 0; number < 500; number++)
        {
            Send(Start, $"{number}.fseq");
        }

        Assert.Equal(30, _theatre.Log.Count);
        Assert.Single(_theatre.Players.MultiSync.Log.FailuresOf(Enumerable.Range(0, 500).Select(number => $"{number}.fseq")));
    }

    [Fact]
    public void A_flood_of_refused_names_does_not_fill_the_log_while_the_fallback_plays()
    {
        _theatre.Store("fallback.fseq", FseqFile.Counting(9));
        for (var number = 0; number < 50; number++)
        {
            Send(Start, $"/{number}.fseq");
        }

        Assert.Equal(30, _theatre.Log.Count);
    }

    private void Send(int action, string name, double seconds = 0, int frame = 0, HostAddress? from = null) =>
        Deliver(MasterPackets.Sync(action, name, seconds, frame), from ?? Master);

    /// <summary>Sends syncs on time, and lets 250 ms pass after each.</summary>
    private void SendSyncs(string name, double from, int count)
    {
        for (var index = 0; index < count; index++)
        {
            Send(Sync, name, from + (index * 0.25));
            _theatre.Run(250);
        }
    }

    private void Blank(HostAddress from) => Deliver(MasterPackets.Of(3, []), from);

    private void Deliver(byte[] packet, HostAddress from)
    {
        _follower.Follow(MultiSyncPacket.Read(packet), from, _theatre.Now);
        _theatre.Run(0);
    }

    private void RunUntil(int milliseconds) => _theatre.Run(milliseconds - _theatre.Now.TotalMilliseconds);

    /// <summary>Runs on, and asserts that every frame of song.fseq so far was shown at exactly its own time.</summary>
    private void AssertSteadyUntil(int milliseconds)
    {
        RunUntil(milliseconds);
        Assert.Equal(Enumerable.Range(0, (milliseconds / 50) + 1).Select(frame => (frame * 50.0, frame + 1)), _theatre.Changes);
    }
}
