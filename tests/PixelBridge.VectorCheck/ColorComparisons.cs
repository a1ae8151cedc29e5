using System.Runtime.Intrinsics;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Vectors;

namespace PixelBridge.VectorCheck;

/// <summary>The colour path beside its plain twin, on seeded random outputs: any chip, layout, input, order and setting.</summary>
internal static class ColorComparisons
{
    private const int Outputs = 1500;

    /// <summary>7, 8 and 16 bits, and 3 to 12 outputs.</summary>
    private static readonly string[] ChipNames =
    [
        "tm1804",
        "tm1809",
        "tm1812",
        "sk6812-rgbw",
        "ws2805",
        "fw1906",
        "ucs8903",
        "ucs8904",
        "lpd8806",
    ];

    public static IEnumerable<(string Name, bool Same)> All() =>
        Enumerable
            .Range(0, Outputs)
            .Select(seed => ($"the colour path, seed {seed}", Agree(new Random(seed))))
            .Append(("every 16-bit channel over 65535", Enumerable.Range(0, 65536).All(Divides)))
            .Append(("the draw of a long string at full", SumsWithoutOverflow()));

    private static bool Divides(int value) => VectorMath.Over65535(Vector128.Create((double)value)) == Vector128.Create(value / 65535.0);

    private static bool SumsWithoutOverflow()
    {
        var bytes = new byte[100_006];
        var levels = new uint[100_000];
        Array.Fill(bytes, byte.MaxValue);
        Array.Fill(levels, uint.MaxValue);
        return VectorSums.OfBytes(bytes) == 100_006L * 255
            && VectorSums.OfBigEndianPairs(bytes) == 50_003L * 65535
            && VectorSums.OfLevels(levels) == 100_000L * uint.MaxValue;
    }

    private static bool Agree(Random random)
    {
        var chip = ChipCatalog.Find(random.OneOf(ChipNames))!;
        var map = new ChannelMap([.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => AnySegment(random, chip))], chip.Outputs);
        var (settings, dither) = (AnySettings(random, map), Dither.For(random.OneOf(50, 100, 200, 400, 800)));
        var milliamps = random.OneOf(PerColor.All(20), PerColor.All(20), new PerColor(12, 7, 15, 31, 26));
        var fast = new ColorPath(chip, map, settings, CurrentMeter.For(chip, map, settings.CurrentModel!.Value, milliamps), dither);
        var plain = new PlainColorPath(chip, map, settings, milliamps, dither.Cycle);
        var (levels, pixels) = (fast.NewLevels(), new byte[map.Chips * chip.BytesPerChip]);

        // Several frames, so that nothing of one may stay in the next.
        for (var frame = 0; frame < 3; frame++)
        {
            var channels = AnyChannels(random, map.Channels);
            fast.Decode(channels, levels);
            if (!SameFrom(plain.Decode(channels)))
            {
                return false;
            }
        }

        var bytes = AnyChannels(random, 5);
        var color = new Rgbw(bytes[0], bytes[1], bytes[2], random.OneOf<byte>(0, bytes[3]), random.OneOf<byte>(0, bytes[4]));
        foreach (var placed in map.Segments)
        {
            for (var pixel = 0; pixel < placed.Segment.Pixels; pixel++)
            {
                fast.Paint(color, placed, pixel, levels);
            }
        }

        return SameFrom(plain.Paint(color));

        bool SameFrom(uint[] expected)
        {
            var (dimmer, fade, first) = (random.Fraction(), random.Fraction(), random.OneOf(0, random.Next(), int.MaxValue));
            fast.Limit(levels, dimmer, fade);
            return levels.Take(expected.Length).SequenceEqual(expected)
                && Enumerable
                    .Range(0, Math.Min(dither.Cycle, 3))
                    .All(later =>
                        plain.Quantize(expected, dimmer, fade, first + later) is var (plainBytes, varies)
                        && fast.Round(first + later, pixels) == varies
                        && pixels.SequenceEqual(plainBytes)
                    );
        }
    }

    private static Segment AnySegment(Random random, Chip chip)
    {
        var letters = ColorOrder.LettersOf(random.OneOf([.. new[] { 1, 3, 4, 5 }.Where(colors => colors <= chip.Outputs)])).ToCharArray();
        random.Shuffle(letters);
        return new(random.Next(1, 30), new UniverseAddress(1, 1), random.OneOf(Enum.GetValues<InputFormat>()), ColorOrder.Of(new(letters)))
        {
            NullPixels = random.OneOf(0, 0, 1, 5),
            Reverse = random.Next(4) == 0,
            Zigzag = random.OneOf(0, 0, 4),
            Group = random.OneOf(1, 1, 3),
        };
    }

    private static ColorSettings AnySettings(Random random, ChannelMap map) =>
        new()
        {
            Gamma = random.OneOf(1, 2.2, 2.8),
            Brightness = random.Fraction(),
            Balance = new(random.Fraction(), random.Fraction(), random.Fraction(), random.Fraction(), random.Fraction()),
            MaxMilliamps = random.OneOf<double?>(null, random.Next(1, 5 * map.LitPixels), random.Next(1, 60 * map.LitPixels)),
            CurrentModel = random.OneOf(CurrentModel.Sum, CurrentModel.Sum, CurrentModel.Brightest),
        };

    /// <summary>Noise, or only the values at which rounding and carrying go wrong.</summary>
    private static byte[] AnyChannels(Random random, int count) =>
        random.GetItems(
            random.OneOf<byte[]>([.. Enumerable.Range(0, 256).Select(value => (byte)value)], [0, 1, 127, 128, 254, 255], [0, 255]),
            count
        );

    private static double Fraction(this Random random) => random.OneOf(1, 1, 1, 0.5, random.Next(256) / 255.0, random.NextDouble());

    private static T OneOf<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];
}
