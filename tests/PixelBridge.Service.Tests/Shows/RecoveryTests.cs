using CsCheck;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Tests;

/// <summary>A loop and the idle list come back by themselves, whatever has happened to their files and their disk.</summary>
public sealed class RecoveryTests : IDisposable
{
    private const int GoodFrom = 200;
    private static readonly string[] Names = ["a.fseq", "b.fseq", "c.fseq"];

    private readonly Theatre _theatre = new("'pixels': 2, 'onLoss': { 'action': 'color', 'color': '#ff0000', 'afterSeconds': 1 }")
    {
        DecodersSleep = true,
    };

    private enum Mishap
    {
        Replaced,
        CopiedOver,
        Deleted,
        Emptied,
        CutShort,
        DamagedInside,
        NotAShow,
        DiskStalls,
        CpuStalls,
        Nothing,
    }

    public void Dispose() => _theatre.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void It_plays_again_within_2_s_once_a_good_file_is_there(bool byHand)
    {
        var step = Gen.Select(Gen.Enum<Mishap>(), Gen.Int[0, 2], Gen.Int[0, 1000], Gen.OneOfConst(0, 30, 400, 3000, 12_000));
        Gen.Select(step.Array[1, 8], Gen.Int[1, 3], Gen.Int[0, 2])
            .ForAll(
                120,
                test =>
                {
                    var (steps, count, good) = test;
                    using var theatre = new Theatre { DecodersSleep = true };
                    var names = byHand ? Names[..1] : Names[..count];
                    theatre.Store(names[0], ShowFor(seed: 5, from: 1));
                    if (byHand)
                    {
                        theatre.Play(names[0], loop: true);
                    }
                    else
                    {
                        theatre.Idle(names);
                    }

                    foreach (var (mishap, name, seed, milliseconds) in steps)
                    {
                        Suffer(theatre, mishap, names[name % names.Length], seed, milliseconds);
                    }

                    theatre.Store(names[good % names.Length], FseqFile.Counting(40, from: GoodFrom));
                    theatre.Changes.RemoveRange(0, theatre.Changes.Count - 1);
                    var goodAt = theatre.Now.TotalMilliseconds;
                    theatre.Run(8000);

                    // Each second after the first two has new frames, and the good file takes its turn.
                    var shown = theatre.Changes[1..].Where(change => change.Level > 0).ToArray();
                    Assert.Contains(shown, change => change.Ms <= goodAt + 2000);
                    Assert.All(
                        [2000, 3000, 4000, 5000, 6000, 7000],
                        from => Assert.Contains(shown, change => change.Ms - goodAt - from is >= 0 and < 1000)
                    );
                    Assert.Contains(shown, change => change.Level >= GoodFrom);
                    Assert.DoesNotContain(theatre.Players.All, player => player.Snapshot().HasNothingToPlay);
                    Assert.Empty(theatre.Guard.RecentFailures());
                }
            );

        static void Suffer(Theatre theatre, Mishap mishap, string name, int seed, int milliseconds)
        {
            var (path, bytes) = (theatre.Folder.PathOf(name), ShowFor(seed, from: 50).ToBytes());
            switch (mishap)
            {
                case Mishap.Replaced:
                    theatre.Store(name, bytes);
                    break;
                case Mishap.CopiedOver:
                    WriteInPlace(path, bytes);
                    break;
                case Mishap.Deleted:
                    File.Delete(path);
                    break;
                case Mishap.Emptied:
                    WriteInPlace(path, []);
                    break;
                case Mishap.CutShort:
                    WriteInPlace(path, bytes[..(seed * bytes.Length / 1001)]);
                    break;
                case Mishap.DamagedInside:
                    bytes = (FseqFile.Counting(30, from: 50) with { Packing = "zlib", BlockFrames = 10 }).ToBytes();
                    bytes.AsSpan(^12..).Fill(0xFF);
                    theatre.Store(name, bytes);
                    break;
                case Mishap.NotAShow:
                    theatre.Store(name, "PK, and not a show at all, however long it may be."u8.ToArray());
                    break;
                case Mishap.CpuStalls:
                    theatre.Stall(milliseconds);
                    break;
            }

            theatre.DiskStalls = mishap == Mishap.DiskStalls;
            theatre.Run(milliseconds);
            theatre.DiskStalls = false;
            Assert.True(theatre.Players.ByHand.Show is null || !theatre.Levels.Contains(0), "A loop has gone dark.");
        }
    }

