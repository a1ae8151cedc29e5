using CsCheck;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;

namespace PixelBridge.Output.Tests;

public class ColorTests
{
    [Fact]
    public void Half_brightness_rounds_every_half_the_same_way() =>
        Assert.Equal(
            Enumerable.Range(0, 255).Select(value => (byte)((value + 1) / 2)),
            (Settings(85) with { Color = new() { Brightness = 0.5 } }).Show([.. Enumerable.Range(0, 255).Select(value => (byte)value)])
        );

    [Fact]
    public void Sixteen_bits_reach_a_sixteen_bit_chip_unchanged()
    {
        Assert.Equal(Hex("0001 8000 FFFF"), Settings("ucs8903", Strip(1, input: InputFormat.Rgb16)).Show(Hex("0001 8000 FFFF")));
        Assert.Equal(Hex("0101 8080 FFFF"), Settings("ucs8903", Strip(1)).Show(1, 128, 255));
    }

    [Fact]
    public void Rgb_on_an_rgbw_chip_moves_the_common_part_to_white() =>
        Assert.Equal([60, 160, 0, 40], Settings("sk6812-rgbw", Strip(1, order: "GRBW")).Show(200, 100, 40));

    [Fact]
    public void Dithering_averages_to_the_level_within_a_cycle_of_at_least_50_hz()
    {
        Gen.Select(Gen.Int[0, 65535], Gen.OneOfConst(10, 60, 130, 300))
            .ForAll(
                60,
                test =>
                {
                    var (level, plan) = (test.Item1, Dithered(test.Item2).Plan().Output);
                    var (renderer, cycle) = (new FrameRenderer(plan), plan.Dither.Cycle);
                    var channels = Enumerable
                        .Repeat(new[] { (byte)(level >> 8), (byte)level, (byte)0, (byte)0, (byte)255, (byte)255 }, test.Item2)
                        .SelectMany(pixel => pixel)
                        .ToArray();
                    var shown = Enumerable
                        .Range(0, 2 * cycle)
                        .Select(_ =>
                        {
                            renderer.RenderChannels(channels);
                            return renderer.Pixels[..3];
                        })
                        .ToArray();

                    Assert.InRange(cycle, 2, plan.RefreshRate / 50);
                    Assert.Equal(shown[..cycle], shown[cycle..]);
                    Assert.InRange(shown.Average(pixel => pixel[0]) - (level / 257.0), -0.501 / cycle, 0.501 / cycle);
                    Assert.InRange(shown.Max(pixel => pixel[0]) - shown.Min(pixel => pixel[0]), 0, 1);
                    Assert.All(shown, pixel => Assert.Equal([0, 255], pixel[1..]));
                }
            );
    }

    [Fact]
    public void Refreshes_between_frames_follow_each_new_frame_and_the_dimmer()
    {
        var stage = new Stage(
            Settings(200) with
            {
                Color = new() { Dither = true, Brightness = 0.5 },
            }
        );
        stage.Frame(101);
        Assert.Equal([50, 51], Shown());
        stage.Frame(201);
        Assert.Equal([100, 101], Shown());
        stage.Engine.Fader = 52;
        stage.Device.ShowStaged(stage.Clock.Now);
        Assert.Equal([20, 21], Shown());

        int[] Shown()
        {
            stage.Sent.Clear();
            stage.Run(50);
            return [.. stage.Levels.Distinct().Order()];
        }
    }

    [Fact]
    public void A_string_too_long_to_dither_is_warned_of_and_holds_still()
    {
        var plan = Dithered(400).Plan();
        Assert.Equal(1, plan.Output.Dither.Cycle);
        Assert.Contains("this output makes 84", Assert.Single(plan.Warnings(plan.Output)).Figures);
        Assert.Empty(ColorAdvice.About(Dithered(300).Plan().Output));
    }

    [Fact]
    public void No_frame_exceeds_the_current_limit()
    {
        var chips = Gen.OneOfConst("tm1804", "sk6812-rgbw", "ucs8904", "lpd8806", "tm1829");
        Gen.Select(chips, Gen.Int[1, 1500], Gen.Bool, Gen.Byte.Array[90], Gen.OneOfConst(1, 2.2))
            .ForAll(
                300,
                test =>
                {
                    var (chip, limit, dither, channels, gamma) = test;
                    var color = new ColorSettings
                    {
                        MaxMilliamps = limit,
                        MilliampsPerChannel = PerColor.All(20),
                        Dither = dither,
                        Gamma = gamma,
                    };
                    var plan = (
                        Settings(chip, Strip(30, order: Chips.ChipCatalog.Find(chip)!.Order.ToString())) with
                        {
                            Color = color,
                        }
                    ).Plan();
                    var renderer = new FrameRenderer(plan.Output);
                    for (var refresh = 0; refresh < 16; refresh++)
                    {
                        renderer.RenderChannels(channels);
                        Assert.InRange(Draw(), 0, limit + 1e-9);
                    }

                    foreach (var pattern in Enum.GetValues<PatternKind>())
                    {
                        renderer.RenderPattern(pattern, new Rgbw(255, 255, 255, 255), 1, default);
                        Assert.InRange(Draw(), 0, limit + 1e-9);
                    }

                    double Draw() =>
                        plan.Latch(plan.Encode(renderer))
                            .Chunk(plan.Settings.Chip.BytesPerColor)
                            .Sum(bytes => bytes.Aggregate(0.0, (value, next) => (value * 256) + next))
                        * 20
                        / plan.Settings.Chip.MaxLevel;
                }
            );
    }

