using System.IO.Compression;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Shows.Fseq;
using ZstdSharp;

namespace PixelBridge.Service.Tests;

/// <summary>Other programs' FSEQ files, laid out from the format's table and not by our writer.</summary>
internal sealed record FseqFile(byte[][] Frames)
{
    public int StepMs { get; init; } = 25;

    public int Major { get; init; } = 2;

    /// <summary>none, zstd, zlib, vixen (zstd that is flushed and never ended) or pieces (a zstd frame for each frame).</summary>
    public string Packing { get; init; } = "none";

    public int BlockFrames { get; init; } = 4;

    public int Padding { get; init; }

    public bool EmptyTable { get; init; }

    public (int First, int Count)[] Ranges { get; init; } = [];

    public byte[] Variables { get; init; } = [];

    /// <summary>Every channel is 1 in the first frame, 2 in the next, and so on from the given level.</summary>
    public static FseqFile Counting(int frames, int channels = 6, int from = 1) =>
        new([.. Enumerable.Range(from, frames).Select(level => Enumerable.Repeat((byte)level, channels).ToArray())]);

    public static FseqFile Noise(int frames, int channels, int seed = 1)
    {
        var random = new Random(seed);
        return new([.. Enumerable.Range(0, frames).Select(_ => random.GetItems<byte>([0, 0, 0, 7, 99, 255], channels))]);
    }

    public static byte[] Recording(FeedId[] feeds, IEnumerable<byte[]> frames, int stepMs = 25)
    {
        using var file = new MemoryStream();
        using var writer = new FseqWriter(file, () => { }, feeds, stepMs);
        foreach (var frame in frames)
        {
            writer.Append(frame);
        }

        writer.Finish();
        return file.ToArray();
    }

    public static List<byte[]> Read(byte[] file)
    {
        using var reader = new FseqReader(new MemoryStream(file));
        var frames = new List<byte[]>();
        while (reader.Next < reader.Header.Frames)
        {
            frames.Add(new byte[reader.Header.Channels]);
            reader.Read(frames[^1]);
        }

        return frames;
    }

    public byte[] ToBytes()
    {
        var blocks = Frames.Chunk(BlockFrames).Select(Pack).ToArray();
        var entries = Major == 1 || EmptyTable ? 0 : blocks.Length + Padding;
        var variablesAt = Major == 1 ? 28 : 32 + (8 * entries) + (6 * Ranges.Length);
        var type = Packing switch
        {
            "none" => 0,
            "zlib" => 2,
            _ => 1,
        };
        return
        [
            .. "PSEQ"u8,
            .. Number(variablesAt + Variables.Length, 2),
            0,
            (byte)Major,
            .. Number(variablesAt, 2),
            .. Number(Frames[0].Length, 4),
            .. Number(Frames.Length, 4),
            .. Number(StepMs, 2),
            .. Major == 1
                ? [0, 0, 0, 0, 1, 2, 0, 0]
                : new byte[] { (byte)((entries >> 8 << 4) | type), (byte)entries, (byte)Ranges.Length, 0 },
            .. new byte[Major == 1 ? 0 : 8],
            .. blocks.Take(entries).SelectMany((block, index) => Number(index * BlockFrames, 4).Concat(Number(block.Length, 4))),
            .. new byte[8 * Padding],
            .. Ranges.SelectMany(range => Number(range.First, 3).Concat(Number(range.Count, 3))),
            .. Variables,
            .. blocks.SelectMany(block => block),
        ];
    }

    private static byte[] Number(int value, int size) => BitConverter.GetBytes(value)[..size];

    private byte[] Pack(byte[][] frames)
    {
        byte[] plain = [.. frames.SelectMany(frame => frame)];
        if (Packing == "none")
        {
            return plain;
        }

        if (Packing == "pieces")
        {
            using var zstd = new Compressor();
            return [.. frames.SelectMany(frame => zstd.Wrap(frame).ToArray())];
        }

        using var packed = new MemoryStream();
        using Stream packer = Packing == "zlib" ? new ZLibStream(packed, CompressionLevel.Fastest, true) : new CompressionStream(packed, 1);
        packer.Write(plain);
        (Packing == "vixen" ? (Action)packer.Flush : packer.Dispose)();
        return packed.ToArray();
    }
}
