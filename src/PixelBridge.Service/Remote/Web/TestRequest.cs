using PixelBridge.Output.Colors;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Remote.Web;

/// <summary>The body of a request for a test pattern, read by the same rules as a config.</summary>
internal static class TestRequest
{
    public const double DefaultSeconds = 120;

    public static readonly TextKey<Rgbw> Color = OutputKeys.Color with
    {
        Help = "The colour of solid, chase, pixel and identify. Default: white.",
    };
    public static readonly WholeKey Pixel = new(
        "pixel",
        "The pixel to light, counting from 1 at the controller. It may be past the output's end. Default: 1.",
        1,
        Limits.PixelsPerOutput
    );
    public static readonly WholeKey Channel = new("channel", "The position in each pixel's data to light, from 1. Default: 1.", 1, 5);
    public static readonly NumberKey Seconds = new(
        "seconds",
        $"How long until the console has the output again. Default: {DefaultSeconds}.",
        0.1,
        3600
    );

    private static readonly ChoiceKey<PatternKind> Pattern = new("pattern", "One of solid, chase, rainbow, pixel, channel and identify.")
    {
        Required = true,
    };
    public static readonly SectionKey Body = new("", "", [Pattern, Color, Pixel, Channel, Seconds]);

    /// <returns>Null when the request has been refused.</returns>
    public static Task<TestPattern?> ReadAsync(HttpContext http, IEnumerable<OutputPlan> outputs, TimeSpan now) =>
        http.ReadAsync(Body, section => Read(section, outputs, now));

    private static TestPattern Read(Section section, IEnumerable<OutputPlan> outputs, TimeSpan now)
    {
        var kind = section.Get(Pattern) ?? default;
        var colors = outputs.SelectMany(output => output.Settings.Segments).Max(segment => segment.Order.Colors);
        var (pixel, channel) = (section.Get(Pixel), section.Get(Channel with { Max = colors }));
        return new TestPattern(
            kind,
            section.Get(Color) ?? Rgbw.White,
            (kind == PatternKind.Channel ? channel : pixel) ?? 1,
            now + TimeSpan.FromSeconds(section.Get(Seconds) ?? DefaultSeconds)
        );
    }
}
