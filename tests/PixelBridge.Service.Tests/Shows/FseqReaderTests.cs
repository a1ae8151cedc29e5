using System.Security.Cryptography;
using System.Text.Json.Nodes;
using CsCheck;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Tests;

public sealed class FseqReaderTests
{
    private static readonly FseqFile Plain = FseqFile.Noise(23, 37);

    private static readonly Dictionary<string, FseqFile> Kinds = new()
    {
        ["version 1"] = Plain with { Major = 1 },
        ["uncompressed"] = Plain with { EmptyTable = true },
        ["uncompressed, with Vixen's table"] = Plain,
        ["zstd, with a padded table"] = Plain with { Packing = "zstd", Padding = 3 },
        ["zstd that never ends"] = Plain with { Packing = "vixen" },
        ["several zstd frames in a block"] = Plain with { Packing = "pieces" },
        ["an empty table"] = Plain with { Packing = "zstd", BlockFrames = 23, EmptyTable = true },
        ["over 255 blocks"] = FseqFile.Noise(300, 5) with { Packing = "zlib", BlockFrames = 1 },
        ["sparse zlib"] = Plain with { Packing = "zlib", Padding = 1, Ranges = [(900, 30), (5, 7)] },
        ["odd variable headers"] = Plain with { Variables = [0, 0, 0, 0, 6, 0, .. "mfa\0"u8, 200, 0, .. "zz"u8, 1, 0, 0] },
    };

    public static TheoryData<string> KindNames => [.. Kinds.Keys];

    [Theory]
    [MemberData(nameof(KindNames))]
    public void Every_kind_of_file_gives_its_frames_in_turn_and_in_any_order(string kind)
    {
        var (file, random) = (Kinds[kind], new Random(1));
        byte[] bytes = [.. file.ToBytes(), .. "trailing bytes"u8];
        Assert.Equal(file.Frames, FseqFile.Read(bytes));

        using var reader = new FseqReader(new MemoryStream(bytes));
        reader.Verify(() => { });
        var frame = new byte[reader.Header.Channels];
        foreach (var wanted in Enumerable.Range(0, 60).Select(_ => random.Next(file.Frames.Length)))
        {
            reader.Approach(wanted);
            Assert.InRange(wanted - reader.Next, 0, file.BlockFrames - 1);
            while (reader.Next <= wanted)
            {
                reader.Read(frame);
            }

            Assert.Equal(file.Frames[wanted], frame);
        }
    }

    [Fact]
    public void Frames_may_begin_inside_the_fixed_header_and_the_old_signature_is_taken()
    {
        byte[] file = [.. "FSEQ"u8, 24, 0, 0, 2, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 50, 0, 0, 0, 0, 0, 1, 2, 3, 4];
        Assert.Equal(
            [
                [1, 2],
                [3, 4],
            ],
            FseqFile.Read(file)
        );
    }

    [Fact]
    public void Channels_are_found_as_a_plain_table_would_find_them() =>
        Gen.Select(Gen.Select(Gen.Int[0, 60], Gen.Int[0, 20]).Array[0, 6], Gen.Int[0, 90], Gen.Int[1, 40])
            .ForAll(
                500,
                sample =>
                {
                    var (ranges, address, length) = sample;
                    var extents = ranges.Select((range, index) => new Extent(range.Item1, range.Item2, index * 20)).ToArray();
                    var frame = Enumerable.Range(1, 120).Select(level => (byte)level).ToArray();
                    var table = new byte[130];
                    foreach (var extent in extents.OrderBy(extent => extent.Address).Reverse())
                    {
                        frame.AsSpan(extent.Offset, extent.Length).CopyTo(table.AsSpan((int)extent.Address));
                    }

                    var (index, found) = (new ChannelIndex(extents), Enumerable.Repeat((byte)255, length).ToArray());
                    index.Copy(frame, address, found);
                    Assert.Equal(table[address..(address + length)], found);
                    Assert.Equal(found.Count(level => level > 0), index.Find(address, length).Sum(piece => piece.Length));
                }
            );

    [Fact]
    public void Real_files_give_the_frames_that_FPP_reads()
    {
        var data = Environment.GetEnvironmentVariable("PIXELBRIDGE_PUBLIC_DATA");
        Assert.SkipWhen(
            string.IsNullOrEmpty(data),
            "This test needs public data: set PIXELBRIDGE_PUBLIC_DATA to a folder that holds shows/fseq/ (see tests/rig/README.md)."
        );
        var folder = Path.Join(data, "shows/fseq");
        var expected = JsonNode.Parse(File.ReadAllText(Path.Join(folder, "expected.json")))!;
        var paths = Directory.GetFiles(folder, "*.fseq");
        Assert.NotEmpty(paths);
        Assert.All(
            paths,
            path =>
            {
                var facts = expected[Path.GetFileName(path)]!;
                using var file = File.OpenRead(path);
                using var reader = new FseqReader(file);
                using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
                var (stored, whole) = (new byte[reader.Header.Channels], new byte[(int)facts["lastChannel"]!]);
                while (reader.Next < reader.Header.Frames)
                {
                    reader.Read(stored);
                    reader.Header.Index.Copy(stored, 0, whole);
                    hash.AppendData(whole);
                }

                Assert.Equal((string?)facts["sha256OfFrames"], Convert.ToHexStringLower(hash.GetHashAndReset()));
                Assert.Equal((int)facts["stepMs"]!, reader.Header.StepMs);
            }
        );
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("\uFEFF\n<?xml version=\"1.0\"?><xsequence/>", ".xsq")]
    [InlineData("ESEQ\u0001\0\0\0", "ESEQ effect")]
    [InlineData("PK\u0003\u0004", "zip archive")]
    [InlineData("ID3 and then music", "not an FSEQ file")]
    [InlineData("PSEQ ", "cut off: it ends inside its header")]
    public void A_foreign_file_is_named(string text, string reason) =>
        Assert.Contains(reason, Refusal(System.Text.Encoding.UTF8.GetBytes(text)));

