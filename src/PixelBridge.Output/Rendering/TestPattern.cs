using PixelBridge.Output.Colors;

namespace PixelBridge.Output.Rendering;

internal enum PatternKind
{
    Solid,
    Chase,
    Rainbow,

    /// <summary>It lights one pixel, by its number on the wire from 1. It is for counting a string.</summary>
    Pixel,

    /// <summary>
    /// It lights one position in each pixel's data, from 1, whatever the colour order says. It is for finding that order.
    /// </summary>
    Channel,

    /// <summary>It lights as many pixels as the output's number in the config. It is for finding crossed cables.</summary>
    Identify,
}

/// <summary>A pattern that someone has asked for in order to test a string.</summary>
/// <param name="Number">The pixel, the position or the count of pixels, for the kinds that need one.</param>
/// <param name="Until">When the test ends by itself.</param>
internal sealed record TestPattern(PatternKind Kind, Rgbw Color, int Number, TimeSpan Until) : IPainter
{
    private const int ChaseSpacing = 8;
    private const int TallyEvery = 5;
    private const double RainbowSeconds = 4;
    private static readonly TimeSpan ChaseStep = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RainbowStep = TimeSpan.FromMilliseconds(25);

    /// <summary>Every fifth pixel of a count is red, so that it can be read as a tally.</summary>
    private static readonly Rgbw TallyColor = new(255, 0, 0);

    /// <summary>The last pixel that it lights by number, which may be past the output's end. It is 0 for the other kinds.</summary>
    public int HighestPixel => Kind is PatternKind.Pixel or PatternKind.Identify ? Number : 0;

    /// <summary>Someone who is testing a string must see it, wherever the desk has left its fader.</summary>
    public bool IsDimmed => false;

    /// <summary>Gives the next multiple of the step, so that all outputs move together.</summary>
    public static TimeSpan NextStep(TimeSpan now, TimeSpan step) => new(((now.Ticks / step.Ticks) + 1) * step.Ticks);

    /// <param name="pixel">The pixel whose colour is wanted, counted from 0.</param>
    /// <param name="pixels">How many pixels the config gives the output. Only the patterns that count light any beyond those.</param>
    public static Rgbw ColorOf(PatternKind kind, Rgbw color, int number, int pixel, int pixels, TimeSpan now) =>
        kind switch
        {
            PatternKind.Pixel => pixel + 1 == number ? color : default,
            PatternKind.Identify when pixel >= number => default,
            PatternKind.Identify => (pixel + 1) % TallyEvery == 0 ? TallyColor : color,
            _ when pixel >= pixels => default,
            PatternKind.Chase => pixel % ChaseSpacing == now.Ticks / ChaseStep.Ticks % ChaseSpacing ? color : default,
            PatternKind.Rainbow => Rgbw.FromHue(((double)pixel / pixels) - (now.TotalSeconds / RainbowSeconds)),
            _ => color,
        };

    public TimeSpan Paint(FrameRenderer renderer, ReadOnlySpan<byte> channels, TimeSpan now)
    {
        renderer.RenderPattern(Kind, Color, Number, now);
        return Kind switch
        {
            PatternKind.Chase => NextStep(now, ChaseStep),
            PatternKind.Rainbow => NextStep(now, RainbowStep),
            _ => TimeSpan.MaxValue,
        };
    }
}
