using PixelBridge.Output.Mapping;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Fseq;
using PixelBridge.Service.Shows.Recording;

namespace PixelBridge.Service.Tests;

/// <summary>A recording on a fake clock and a fake disk. The console's level is the number of the step in which it is sampled.</summary>
public sealed class RecordingSessionTests : IDisposable
{
    private static readonly FeedId[] Feeds = [new UniverseFeedId(1)];

    private readonly Card _card = new();
    private readonly CopyLevels _console;
    private RecordingSession _session;
    private TimeSpan _now = TimeSpan.FromSeconds(100);
    private long _room = long.MaxValue;

    public RecordingSessionTests()
    {
        _console = (_, frame) => frame.Fill((byte)((_now.TotalMilliseconds - 100_000) / 25));
        _session = NewSession();
    }

    private int[] Levels => [.. FseqFile.Read(_card.ToArray()).Select(frame => (int)frame[511])];

    public void Dispose()
    {
        _session.Dispose();
        _card.Dispose();
    }

    [Fact]
    public void It_samples_at_each_step_until_its_time_is_up()
    {
        _session = NewSession(TimeSpan.FromSeconds(2));
        Run(5000);
        Assert.Equal(Enumerable.Range(0, 80), Levels);
        Assert.Equal(
            (true, null, 2, TimeSpan.MaxValue),
            (_session.IsFinished, _session.Trouble, _session.Recorded.TotalSeconds, _session.NextDeadline)
        );
    }

    [Fact]
    public void Steps_that_the_receiving_thread_missed_repeat_the_frame_before_so_the_time_is_kept()
    {
        Run(50);
        _now += TimeSpan.FromMilliseconds(80);
        Run(25);
        Finish();
        Assert.Equal([0, 1, 1, 1, 1, 5, 6], Levels);
    }

    [Fact]
    public void A_stop_that_comes_at_once_leaves_one_frame()
    {
        Finish();
        Run(500);
        Assert.True(_session.IsFinished);
        Assert.Equal([0], Levels);
    }

    [Fact]
    public void A_crash_at_any_moment_loses_under_five_seconds_even_while_the_disk_stalls()
    {
        for (var second = 0; second < 30; second++)
        {
            Run(950, writes: second % 7 < 4);
            Assert.InRange(_session.Recorded.TotalSeconds - (Levels.Length / 40.0), 0, 4.5);
        }

        Assert.Null(_session.Trouble);
    }

    [Fact]
    public void A_slow_disk_ends_it_with_a_message_and_all_that_was_sampled_is_kept()
    {
        Run(1000);
        Run(60_000, writes: false);
        Assert.StartsWith("\"take.fseq\" cannot be recorded further: the disk is too slow.", _session.Trouble);
        Assert.Equal(TimeSpan.MaxValue, _session.NextDeadline);
        Assert.InRange(_session.Recorded.TotalSeconds - (Levels.Length / 40.0), 3.5, 4.9);
        _session.Write();
        Assert.True(_session.IsFinished);
        Assert.Equal(Enumerable.Range(0, (int)(_session.Recorded.TotalSeconds * 40)), Levels);
        Assert.InRange(Levels.Length, 170, 181);
    }

    [Fact]
    public void It_stops_short_of_filling_the_disk_and_does_not_start_on_a_full_one()
    {
        Run(1500);
        _session.Write();
        _room = 100_000;
        Run(1000);
        Assert.Contains("the disk is nearly full", _session.Trouble);
        Assert.True(_session.IsFinished);
        Assert.Equal(Enumerable.Range(0, 60), Levels);
        Assert.Equal(ShowFault.DiskFull, Assert.Throws<ShowException>(() => NewSession()).Fault);
    }

    [Theory]
    [InlineData(28, "the disk is nearly full")]
    [InlineData(5, "cannot be recorded further: The card has gone.")]
    public void A_write_that_fails_halfway_keeps_what_was_committed(int errno, string reason)
    {
        Run(2500);
        _card.Failure = new IOException("The card has gone.", errno);
        Run(2000);
        Assert.Contains(reason, _session.Trouble);
        Assert.Equal((true, TimeSpan.MaxValue), (_session.IsFinished, _session.NextDeadline));
        Assert.Equal(Enumerable.Range(0, 81), Levels);
        Assert.Equal(81 * 25, _session.Recorded.TotalMilliseconds);
    }

