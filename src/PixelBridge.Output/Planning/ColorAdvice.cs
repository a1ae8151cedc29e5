using PixelBridge.Output.Colors;

namespace PixelBridge.Output.Planning;

/// <summary>Colour settings that will run, but may not do what the user hopes.</summary>
internal static class ColorAdvice
{
    public static IEnumerable<Trouble> About(OutputPlan plan)
    {
        var settings = plan.Settings;
        if (settings.Color.Dither && plan.Dither.Cycle == 1)
        {
            yield return new Trouble(
                "Slow fades will step, because dithering would flicker at this frame rate and is off.",
                $"Shorten the string{(settings.MaxFps is null ? "" : " or raise \"maxFps\"")}, or remove \"dither\".",
                $"It needs {2 * Dither.SlowestCycleHz} refreshes a second, and this output makes {plan.RefreshRate:0}."
            );
        }

        if (settings.Color.MaxMilliamps is { } limit && limit < Math.Min(100, plan.Map.LitPixels))
        {
            yield return AmperesMeant(limit);
        }

        if (settings.Color.Brightness is > 0 and <= 0.01)
        {
            yield return new Trouble("The pixels will be nearly dark, because \"brightness\" is in percent.", "For half, write 50.");
        }
    }

    /// <summary>For an output's limit or a supply's.</summary>
    public static Trouble AmperesMeant(double limit) =>
        new("The pixels will be nearly dark, because \"maxMilliamps\" is in milliamps.", $"For {limit} A, write {limit * 1000}.");
}
