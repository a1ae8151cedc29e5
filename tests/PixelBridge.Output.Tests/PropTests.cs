using CsCheck;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;

namespace PixelBridge.Output.Tests;

/// <summary>Pixels of one, four and five colours, from the channels to what emulated chips latch.</summary>
public class PropTests
{
    private static readonly ColorSettings FiveAmps = new() { MaxMilliamps = 5000 };

    [Theory]
    [InlineData("tm1812", "RGBW", 3, "010203040506070809 0A0B0C")]
    [InlineData("tm1812", "RGBWC", 3, "0102030405 060708090A 0000 0B0C0D0E0F 00000000000000")]
    [InlineData("tm1809", "WGRB", 3, "04020103 08060507 00 0C0A090B 0000000000")]
    [InlineData("tm1804", "W", 4, "010203 040000")]
    [InlineData("ws2801", "W", 4, "010203 040000")]
    [InlineData("ucs8904", "RGB", 1, "0101 0202 0303 0000")]
    [InlineData("ws2805", "RGBWC", 2, "0102030405 060708090A")]
    [InlineData("fw1906", "GRBCW", 2, "020103050400 0706080A0900")]
    [InlineData("fw1906", "RGB", 2, "010203 040506")]
    public void A_chip_holds_as_many_whole_pixels_as_fit(string chip, string order, int pixels, string latched) =>
        Assert.Equal(Hex(latched), Settings(chip, Prop(pixels, order)).Show(Count(pixels * order.Length)));

    [Fact]
    public void Segments_of_different_widths_share_chips_and_null_pixels_take_their_segments_width() =>
        Assert.Equal(
            Hex("00 01 020304 00000000 0506070809 0A 000000"),
            Settings("tm1809", Prop(1, "W") with { NullPixels = 1 }, Prop(1, "RGB"), Prop(1, "RGBWC"), Prop(1, "W")).Show(Count(10))
        );

    [Fact]
    public void Any_mix_of_widths_on_any_chip_matches_a_chain_that_is_filled_chip_by_chip()
    {
        var part = Gen.Select(Gen.OneOfConst(1, 3, 4, 5), Gen.Int[1, 40], Gen.Int[0, 2], Gen.Bool, Gen.Int[0, 119]);
        var chips = Gen.OneOfConst([.. ChipCatalog.All.Where(chip => chip.BitsPerColor == 8 && chip.Name != "tm1829")]);
        Gen.Select(chips, part.Array[1, 4], Gen.Bool)
            .ForAll(
                300,
                test =>
                {
                    var (chip, parts, slowPath) = test;
                    var segments = parts
                        .Select(each =>
                            Prop(each.Item2, Shuffled(each.Item1 <= chip.Outputs ? each.Item1 : 1, each.Item5)) with
                            {
                                NullPixels = each.Item3,
                                Reverse = each.Item4,
                            }
                        )
                        .ToArray();
                    var (channels, chain, read) = (Count(segments.Sum(segment => segment.Channels)), new List<List<byte>> { new() }, 0);
                    foreach (var segment in segments)
                    {
                        var (order, colors) = (segment.Order.ToString(), segment.Order.Colors);
                        var lit = channels[read..(read += segment.Channels)]
                            .Chunk(colors)
                            .Select(pixel => order.Select(letter => pixel[colors == 1 ? 0 : "RGBWC".IndexOf(letter)]).ToArray());
                        foreach (
                            var pixel in Enumerable
                                .Repeat(new byte[colors], segment.NullPixels)
                                .Concat(segment.Reverse ? lit.Reverse() : lit)
                        )
                        {
                            chain.AddRange(
                                chain[^1].Count + colors > chip.Outputs
                                    ?
                                    [
                                        [],
                                    ]
                                    : []
                            );
                            chain[^1].AddRange(pixel);
                        }
                    }

                    Assert.Equal(
                        chain.SelectMany(outputs => outputs.Concat(new byte[chip.Outputs - outputs.Count])),
                        (Settings(chip.Name, segments) with { Interpolate = slowPath }).Show(channels)
                    );
                }
            );
    }

    [Theory]
    [InlineData("50", "RGB", "505050")]
    [InlineData("50", "RGBW", "00000050")]
    [InlineData("50", "RGBWC", "0000005000")]
    [InlineData("306010", "W", "60")]
    [InlineData("306010", "RGBWC", "2050001000")]
    [InlineData("30601008", "W", "68")]
    [InlineData("30601008", "RGBWC", "3060100800")]
    [InlineData("3060100804", "W", "6C")]
    [InlineData("30FA100804", "RGB", "3CFF1C")]
    [InlineData("306010F020", "RGBW", "306010FF")]
    public void An_input_with_other_colours_is_converted(string input, string order, string shown)
    {
        // The segment before it leaves its own light behind, which must not show.
        var settings = Settings("tm1812", Prop(1, "RGBWC"), Prop(1, order) with { Input = InputFormats.For(input.Length / 2) });
        Assert.Equal(Hex(shown), settings.Show([.. Fill(255, 5), .. Hex(input)])[5..(5 + order.Length)]);
    }

