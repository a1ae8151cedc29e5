using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;

namespace PixelBridge.Output.Rendering;

/// <summary>Reads a frame's colour bytes back for people, as the picture that the LEDs show and the current that they draw.</summary>
internal static class PixelReadout
{
    private const int RgbBytes = 3;

    /// <summary>
    /// Writes R, G and B for each lit pixel, with any white mixed in. Reverse and zigzag are undone, so the result is the picture as
    /// the prop shows it.
    /// </summary>
    public static void ToRgb(OutputPlan plan, ReadOnlySpan<byte> pixels, Span<byte> rgb)
    {
        var pixelsWritten = 0;
        foreach (var placed in plan.Map.Segments)
        {
            SegmentToRgb(plan.Settings.Chip, placed, pixels, rgb[(pixelsWritten * RgbBytes)..]);
            pixelsWritten += placed.Segment.Pixels;
        }
    }

    public static double Milliamps(OutputPlan plan, ReadOnlySpan<byte> pixels) => plan.Meter.Milliamps(pixels);

    /// <summary>What the output would draw without a current limit, with every channel at full.</summary>
    public static double FullWhiteMilliamps(OutputPlan plan)
    {
        var channels = new byte[plan.Map.Channels];
        Array.Fill(channels, byte.MaxValue);
        var renderer = RendererWithoutLimit(plan);
        renderer.RenderChannels(channels);
        return Milliamps(plan, renderer.Pixels);
    }

    /// <summary>
    /// Finds which of yellow, cyan and magenta draws the most without a current limit. That can be more than white draws:
    /// where white is made from RGB, white lights one LED of a pixel and these colours light two.
    /// </summary>
    public static ColorDraw HeaviestSecondaryColor(OutputPlan plan)
    {
        ColorDraw[] draws =
        [
            new("yellow", SolidMilliamps(plan, new Rgbw(255, 255, 0))),
            new("cyan", SolidMilliamps(plan, new Rgbw(0, 255, 255))),
            new("magenta", SolidMilliamps(plan, new Rgbw(255, 0, 255))),
        ];
        return draws.MaxBy(draw => draw.Milliamps)!;
    }

    /// <summary>What a solid test pattern would draw without a current limit.</summary>
    public static double SolidMilliamps(OutputPlan plan, Rgbw color)
    {
        var renderer = RendererWithoutLimit(plan);
        renderer.RenderColor(color);
        return Milliamps(plan, renderer.Pixels);
    }

    private static void SegmentToRgb(Chip chip, PlacedSegment placed, ReadOnlySpan<byte> pixels, Span<byte> rgb)
    {
        // Only the first byte of a value is read, which at 16 bits is the high byte.
        var bytesPerColor = chip.BytesPerColor;
        var fullByte = Math.Min(chip.MaxLevel, byte.MaxValue);
        var order = placed.Segment.Order;
        Span<int> colors = stackalloc int[ColorOrder.Letters.Length];
        for (var pixel = 0; pixel < placed.Segment.Pixels; pixel++)
        {
            for (var position = 0; position < order.Colors; position++)
            {
                var sent = pixels[(placed.OutputOf(pixel) + position) * bytesPerColor];
                colors[order[position]] = sent * byte.MaxValue / fullByte;
            }

            var whites = colors[ColorOrder.White] + colors[ColorOrder.SecondWhite];
            var target = rgb.Slice(placed.Segment.PlaceOf(pixel) * RgbBytes, RgbBytes);
            for (var color = 0; color < RgbBytes; color++)
            {
                target[color] = (byte)Math.Min(byte.MaxValue, colors[color] + whites);
            }
        }
    }

    private static FrameRenderer RendererWithoutLimit(OutputPlan plan)
    {
        var color = plan.Settings.Color with { MaxMilliamps = null, Dither = false };
        return new FrameRenderer(new OutputPlan(plan.Settings with { Color = color }));
    }
}

/// <summary>What an output draws when all its pixels show one colour.</summary>
internal sealed record ColorDraw(string ColorName, double Milliamps);
