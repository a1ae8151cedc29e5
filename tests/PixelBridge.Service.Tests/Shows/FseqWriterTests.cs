using CsCheck;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Shows.Fseq;
using ZstdSharp;

namespace PixelBridge.Service.Tests;

public sealed class FseqWriterTests
{
    private static readonly FeedId[] TwoFeeds = [new UniverseFeedId(7), new DdpFeedId(30, 12)];

    private static readonly Gen<FeedId> Feed = Gen.OneOf<FeedId>(
        Gen.Int[0, 63999].Select(number => (FeedId)new UniverseFeedId(number)),
        Gen.Select(Gen.Int[0, 99_999_999], Gen.Int[1, 2000], (offset, length) => (FeedId)new DdpFeedId(offset, length))
    );

    [Fact]
    public void Whatever_is_recorded_reads_back_the_same_after_every_commit_and_at_the_end() =>
        Gen.Select(Feed.Array[1, 4], Gen.Int[1, 255], Gen.Int[1, 150], Gen.Int)
            .ForAll(
                80,
                sample =>
                {
                    var (feeds, stepMs, count, seed) = sample;
                    using var file = new MemoryStream();
                    using var writer = new FseqWriter(file, () => { }, feeds, stepMs);
                    var (random, frames) = (new Random(seed), new List<byte[]>());
                    while (frames.Count < count)
                    {
                        var frame = frames.LastOrDefault()?.ToArray() ?? new byte[writer.Channels];
                        random.NextBytes(frame.AsSpan(seed % 3 == 0 ? 0 : random.Next(frame.Length)));
                        frames.Add(frame);
                        writer.Append(frame);
                        if (random.Next(30) == 0)
                        {
                            writer.Commit();
                            AssertHoldsWhatIsCommitted(writer, frames, file.ToArray());
                        }
                    }

                    writer.Finish();
                    AssertHolds(frames, file.ToArray());
                    var header = HeaderReader.Read(FseqReader.ReadStart(file), file.Length);
                    Assert.Equal(feeds, header.Feeds);
                    Assert.Equal((stepMs, file.Length), (header.StepMs, header.DataEnd));
                    Assert.All(header.Blocks, block => Assert.InRange(block.Length, 1, count * writer.Channels));
                }
            );

    [Fact]
    public void Ddp_ranges_that_touch_are_one_part_and_follow_the_universes() =>
        Assert.Equal(
            [new UniverseFeedId(0), new UniverseFeedId(9), new DdpFeedId(0, 40), new DdpFeedId(41, 3)],
            FeedTable.PartsFor([
                new DdpFeedId(41, 3),
                new UniverseFeedId(9),
                new DdpFeedId(30, 10),
                new DdpFeedId(0, 30),
                new UniverseFeedId(0),
                new DdpFeedId(3, 6),
                new UniverseFeedId(9),
            ])
        );

    [Fact]
    public void The_header_holds_as_many_parts_as_the_limit_says_and_more_are_refused()
    {
        FeedId[] parts = [.. Enumerable.Range(0, FseqLimits.Parts + 1).Select(index => new DdpFeedId(4 * index, 3))];
        using var file = new MemoryStream();
        Assert.StartsWith(
            "has 3,601 universes and",
            Assert.Throws<FseqException>(() => new FseqWriter(file, () => { }, parts, 25)).Message
        );

        using var writer = new FseqWriter(file, () => { }, parts[1..], 25);
        writer.Append(new byte[writer.Channels]);
        writer.Finish();
        Assert.Equal(parts[1..], HeaderReader.Read(FseqReader.ReadStart(file), file.Length).Feeds);
    }

    [Fact]
    public void A_power_cut_between_any_two_writes_leaves_what_was_committed()
    {
        var frames = FseqFile.Noise(130, 524).Frames;
        using var file = new Watched();
        using var writer = new FseqWriter(file, file.Sync, TwoFeeds, 25);
        var cuts = new List<(byte[] Left, int Committed)>();

        // Of the writes since the last sync, any may have reached the card: here all of them, or only the newest.
        file.Wrote = (all, newest) => cuts.AddRange((all, writer.FramesCommitted), (newest, writer.FramesCommitted));
        foreach (var frame in frames)
        {
            writer.Append(frame);
            if (writer.Frames % 16 == 0)
            {
                writer.Commit();
            }
        }

        writer.Finish();
        Assert.True(cuts.Count > 40);
        Assert.All(
            cuts.Where(cut => cut.Committed > 0),
            cut =>
            {
                var read = FseqFile.Read(cut.Left);
                Assert.InRange(read.Count, cut.Committed, frames.Length);
                AssertHolds(frames[..read.Count], cut.Left);
            }
        );
    }

