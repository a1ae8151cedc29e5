using CsCheck;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;

namespace PixelBridge.Output.Tests;

/// <summary>Pixels whose colours draw different currents.</summary>
public sealed class ChannelCurrentTests
{
    private static readonly PerColor HeavyWhite = new(10, 10, 10, 20, 20);

    private static readonly Gen<PerColor> AnyCurrents = Gen.Int[1, 600]
        .Array[5]
        .Select(tenths => new PerColor(tenths[0], tenths[1], tenths[2], tenths[3], tenths[4]).Select(figure => figure / 10));

    private static readonly Gen<Segment> AnySegment = Gen.Select(
        Gen.Int[1, 12],
        Gen.Enum<InputFormat>(),
        Gen.OneOfConst("W", "RGB", "BGR", "GRBW", "WRGB", "CWBGR", "GRBCW"),
        Gen.Int[0, 2],
        (pixels, input, order, nullPixels) => Strip(pixels, input: input, order: order) with { NullPixels = nullPixels }
    );

    [Theory]
    [InlineData("RGBW", "FF000000", "FF000000")]
    [InlineData("RGBW", "000000FF", "0000007F")]
    [InlineData("WRGB", "FF000000", "00FF0000")]
    [InlineData("WRGB", "000000FF", "7F000000")]
    public void A_white_that_draws_twice_as_much_is_limited_to_half_in_any_colour_order(string order, string sent, string shown)
    {
        var settings = Limited("sk6812-rgbw", 1000, HeavyWhite, Strip(100, input: InputFormat.Rgbw, order: order));
        Assert.Equal(Repeat(shown, 100), settings.Show(Repeat(sent, 100)));
    }

    [Fact]
    public void White_that_is_made_from_rgb_draws_what_the_white_led_does()
    {
        var settings = Limited("sk6812-rgbw", 1000, HeavyWhite, Strip(100, order: "GRBW"));
        Assert.Equal(Repeat("0000007F", 100), settings.Show(Repeat("FFFFFF", 100)));
        Assert.Equal(2000, PixelReadout.SolidMilliamps(new OutputPlan(settings), Rgbw.White));
    }

    [Fact]
    public void A_frame_that_draws_exactly_the_limit_is_not_dimmed()
    {
        var settings = Limited("tm1804", 1610, new PerColor(16.1, 30, 7, 0, 0), Strip(100));
        Assert.Equal(Repeat("FF0000", 100), settings.Show(Repeat("FF0000", 100)));
    }

    [Fact]
    public void The_global_brightness_lowers_every_colours_current()
    {
        var settings = Limited("apa102", 1000, new PerColor(31, 62, 93, 0, 0), Strip(1)) with { GlobalBrightness = 10 };
        Assert.Equal(60, PixelReadout.FullWhiteMilliamps(new OutputPlan(settings)));
    }

    [Fact]
    public void The_heaviest_colour_need_not_be_yellow()
    {
        var settings = Limited("sk6812-rgbw", 1000, new PerColor(10, 20, 30, 5, 5), Strip(1, order: "GRBW"));
        Assert.Equal(new ColorDraw("cyan", 50), PixelReadout.HeaviestSecondaryColor(new OutputPlan(settings)));
    }

    [Fact]
    public void The_largest_figures_on_the_longest_16_bit_string_do_not_overflow()
    {
        var currents = new PerColor(10_000, 10_000, 10_000, 9_999, 0);
        var plan = new OutputPlan(Limited("ucs8904", 10_000_000, currents, Strip(20_000, input: InputFormat.Rgbw, order: "RGBW")));
        var renderer = new FrameRenderer(plan);
        renderer.RenderChannels(Repeat("FFFFFFFF", 20_000));
        Assert.InRange(PixelReadout.Milliamps(plan, renderer.Pixels), 9_980_000, 10_000_000);
    }