    [Fact]
    public void Each_white_has_its_own_balance()
    {
        var color = new ColorSettings { Balance = new(1, 1, 1, 0.5, 0.25) };
        Assert.Equal([200, 200, 200, 50, 100], (Settings("ws2805", Prop(1, "RGBCW")) with { Color = color }).Show(Fill(200, 5)));
        Assert.Equal([100, 100, 0], (Settings("tm1804", Prop(2, "W")) with { Color = color }).Show(200, 200));
    }

    [Theory]
    [InlineData("Solid", "#0102030405", 0, "0102030405 0C")]
    [InlineData("Solid", "#400000", 0, "4000000000 40")]
    [InlineData("Pixel", "#ffffff", 2, "0000000000 FF")]
    [InlineData("Channel", "#000000", 5, "0000000080 00")]
    [InlineData("Channel", "#000000", 1, "8000000000 80")]
    [InlineData("Rainbow", "#000000", 0, "FF00000000 00")]
    public void Patterns_reach_every_colour(string kind, string color, int number, string shown)
    {
        var renderer = new FrameRenderer(new OutputPlan(Settings("fw1906", Prop(1, "RGBWC"), Prop(1, "W"))));
        renderer.RenderPattern(Enum.Parse<PatternKind>(kind), Rgbw.Parse(color)!.Value, number, default);
        Assert.Equal(Hex(shown), renderer.Pixels);
        Assert.Equal(color, Rgbw.Parse(color).ToString());
    }

    [Fact]
    public void The_preview_mixes_in_both_whites_and_shows_a_dimmer_as_grey()
    {
        var plan = new OutputPlan(Settings("tm1809", Prop(2, "CWRGB"), Prop(1, "W"), Prop(1, "RGB")));
        var (renderer, rgb) = (new FrameRenderer(plan), new byte[12]);
        renderer.RenderChannels(Count(14));
        PixelReadout.ToRgb(plan, renderer.Pixels, rgb);
        Assert.Equal([10, 11, 12, 25, 26, 27, 11, 11, 11, 12, 13, 14], rgb);
    }

    [Fact]
    public void A_ws2815_is_dimmed_as_before_until_its_own_model_is_asked_for()
    {
        var (summed, white) = (Settings("ws2815", Prop(300, "GRB")) with { Color = FiveAmps }, Fill(255, 900));
        var series = summed with { Color = FiveAmps with { CurrentModel = CurrentModel.Brightest } };
        Assert.Equal(Fill(94, 900), summed.Show(white));
        Assert.Equal(white, series.Show(white));
        Assert.Equal(4500, PixelReadout.FullWhiteMilliamps(new OutputPlan(series)));
        Assert.Equal(4500, PixelReadout.HeaviestSecondaryColor(new OutputPlan(series)).Milliamps);
    }

    [Fact]
    public void No_frame_of_any_width_exceeds_the_limit_and_none_is_dimmed_much_further()
    {
        Gen.Select(Gen.OneOfConst("W", "RGB", "RGBW", "RGBWC"), Gen.Enum<CurrentModel>(), Gen.Int[1, 900], Gen.Bool, Gen.Byte.Array[100])
            .ForAll(
                300,
                test =>
                {
                    var (order, model, limit, dither, channels) = test;
                    var color = new ColorSettings
                    {
                        MaxMilliamps = limit,
                        MilliampsPerChannel = PerColor.All(25.5),
                        CurrentModel = model,
                        Dither = dither,
                    };
                    var plan = (Settings("tm1812", Prop(20, order)) with { Color = color }).Plan();
                    var renderer = new FrameRenderer(plan.Output);
                    renderer.RenderChannels(channels);
                    var shown = Draw(plan.Latch(plan.Encode(renderer)).Chunk(12).SelectMany(chip => chip[..(12 - (12 % order.Length))]));
                    Assert.InRange(shown, Math.Min(limit - 10, Draw(channels[..(20 * order.Length)])), limit);
                    Assert.Equal(shown, PixelReadout.Milliamps(plan.Output, renderer.Pixels), 6);

                    double Draw(IEnumerable<byte> values) =>
                        values.Chunk(order.Length).Sum(pixel => model == CurrentModel.Sum ? pixel.Sum(value => value) : pixel.Max()) / 10.0;
                }
            );
    }

    [Fact]
    public void An_edit_to_narrower_pixels_puts_out_the_chips_that_are_no_longer_reached()
    {
        var stage = new Stage(Settings("tm1804", Prop(3, "RGB")));
        stage.Frame(9);
        stage.Run(50);
        stage.Sent.Clear();
        stage.Assign(Settings("tm1804", Prop(3, "W")));
        stage.Run(50);
        Assert.Contains(stage.Sent, frame => frame.Pixels is [_, _, _, 0, 0, 0, 0, 0, 0]);
    }

    private static Segment Prop(int pixels, string order) => Strip(pixels, input: InputFormats.For(order.Length), order: order);

    private static byte[] Count(int channels) => [.. Enumerable.Range(1, channels).Select(value => (byte)value)];

    private static string Shuffled(int colors, int seed)
    {
        var letters = ColorOrder.LettersOf(colors).ToCharArray();
        new Random(seed).Shuffle(letters);
        return new string(letters);
    }
}