    [Fact]
    public void A_recording_that_lost_its_end_plays_what_is_left_but_is_not_whole()
    {
        var frames = FseqFile.Noise(200, 524).Frames;
        var file = FseqFile.Recording(TwoFeeds, frames);
        var left = FseqFile.Read(file[..^1000]);
        Assert.InRange(left.Count, 150, 199);
        Assert.Equal(frames[..left.Count], left);
        using var reader = new FseqReader(new MemoryStream(file[..^1000]));
        Assert.Contains("is cut off", Assert.Throws<FseqException>(() => reader.Verify(() => { })).Message);
    }

    [Fact]
    public void A_recording_is_laid_out_as_FPP_and_xLights_read_it()
    {
        var frames = FseqFile.Noise(100, 524).Frames;
        var file = FseqFile.Recording(TwoFeeds, frames, stepMs: 20);
        var offset = (int)BitConverter.ToUInt16(file, 4);
        Assert.Equal("50534551", Convert.ToHexString(file[..4]));
        Assert.Equal("0202" + "1880" + "0C020000" + "64000000" + "1400" + "F1FF0000", Convert.ToHexString(file[6..24]));
        Assert.Equal(0, offset % 4);
        Assert.Equal("17005042" + "01" + "000700000000020000" + "011E0000000C000000", Convert.ToHexString(file, 0x8018, 23));

        // Each block is one ended zstd frame, which is all that their one call to the decoder takes.
        using var zstd = new Decompressor();
        var plain = new List<byte>();
        for (var entry = 32; BitConverter.ToInt32(file, entry + 4) is > 0 and var length; entry += 8, offset += length)
        {
            Assert.Equal(plain.Count / 524, BitConverter.ToInt32(file, entry));
            plain.AddRange(zstd.Unwrap(file.AsSpan(offset, length)));
        }

        Assert.Equal(frames.SelectMany(frame => frame), plain);
        Assert.Equal(file.Length, offset);
    }

    [Fact]
    public void The_block_table_lasts_a_day_and_then_the_file_is_full()
    {
        using var file = new MemoryStream();
        using var writer = new FseqWriter(file, () => { }, [new DdpFeedId(0, 3)], 250);
        while (!writer.IsFull)
        {
            writer.Append([1, 2, 3]);
        }

        writer.Finish();
        using var reader = new FseqReader(file);
        reader.Verify(() => { });
        Assert.InRange(reader.Header.Length.TotalHours, 24, 25);
        Assert.Equal(4095, reader.Header.Blocks.Length);
    }

    [Fact]
    public void The_stored_recording_of_format_1_still_reads()
    {
        var file = File.ReadAllBytes(Repository.PathOf("tests/PixelBridge.Service.Tests/Formats/recording-1.fseq"));
        var header = HeaderReader.Read(file, file.Length);
        Assert.Equal(TwoFeeds, header.Feeds);
        Assert.Equal(25, header.StepMs);
        AssertHolds(FseqFile.Counting(60, 524).Frames, file);
    }

    [Theory]
    [InlineData(0, 2, "recording of format 2, and this PixelBridge reads format 1")]
    [InlineData(0, 0, "list of recorded universes")]
    [InlineData(1, 9, "list of recorded universes")]
    [InlineData(5, 128, "list of recorded universes")]
    public void A_newer_or_damaged_header_of_ours_is_refused(int at, byte value, string reason)
    {
        var file = FseqFile.Recording(TwoFeeds, FseqFile.Counting(3, 524).Frames);
        file[0x8018 + 4 + at] = value;
        Assert.Contains(reason, Assert.Throws<FseqException>(() => FseqFile.Read(file)).Message);
    }

    /// <summary>A commit is put off only if the frames have not compressed, so that FPP would cut their block.</summary>
    private static void AssertHoldsWhatIsCommitted(FseqWriter writer, List<byte[]> frames, byte[] file)
    {
        if (writer.FramesCommitted < frames.Count)
        {
            Assert.True(file.Length - BitConverter.ToUInt16(file, 4) > frames.Count * writer.Channels);
        }

        if (writer.FramesCommitted > 0)
        {
            AssertHolds(frames.Take(writer.FramesCommitted), file);
        }
    }

    private static void AssertHolds(IEnumerable<byte[]> frames, byte[] file) =>
        Assert.Equal(
            frames.Select(frame => Convert.ToBase64String(frame)),
            FseqFile.Read(file).Select(frame => Convert.ToBase64String(frame))
        );

    private sealed class Watched : MemoryStream
    {
        private byte[] _synced = [];

        public Action<byte[], byte[]>? Wrote { get; set; }

        public void Sync() => _synced = ToArray();

        public override void Write(byte[] buffer, int offset, int count)
        {
            var newest = new byte[Math.Max(_synced.Length, Position + count)];
            _synced.CopyTo(newest, 0);
            Array.Copy(buffer, offset, newest, Position, count);
            base.Write(buffer, offset, count);
            if (count > 0)
            {
                Wrote?.Invoke(ToArray(), newest);
            }
        }
    }
}