    [Fact]
    public void The_limit_scales_the_whole_frame_and_leaves_dim_ones_alone()
    {
        var settings = Settings(2) with
        {
            Color = new() { MaxMilliamps = 20, MilliampsPerChannel = PerColor.All(20) },
        };
        Assert.Equal([120, 60, 0, 0, 0, 75], settings.Show(240, 120, 0, 0, 0, 150));
        Assert.Equal([100, 100, 0, 0, 0, 55], settings.Show(100, 100, 0, 0, 0, 55));
        Assert.Equal(120, PixelReadout.FullWhiteMilliamps(settings.Plan().Output));
    }

    [Fact]
    public void A_frame_near_the_limit_looks_the_same_whatever_came_before_it()
    {
        // Levels of 10.4 and 20.1 steps add up to 311, but to 300 once they are rounded.
        var settings = Settings(10) with
        {
            Color = new()
            {
                Brightness = 0.1,
                MaxMilliamps = 300,
                MilliampsPerChannel = PerColor.All(255),
            },
        };
        byte[] near = [.. Enumerable.Repeat((byte)104, 28), 201, 0];
        var renderer = new FrameRenderer(settings.Plan().Output);
        foreach (var before in new byte[] { 255, 0 })
        {
            renderer.RenderChannels([.. Enumerable.Repeat(before, 30)]);
            renderer.RenderChannels(near);
            Assert.Equal([.. Enumerable.Repeat((byte)10, 28), 20, 0], renderer.Pixels);
        }
    }

    [Fact]
    public void A_moving_dimmer_allocates_nothing()
    {
        var settings = Dithered(100) with
        {
            Color = new()
            {
                Gamma = 2.2,
                Dither = true,
                MaxMilliamps = 500,
            },
        };
        var (renderer, channels) = (new FrameRenderer(settings.Plan().Output), Enumerable.Repeat((byte)200, 600).ToArray());
        renderer.RenderChannels(channels);
        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var level = 255; level >= 0; level--)
        {
            renderer.Dimmer = level / 255.0;
            renderer.RenderChannels(channels);
            renderer.Round();
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(new byte[300], renderer.Pixels);
    }

    [Fact]
    public void A_fade_starts_from_the_limited_frame()
    {
        var plan = (
            Settings() with
            {
                Color = new() { MaxMilliamps = 12, MilliampsPerChannel = PerColor.All(20) },
            }
        ).Plan();
        var renderer = new FrameRenderer(plan.Output);
        renderer.RenderChannels([255, 255, 255], gain: 0.8);
        Assert.Equal([41, 41, 41], renderer.Pixels);
    }

    [Fact]
    public void The_draw_allows_for_global_brightness_and_for_yellow_on_rgbw()
    {
        Assert.Equal(
            [255, 255, 255],
            (
                Settings("apa102", Strip(1)) with
                {
                    GlobalBrightness = 8,
                    Color = new() { MaxMilliamps = 16 },
                }
            ).Show(255, 255, 255)
        );
        var plan = Settings("sk6812-rgbw", Strip(1, order: "GRBW")).Plan().Output;
        Assert.Equal(20, PixelReadout.FullWhiteMilliamps(plan));
        Assert.Equal(new ColorDraw("yellow", 40), PixelReadout.HeaviestSecondaryColor(plan));
    }

    [Theory]
    [InlineData("Solid", 0, "000000 020103 020103")]
    [InlineData("Pixel", 2, "000000 000000 020103")]
    [InlineData("Channel", 1, "000000 800000 800000")]
    public void Patterns_count_lit_pixels_from_the_controller(string kind, int number, string expected)
    {
        var plan = Settings("ws2812b", Strip(2, order: "GRB") with { NullPixels = 1, Reverse = true, Group = 2 }).Plan();
        var renderer = new FrameRenderer(plan.Output);
        renderer.RenderPattern(Enum.Parse<PatternKind>(kind), new Rgbw(1, 2, 3), number, default);
        Assert.Equal(Hex(expected), plan.Latch(plan.Encode(renderer)));
    }

    private static OutputSettings Dithered(int pixels) =>
        Settings("tm1804", Strip(pixels, input: InputFormat.Rgb16)) with
        {
            Color = new() { Dither = true },
        };
}