    [Fact]
    public void A_stall_of_the_disk_does_not_end_a_list_that_has_a_missing_show()
    {
        _theatre.Store("a.fseq", FseqFile.Counting(40));
        _theatre.Idle("a.fseq", "gone.fseq");
        _theatre.DiskStalls = true;
        _theatre.Run(3000);
        _theatre.DiskStalls = false;
        _theatre.Changes.Clear();
        _theatre.Run(1999);
        Assert.Equal([.. Enumerable.Range(1, 40), .. Enumerable.Range(1, 40)], _theatre.Levels);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_last_picture_stays_through_a_slow_copy_and_the_new_show_plays_from_its_start(bool byHand)
    {
        _theatre.Store("a.fseq", FseqFile.Counting(1, from: 7));
        Start(byHand);
        var bytes = FseqFile.Counting(100, from: 100).ToBytes();
        for (var length = 0; length < bytes.Length; length += 20)
        {
            WriteInPlace(_theatre.Folder.PathOf("a.fseq"), bytes[..length]);
            _theatre.Run(2000);
        }

        Assert.Equal([7], _theatre.Levels);
        Assert.True(Player(byHand).HasNothingToPlay);

        WriteInPlace(_theatre.Folder.PathOf("a.fseq"), bytes);
        _theatre.Run(2000);
        Assert.InRange(_theatre.Levels[1], 100, 120);
        Assert.Equal(Enumerable.Range(_theatre.Levels[1], _theatre.Levels.Length - 1), _theatre.Levels[1..]);
        Assert.Equal((false, 0), (Player(byHand).HasNothingToPlay, Player(byHand).Failures.Count));
    }

    [Theory]
    [InlineData(true, new[] { 7 })]
    [InlineData(false, new[] { 7, 255 })]
    public void With_its_file_gone_a_loop_keeps_its_picture_and_the_idle_list_gives_way_to_the_loss_action(bool byHand, int[] levels)
    {
        _theatre.Store("a.fseq", FseqFile.Counting(1, from: 7));
        Start(byHand);
        File.Delete(_theatre.Folder.PathOf("a.fseq"));
        _theatre.Run(9000);
        Assert.Equal([7], _theatre.Levels);
        _theatre.Run(60_000);
        Assert.Equal(levels, _theatre.Levels);
        Assert.True(Player(byHand).HasNothingToPlay);
        Assert.Contains("no show \"a.fseq\"", Assert.Single(_theatre.Log));
    }

    [Fact]
    public void A_show_stops_being_called_missing_with_its_first_frame()
    {
        _theatre.Idle("a.fseq");
        Assert.Single(Player(byHand: false).Failures);
        _theatre.Store("a.fseq", FseqFile.Counting(200));
        _theatre.Run(500);
        Assert.NotNull(Player(byHand: false).Playing);
        Assert.Empty(Player(byHand: false).Failures);
    }

    [Fact]
    public void A_shorter_show_that_is_copied_over_a_loop_at_once_leaves_no_warning()
    {
        _theatre.Store("a.fseq", FseqFile.Counting(200));
        Start(byHand: true);
        _theatre.Run(3000);
        WriteInPlace(_theatre.Folder.PathOf("a.fseq"), FseqFile.Counting(10, channels: 9, from: 230).ToBytes());
        _theatre.Run(2000);
        Assert.InRange(_theatre.Level, 230, 239);
        Assert.Empty(Player(byHand: true).Failures);
    }

    [Fact]
    public void A_show_that_is_stopped_before_its_first_frame_counts_as_stopped()
    {
        _theatre.Store("a.fseq", FseqFile.Counting(200));
        _theatre.DiskStalls = true;
        Start(byHand: true);
        _theatre.Players.ByHand.Stop();
        _theatre.Run(0);
        Assert.Equal(PlayOutcome.Stopped, Player(byHand: true).Outcome);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_copy_that_gives_the_file_its_full_size_first_shows_no_black(bool byHand)
    {
        _theatre.Store("a.fseq", FseqFile.Counting(1, from: 7));
        Start(byHand);
        var (path, bytes) = (_theatre.Folder.PathOf("a.fseq"), FseqFile.Counting(100, from: 100).ToBytes());
        WriteInPlace(path, []);
        _theatre.Run(600);
        for (var length = 50; length < bytes.Length + 50; length += 50)
        {
            WriteInPlace(path, [.. bytes.Take(length), .. new byte[Math.Max(0, bytes.Length - length)]]);
            File.SetLastWriteTimeUtc(path, DateTime.UnixEpoch.AddSeconds(length));
            _theatre.Run(400);
        }

        _theatre.Run(2000);
        Assert.DoesNotContain(0, _theatre.Levels);
        Assert.InRange(_theatre.Level, 100, 199);
    }

    [Fact]
    public void A_show_that_arrives_while_the_list_waits_is_no_longer_called_missing()
    {
        _theatre.Patch("'pixels': 2, 'onLoss': { 'afterSeconds': 60 }");
        _theatre.Store("a.fseq", FseqFile.Counting(200));
        _theatre.Idle("gone.fseq", "a.fseq");
        _theatre.Console(200);
        _theatre.Run(5000);
        Assert.Single(Player(byHand: false).Failures);
        _theatre.Store("gone.fseq", FseqFile.Counting(200));
        _theatre.Run(2000);
        Assert.Empty(Player(byHand: false).Failures);
    }

    private static FseqFile ShowFor(int seed, int from) =>
        FseqFile.Counting(2 + (seed % 38), channels: 6 + (seed % 5), from) with
        {
            Packing = new[] { "none", "zstd", "zlib" }[seed % 3],
        };

    /// <summary>cp and scp empty the file that is there, and write into it.</summary>
    private static void WriteInPlace(string path, byte[] bytes)
    {
        using var file = File.Open(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
        file.Write(bytes);
    }

    private PlayerSnapshot Player(bool byHand) => (byHand ? _theatre.Players.ByHand : _theatre.Players.Idle).Snapshot();

    private void Start(bool byHand)
    {
        if (byHand)
        {
            _theatre.Play("a.fseq", loop: true);
        }
        else
        {
            _theatre.Idle("a.fseq");
        }
    }
}
