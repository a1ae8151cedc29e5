using CsCheck;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Rendering;

namespace PixelBridge.Output.Tests;

public class LayoutTests
{
    [Theory]
    [InlineData(1, null, "1:0+510 2:0+90")]
    [InlineData(1, 512, "1:0+512 2:0+88")]
    [InlineData(1, 510, "1:0+510 2:0+90")]
    [InlineData(10, null, "1:9+501 2:0+99")]
    [InlineData(511, null, "2:0+510 3:0+90")]
    public void A_string_runs_on_through_universes(int channel, int? perUniverse, string runs) =>
        Assert.Equal(
            runs,
            string.Join(
                ' ',
                ChannelMap
                    .RunsOf(Strip(200) with { Start = new UniverseAddress(1, channel), ChannelsPerUniverse = perUniverse }, 0)
                    .Select(run => $"{((UniverseFeedId)run.Feed).Universe}:{run.Offset}+{run.Length}")
            )
        );

    [Fact]
    public void Any_mix_of_layout_and_colour_options_matches_a_plain_model_of_each_pixel()
    {
        var layout = Gen.Select(Gen.Int[0, 2], Gen.Bool, Gen.OneOfConst(0, 0, 1, 5, 8), Gen.OneOfConst(1, 1, 2, 7));
        var address = Gen.Select(Gen.Int[0, 3], Gen.Int[1, 500], Gen.OneOfConst<int?>(null, null, 500, 510, 512));
        var part = Gen.Select(Gen.Int[1, 220], address, layout, Gen.Int[0, 7], Gen.Int[0, 23]);
        var color = Gen.Select(Gen.OneOfConst(1, 1, 2.2, 0.6), Gen.OneOfConst(1, 1, 0.5, 0.13), Gen.OneOfConst(1, 1, 0.8));
        Gen.Select(Gen.OneOfConst([.. ChipCatalog.All.Where(chip => chip.Order.Colors < 5)]), part.Array[1, 3], color)
            .ForAll(
                400,
                test =>
                {
                    var (chip, parts, (gamma, brightness, balance)) = test;
                    var colors = chip.Order.Colors;
                    var segments = parts
                        .Select(each => new Segment(
                            each.Item1,
                            new UniverseAddress(each.Item2.Item1, each.Item2.Item2),
                            each.Item4 < 4 ? (InputFormat)each.Item4 : (InputFormat)(colors - 3),
                            Order(colors, each.Item5)
                        )
                        {
                            ChannelsPerUniverse = each.Item2.Item3,
                            NullPixels = each.Item3.Item1,
                            Reverse = each.Item3.Item2,
                            Zigzag = each.Item3.Item3,
                            Group = each.Item3.Item4,
                        })
                        .ToArray();
                    var settings = Settings(chip.Name, segments) with
                    {
                        Color = new ColorSettings
                        {
                            Gamma = gamma,
                            Brightness = brightness,
                            Balance = new(1, balance, 1, balance, 1),
                        },
                    };
                    var map = new ChannelMap(segments, chip.Outputs);
                    var channels = new byte[map.Channels];
                    Array.ForEach(map.Feeds, feed => feed.Copy(Universe(((UniverseFeedId)feed.Id).Universe), channels));

                    var shown = settings
                        .Show(channels)
                        .Chunk(chip.BytesPerColor)
                        .Select(bytes => bytes.Aggregate(0, (value, next) => (value << 8) | next))
                        .ToArray();
                    var expected = segments
                        .SelectMany(segment =>
                            Model(segment, colors, gamma, [brightness, brightness * balance, brightness, brightness * balance])
                        )
                        .ToArray();
                    Assert.DoesNotContain(shown[expected.Length..], value => value != 0);
                    for (var index = 0; index < expected.Length; index++)
                    {
                        var exact = Math.Min(
                            expected[index] * chip.MaxLevel,
                            chip.Name == "tm1829" && index % 3 == 0 ? 254 : chip.MaxLevel
                        );
                        Assert.InRange(shown[index] - exact, -0.505, 0.505);
                    }
                }
            );
    }

    [Fact]
    public void The_preview_undoes_the_wiring()
    {
        var plan = Settings("ws2812b", Strip(6, order: "GRB") with { Reverse = true, Zigzag = 3, NullPixels = 1 }, Strip(1, order: "BGR"))
            .Plan();
        var (renderer, rgb) = (new FrameRenderer(plan.Output), new byte[21]);
        renderer.RenderChannels(Ramp(21));
        PixelReadout.ToRgb(plan.Output, renderer.Pixels, rgb);
        Assert.Equal(Ramp(21), rgb);
    }

    private static byte[] Universe(int number) => Ramp(512, number * 37);

    private static ColorOrder Order(int colors, int shuffle)
    {
        var letters = "RGBW"[..colors].ToCharArray();
        new Random(shuffle).Shuffle(letters);
        return ColorOrder.Of(new string(letters));
    }

    /// <summary>Each colour on the wire, from 0 to 1, worked out from the words of the design.</summary>
    private static IEnumerable<double> Model(Segment segment, int colors, double gamma, double[] scale)
    {
        var (size, inputs) = (segment.Input.Channels(), new List<double[]>());
        var (universe, slot) = (((UniverseAddress)segment.Start).Universe, segment.Start.Channel - 1);
        while (inputs.Count < segment.Pixels)
        {
            (universe, slot) = segment.ChannelsPerUniverse is null && slot + size > 512 ? (universe + 1, 0) : (universe, slot);
            var bytes = new int[size];
            for (var index = 0; index < size; index++)
            {
                (universe, slot) = slot == segment.ChannelsPerUniverse ? (universe + 1, 0) : (universe, slot);
                bytes[index] = Universe(universe)[slot++];
            }

            inputs.Add([
                .. bytes
                    .Chunk(size / segment.Input.Colors())
                    .Select(value => Math.Pow(value.Length == 2 ? ((value[0] * 256) + value[1]) / 65535.0 : value[0] / 255.0, gamma)),
            ]);
        }

        var rows = Enumerable.Range(0, segment.Pixels).Chunk(segment.Zigzag == 0 ? segment.Pixels : segment.Zigzag);
        var places = rows.SelectMany((row, number) => number % 2 == 1 ? Enumerable.Reverse(row) : row).ToArray();
        var lit = Enumerable
            .Range(0, segment.Pixels)
            .Select(pixel => inputs[places[segment.Reverse ? segment.Pixels - 1 - pixel : pixel] / segment.Group])
            .Select(light =>
                light.Length < colors ? [.. light.Select(value => value - light.Min()), light.Min()]
                : light.Length > colors ? [.. light[..3].Select(value => Math.Min(1, value + light[3]))]
                : light
            );
        return new double[segment.NullPixels * colors].Concat(
            lit.SelectMany(light =>
                segment.Order.ToString().Select(letter => light["RGBW".IndexOf(letter)] * scale["RGBW".IndexOf(letter)])
            )
        );
    }
}
