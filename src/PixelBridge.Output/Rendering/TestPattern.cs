using PixelBridge.Output.Colors;

namespace PixelBridge.Output.Rendering;

internal enum PatternKind
{
    Solid,
    Chase,
    Rainbow,

    /// <summary>One lit pixel by its number on the wire, from 1: for counting a string.</summary>
    Pixel,

    /// <summary>One position of each pixel's data, from 1, whatever the colour order says: for finding that order.</summary>
    Channel,

    /// <summary>As many pixels as the output's number in the config: for finding crossed cables.</summary>
    Identify,
}

/// <summary>A picture that stands in for the console's until a time.</summary>
internal sealed record TestPattern(PatternKind Kind, Rgbw Color, int Number, TimeSpan Until)
{
    private const int ChaseSpacing = 8;

    private static readonly TimeSpan ChaseStep = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RainbowStep = TimeSpan.FromMilliseconds(25);

    /// <summary>Marks every fifth pixel, as a tally does.</summary>
    private static readonly Rgbw Tally = new(255, 0, 0);

    /// <summary>The last pixel that it asks for by number, which may be past the output's end; else 0.</summary>
    public int HighestPixel => Kind is PatternKind.Pixel or PatternKind.Identify ? Number : 0;

    /// <summary>The next multiple of <paramref name="step"/>, so that outputs move together.</summary>
    public static TimeSpan NextBeat(TimeSpan now, TimeSpan step) => new(((now.Ticks / step.Ticks) + 1) * step.Ticks);

    public static Rgbw ColorOf(PatternKind kind, Rgbw color, int number, int pixel, int pixels, TimeSpan now) =>
        kind switch
        {
            PatternKind.Pixel => pixel + 1 == number ? color : default,
            PatternKind.Identify => pixel >= number ? default
            : pixel % 5 == 4 ? Tally
            : color,
            _ when pixel >= pixels => default,
            PatternKind.Chase => pixel % ChaseSpacing == now.Ticks / ChaseStep.Ticks % ChaseSpacing ? color : default,
            PatternKind.Rainbow => Rgbw.FromHue(((double)pixel / pixels) - (now.TotalSeconds / 4)),
            _ => color,
        };

    public TimeSpan ChangesAt(TimeSpan now)
    {
        var next = Kind switch
        {
            PatternKind.Chase => NextBeat(now, ChaseStep),
            PatternKind.Rainbow => NextBeat(now, RainbowStep),
            _ => Until,
        };
        return next < Until ? next : Until;
    }
}
