using PixelBridge.Output.Colors;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Runtime.Control;

namespace PixelBridge.Service.Remote.Web;

/// <summary>Reads the body of a request for a test pattern, by the same rules as a config.</summary>
internal static class TestRequest
{
    public const double DefaultSeconds = 120;

    public static readonly TextKey<Rgbw> Color = OutputKeys.Color with
    {
        Help = "The colour of solid, chase, pixel and identify.",
        Default = "white",
    };
    public static readonly WholeKey Pixel = new(
        "pixel",
        "The pixel to light, counting from 1 at the controller. It may be past the output's end.",
        1,
        Limits.PixelsPerOutput
    )
    {
        Default = "1",
    };
    public static readonly WholeKey Channel = new("channel", "The position in each pixel's data to light, from 1.", 1, 5) { Default = "1" };
    public static readonly NumberKey Seconds = new(
        "seconds",
        "How long until the console has the output again.",
        0.1,
        3600
    )
    {
        Default = $"{DefaultSeconds}",
    };

    private static readonly ChoiceKey<PatternKind> Pattern = new("pattern", "One of solid, chase, rainbow, pixel, channel and identify.")
    {
        Required = true,
    };
    public static readonly SectionKey Body = new("", "", [Pattern, Color, Pixel, Channel, Seconds]);

    /// <param name="outputs">The outputs that are to be tested.</param>
    /// <returns>Null when the request has been refused.</returns>
    public static Task<TestOrder?> ReadAsync(HttpContext http, IEnumerable<OutputPlan> outputs) =>
        http.ReadAsync(Body, section => Read(section, outputs));

    private static TestOrder Read(Section section, IEnumerable<OutputPlan> outputs)
    {
        var kind = section.Get(Pattern) ?? default;
        var mostColors = outputs.SelectMany(output => output.Settings.Segments).Max(segment => segment.Order.Colors);

        // Both keys are read whatever the pattern, so that a bad value in either is reported.
        var pixel = section.Get(Pixel) ?? 1;
        var channel = section.Get(Channel with { Max = mostColors }) ?? 1;
        var number = kind == PatternKind.Channel ? channel : pixel;
        var duration = TimeSpan.FromSeconds(section.Get(Seconds) ?? DefaultSeconds);
        return new TestOrder(kind, section.Get(Color) ?? Rgbw.White, number, duration);
    }
}
