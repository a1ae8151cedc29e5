using PixelBridge.Protocol.MultiSync;
using PixelBridge.Service.Shows.MultiSync;

namespace PixelBridge.Service.Tests;

public sealed class FollowerTests : IDisposable
{
    private const int Start = 0;
    private const int Stop = 1;
    private const int Sync = 2;

    private readonly Theatre _theatre = new();
    private readonly Follower _follower;

    public FollowerTests()
    {
        _theatre.Store("song.fseq", FseqFile.Counting(240) with { StepMs = 50, Packing = "zstd" });
        _follower = new Follower(_theatre.Player.MasterDeck(), () => (_theatre.Folder, "garage"));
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
    public void A_large_error_is_a_jump_back_or_forward_even_after_the_end()
    {
        Send(Sync, "song.fseq", 5.01);
        Send(Sync, "song.fseq", 4.41);
        Send(Sync, "song.fseq", 11.96);
        _theatre.Run(1000);
        Send(Sync, "song.fseq", 12.96);
        Send(Sync, "song.fseq", 0.01);
        Assert.Equal([101, 89, 240, 1], _theatre.Levels);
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
        _follower.Follow(MultiSyncPacket.Read([.. "FPPD"u8, 3, 0, 0]), _theatre.Now);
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

    [Fact]
    public void A_name_is_never_a_path_nor_a_second_line_of_the_log()
    {
        Directory.CreateDirectory(Path.Join(_theatre.Folder.Path, "sub"));
        _theatre.Store("sub/song.fseq", FseqFile.Counting(9));
        _theatre.Store("fallback.fseq", FseqFile.Counting(9));
        string[] names = [_theatre.Folder.PathOf("song.fseq"), "sub/song.fseq", "sub/../song.fseq", "sub\\song.fseq", "a\nb.fseq", ".."];
        Array.ForEach(names, name => Send(Sync, name, 0, frame: 1));
        Assert.Empty(_theatre.Levels);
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
        Assert.Single(_theatre.Player.MasterDeck().Log.Failures);
    }

    private void Send(int action, string name, double seconds = 0, int frame = 0)
    {
        _follower.Follow(MultiSyncPacket.Read(MasterPackets.Sync(action, name, seconds, frame)), _theatre.Now);
        _theatre.Run(0);
    }
}