    [Theory]
    [InlineData(7, "03", "FSEQ version 3.0")]
    [InlineData(4, "2800", "begin inside its header")]
    [InlineData(10, "01004000", "4,194,305 channels a frame, and the limit is 4,194,304")]
    [InlineData(14, "FFFFFFFF", "4,294,967,295 frames, and the limit is 100,000,000")]
    [InlineData(10, "0000400000000100", "a block that unpacks to")]
    [InlineData(10, "00000000", "holds no channels")]
    [InlineData(14, "00000000", "holds no frames")]
    [InlineData(18, "00", "last 0 ms")]
    [InlineData(20, "07", "compression type 7")]
    [InlineData(32, "01", "out of order")]
    [InlineData(48, "01", "out of order")]
    [InlineData(83, "FFFFFF", "sparse ranges hold more")]
    [InlineData(36, "FFFFFF", "is cut off")]
    [InlineData(14, "18", "frame 23, at 0.6 s, cannot be read")]
    [InlineData(86, "00", "frame 0, at 0 s, cannot be read")]
    [InlineData(91, "78", "zstd window, and the limit is 16 MB")]
    public void A_bad_field_is_named(int at, string hex, string reason)
    {
        var file = (Plain with { Packing = "zstd", Ranges = [(0, 37)] }).ToBytes();
        Convert.FromHexString(hex).CopyTo(file, at);
        Assert.Contains(reason, Refusal(file));
    }

    [Fact]
    public void A_file_past_the_size_limit_is_refused_from_its_header() =>
        Assert.Contains("limit is 64 GB", Assert.Throws<FseqException>(() => HeaderReader.Read(Plain.ToBytes(), (64L << 30) + 1)).Message);

    [Theory]
    [MemberData(nameof(KindNames))]
    public void A_file_that_is_cut_anywhere_in_its_frames_is_refused(string kind)
    {
        var file = Kinds[kind].ToBytes();
        for (var length = 4; length < file.Length; length += 1 + (file.Length / 200))
        {
            Assert.Matches(kind == "an empty table" ? "cut off|damaged" : "cut off", Refusal(file[..length]));
        }
    }

    [Fact]
    public void A_changed_byte_in_a_zlib_block_is_caught_by_its_checksum()
    {
        var file = (Plain with { Packing = "zlib" }).ToBytes();
        file[^1] ^= 1;
        Assert.Contains("is damaged", Refusal(file));
    }

    [Fact]
    [Alone]
    public void Fuzzed_files_are_read_or_refused_in_bounded_memory()
    {
        var cases = int.TryParse(Environment.GetEnvironmentVariable("PIXELBRIDGE_FUZZ_FILES"), out var asked) ? asked : 4000;
        byte[][] seeds =
        [
            .. Kinds.Values.Select(kind => kind.ToBytes()),
            FseqFile.Recording([new UniverseFeedId(3), new DdpFeedId(9, 30)], FseqFile.Noise(30, 542).Frames),
        ];
        var (random, refused) = (new Random(20261220), 0);
        for (var round = 0; round < cases; round++)
        {
            var file = seeds[round % seeds.Length].ToArray();
            for (var changes = random.Next(1, 5); changes > 0; changes--)
            {
                // The ends hold the fixed header, and a recording's own header and data.
                var near = random.Next(Math.Min(file.Length, 1 << random.Next(5, 14)));
                file[random.Next(3) == 0 ? file.Length - 1 - near : near] = (byte)(
                    random.Next(3) == 0 ? random.Next(-1, 3) : random.Next()
                );
            }

            var stream = new MemoryStream(file, 0, random.Next(8) == 0 ? random.Next(file.Length) : file.Length);
            var before = GC.GetAllocatedBytesForCurrentThread();
            try
            {
                using var reader = new FseqReader(stream);
                var (header, frame) = (reader.Header, new byte[reader.Header.Channels]);
                while (reader.Next < header.Frames)
                {
                    reader.Read(frame);
                }

                header.Index.Copy(frame, 0, new byte[1000]);
                FeedTable.IndexOf(header.Feeds ?? [], header.Index).Copy(frame, FeedTable.AddressOf(new UniverseFeedId(3)), new byte[512]);
            }
            catch (FseqException)
            {
                refused++;
            }

            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 3L * FseqLimits.Channels);
        }

        Assert.InRange(refused, cases / 10, cases * 9 / 10);
    }

    private static string Refusal(byte[] file) =>
        Assert
            .Throws<FseqException>(() =>
            {
                using var reader = new FseqReader(new MemoryStream(file));
                reader.Verify(() => { });
            })
            .Message;
}