    [Fact]
    public void The_largest_file_that_the_disk_allows_ends_it_and_keeps_what_was_committed()
    {
        Run(2500);
        _card.Failure = new ArgumentOutOfRangeException(null, "Specified file length was too large for the file system.");
        Run(2000);
        Assert.Contains("it has reached the largest file size that the disk allows, which is 4 GB on FAT32", _session.Trouble);
        Assert.True(_session.IsFinished);
        Assert.Equal(Enumerable.Range(0, 81), Levels);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(12)]
    [InlineData(512)]
    [InlineData(9000)]
    public void Noise_that_is_killed_after_any_write_has_no_block_that_FPP_would_cut(int channels)
    {
        foreach (var frameCount in new[] { 1, 2, 3, 11, 130 })
        {
            var noise = new byte[frameCount * channels];
            new Random(channels).NextBytes(noise);
            var frames = noise.Chunk(channels).ToArray();
            using var card = new Card();
            var request = new RecordingRequest("noise.fseq", [new DdpFeedId(0, channels)], 25, Length: null);
            using var session = new RecordingSession(request, new RecordingTarget(card, () => { }, () => long.MaxValue));
            card.Wrote = () => AssertFppReads(card.ToArray(), frames);
            foreach (var (number, levels) in frames.Index())
            {
                session.Sample(number * TimeSpan.FromMilliseconds(25), (_, frame) => levels.CopyTo(frame));
                session.Write();
                Assert.True(number < 10 || session.Committed > TimeSpan.Zero, "Nothing is committed after a quarter of a second.");
            }

            session.Stop();
            session.Write();
            Assert.Equal(frames, FseqFile.Read(card.ToArray()));
        }
    }

    [Fact]
    [Alone]
    public void Nothing_is_allocated_for_a_frame_and_sampling_does_not_touch_the_disk()
    {
        _card.Capacity = 1 << 20;
        Run(2000);
        var (before, length) = (GC.GetAllocatedBytesForCurrentThread(), _card.Length);
        Run(3000, writes: false);
        var untouched = _card.Length == length;
        Run(20_000);
        Assert.Equal((before, true), (GC.GetAllocatedBytesForCurrentThread(), untouched));
        Assert.Equal(25, _session.Recorded.TotalSeconds);
    }

    private static void AssertFppReads(byte[] file, byte[][] frames)
    {
        if (HeaderReader.IsEmptyRecording(file))
        {
            return;
        }

        var header = HeaderReader.Read(file, file.Length);
        Assert.All(header.Blocks, block => Assert.InRange(block.Length, 1, header.Frames * header.Channels));
        Assert.Equal(frames[..header.Frames].Select(Convert.ToBase64String), FseqFile.Read(file).Select(Convert.ToBase64String));
    }

    private RecordingSession NewSession(TimeSpan? length = null) =>
        new(new RecordingRequest("take.fseq", Feeds, 25, length), new RecordingTarget(_card.Rewound(), () => { }, () => _room));

    private void Finish()
    {
        _session.Stop();
        _session.Write();
    }

    private void Run(int milliseconds, bool writes = true)
    {
        for (var end = _now + TimeSpan.FromMilliseconds(milliseconds); _now < end; _now += TimeSpan.FromMilliseconds(1))
        {
            if (_now >= _session.NextDeadline)
            {
                _session.Sample(_now, _console);
            }

            if (writes && !_session.IsFinished && _now.Ticks % _session.Interval.Ticks == 0)
            {
                _session.Write();
            }
        }
    }

    private sealed class Card : MemoryStream
    {
        public Exception? Failure { get; set; }

        public Action? Wrote { get; set; }

        public Card Rewound()
        {
            Position = 0;
            return this;
        }

        public override void Write(byte[] buffer, int offset, int count)
        {
            base.Write(buffer, offset, Failure is null ? count : count / 2);
            if (Failure is not null)
            {
                throw Failure;
            }

            if (count > 0)
            {
                Wrote?.Invoke();
            }
        }
    }
}
