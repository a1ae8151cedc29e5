using PixelBridge.Output.Colors;

namespace PixelBridge.Output.Planning;

/// <summary>Warns of colour settings that are valid, but may not do what the user hopes.</summary>
internal static class ColorAdvice
{
    /// <summary>A limit below this many milliamps, and below 1 mA for each pixel, was probably meant as amperes.</summary>
    private const int LeastLikelyMilliamps = 100;

    /// <summary>A brightness of 1 % or less was probably meant as a fraction.</summary>
    private const double HighestUnlikelyBrightness = 0.01;

    public static IEnumerable<Trouble> About(OutputPlan plan)
    {
        var color = plan.Settings.Color;
        if (color.Dither && plan.Dither.Cycle == 1)
        {
            var orRaiseMaxFps = plan.Settings.MaxFps is null ? "" : " or raise \"maxFps\"";
            yield return new Trouble(
                "Slow fades will step, because dithering would flicker at this frame rate and is off.",
                $"Shorten the string{orRaiseMaxFps}, or remove \"dither\".",
                $"It needs {2 * Dither.SlowestCycleHz} refreshes a second, and this output makes {plan.RefreshRate:0}."
            );
        }

        if (color.MaxMilliamps is { } limit && limit < Math.Min(LeastLikelyMilliamps, plan.Map.LitPixels))
        {
            yield return AmperesMeant(limit);
        }

        if (color.Brightness is > 0 and <= HighestUnlikelyBrightness)
        {
            yield return new Trouble("The pixels will be nearly dark, because \"brightness\" is in percent.", "For half, write 50.");
        }
    }

    /// <summary>The warning for an output or a supply whose current limit looks like a number of amperes.</summary>
    public static Trouble AmperesMeant(double limit) =>
        new("The pixels will be nearly dark, because \"maxMilliamps\" is in milliamps.", $"For {limit} A, write {limit * 1000}.");
}