    [Fact]
    public void No_refresh_exceeds_the_limit_and_none_is_dimmed_much_further() =>
        Gen.Select(AnyOutput(), Gen.Byte.Array[300])
            .ForAll(
                400,
                test =>
                {
                    var (settings, channels) = test;
                    var limit = settings.Color.MaxMilliamps!.Value;
                    var withoutLimit = settings with { Color = settings.Color with { MaxMilliamps = null } };
                    var unlimited = new FrameRenderer(new OutputPlan(withoutLimit));
                    unlimited.RenderChannels(channels);
                    var wanted = DrawByHand(settings, unlimited.Pixels);

                    // Rounding may take up to one step from every LED, in the unlimited frame and in the limited one.
                    var plan = new OutputPlan(settings);
                    var slack = 2 * plan.Meter.MilliampsOfAllLeds / settings.Chip.MaxLevel;
                    var renderer = new FrameRenderer(plan);
                    renderer.RenderChannels(channels);
                    AssertDraws(Math.Min(limit, wanted) - slack);
                    for (var refresh = 0; refresh < 16 && renderer.IsDithering; refresh++)
                    {
                        renderer.Round();
                        AssertDraws(Math.Min(limit, wanted) - slack);
                    }

                    renderer.RenderColor(new Rgbw(255, 255, 255, 255, 255));
                    AssertDraws(atLeast: 0);

                    void AssertDraws(double atLeast)
                    {
                        var drawn = DrawByHand(settings, renderer.Pixels);
                        Assert.InRange(drawn, atLeast, limit + 1e-6);
                        Assert.Equal(drawn, PixelReadout.Milliamps(plan, renderer.Pixels), tolerance: 1e-6);
                    }
                }
            );

    [Fact]
    public void A_supply_is_shared_out_and_limited_by_each_colours_current()
    {
        var supply = new Supply("left", 1500);
        var whites = Limited("sk6812-rgbw", 10_000, HeavyWhite, Strip(100, input: InputFormat.W, order: "W")) with { Supply = supply };
        var colors = Limited("sk6812-rgbw", 10_000, HeavyWhite, Strip(20, input: InputFormat.Rgbw, order: "GRBW")) with { Supply = supply };

        var devices = DevicePlanner.Plan([whites, colors], Board.Unknown, null, (_, reason) => Assert.Fail(reason));
        Assert.Equal([1000.0, 500.0], devices.Select(device => device.Supplies[0].MaxMilliamps));

        var engine = devices[1].Engine();
        var output = engine.Outputs[0];
        output.StageFrame(Repeat("FF00FFFF", 128), default);
        engine.ShowStaged(default);
        Assert.Equal(Repeat("009F9F9F", 20), output.Sent);
    }

    private static Gen<OutputSettings> AnyOutput() =>
        from chipName in Gen.OneOfConst("tm1812", "fw1906", "ucs8904", "sk6812-rgbw", "lpd8806")
        let chip = ChipCatalog.Find(chipName)!
        from segments in AnySegment.Where(segment => segment.Order.Colors <= chip.Outputs).Array[1, 3]
        from currents in AnyCurrents
        from model in Gen.Enum<CurrentModel>()
        from limit in Gen.Int[1, 1200]
        from dither in Gen.Bool
        from gamma in Gen.OneOfConst(1, 2.2)
        select Settings(chipName, segments) with
        {
            Color = new ColorSettings
            {
                MaxMilliamps = limit,
                MilliampsPerChannel = currents,
                CurrentModel = model,
                Dither = dither,
                Gamma = gamma,
            },
        };

    /// <summary>Counts a frame's current from the config's own figures, without a meter.</summary>
    private static double DrawByHand(OutputSettings settings, byte[] pixels)
    {
        var chip = settings.Chip;
        var values = pixels.Chunk(chip.BytesPerColor).Select(bytes => bytes.Aggregate(0, (value, next) => (value << 8) | next)).ToArray();
        var currents = settings.Color.MilliampsPerChannel!.Value;
        var total = 0.0;
        foreach (var placed in new ChannelMap(settings.Segments, chip.Outputs).Segments)
        {
            var letters = placed.Segment.Order.ToString();
            foreach (var first in placed.ChipOutputs)
            {
                var leds = letters.Select((letter, position) => currents["RGBWC".IndexOf(letter)] * values[first + position]);
                total += settings.Color.CurrentModel == CurrentModel.Brightest ? leds.Max() : leds.Sum();
            }
        }

        return total / chip.MaxLevel;
    }

    private static OutputSettings Limited(string chip, double maxMilliamps, PerColor currents, Segment segment) =>
        Settings(chip, segment) with
        {
            Color = new ColorSettings { MaxMilliamps = maxMilliamps, MilliampsPerChannel = currents },
        };

    private static byte[] Repeat(string hex, int count) => Convert.FromHexString(string.Concat(Enumerable.Repeat(hex, count)));
}
