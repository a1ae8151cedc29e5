using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>Chooses a port's brightness and gamma. In xLights each model has its own, but an output has only one of each.</summary>
internal static class PortSettings
{
    public const double FullBrightness = 100;
    public const double LinearGamma = 1;

    /// <summary>The lowest brightness is taken, because a power supply may depend on it.</summary>
    public static double ChooseBrightness(List<StringWithSettings> port, Controller controller, ImportNotes notes)
    {
        var whenNotSet = DefaultOf(controller, "DefaultBrightnessUnderFullControl") ?? FullBrightness;
        var values = port.ConvertAll(entry => new StringValue(entry.String, entry.Settings.Brightness ?? whenNotSet));
        var chosen = AllowedBy(OutputKeys.Brightness, values).DefaultIfEmpty(FullBrightness).Min();
        NoteDifferences(OutputKeys.Brightness, chosen, values, notes);
        return chosen;
    }

    /// <summary>The first string's gamma is taken.</summary>
    public static double ChooseGamma(List<StringWithSettings> port, Controller controller, ImportNotes notes)
    {
        var whenNotSet = DefaultOf(controller, "DefaultGammaUnderFullControl") ?? LinearGamma;
        var values = port.ConvertAll(entry => new StringValue(entry.String, entry.Settings.Gamma ?? whenNotSet));
        var chosen = AllowedBy(OutputKeys.Gamma, values).FirstOrDefault(LinearGamma);
        NoteDifferences(OutputKeys.Gamma, chosen, values, notes);
        return chosen;
    }

    private static double? DefaultOf(Controller controller, string attribute) =>
        controller.IsUnderFullControl ? controller.Settings.Number(attribute) : null;

    private static IEnumerable<double> AllowedBy(NumberKey key, List<StringValue> values) =>
        values.Select(entry => entry.Value).Where(value => value >= key.Min && value <= key.Max);

    private static void NoteDifferences(NumberKey key, double chosen, List<StringValue> values, ImportNotes notes)
    {
        if (values.TrueForAll(entry => entry.Value == chosen))
        {
            return;
        }

        var inXlights = values.Select(entry => $"{entry.Value} for {entry.String.Model.QuotedName}").Distinct();
        notes.Add(
            $"Port {values[0].String.Port} can have one {key.Name} from {key.Min} to {key.Max}, and gets {chosen}. "
                + $"xLights has {Words.List(inXlights)}."
        );
    }

    private sealed record StringValue(PortString String, double Value);
}
