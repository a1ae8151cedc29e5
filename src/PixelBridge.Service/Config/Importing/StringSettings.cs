using PixelBridge.Output.Chips;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

internal sealed record SettledString(PortString Part, StringSettings Settings);

/// <summary>The settings that a Falcon or a PixLite carries on from one model to the next. Null is not set.</summary>
internal sealed record StringSettings(string? Order, double? Brightness, double? Gamma, int? Group)
{
    /// <param name="before">The string just before it, with its settings.</param>
    public static StringSettings Of(PortString part, SettledString? before, Controller controller, Notes notes)
    {
        var set = part.Model.Connection.Settings;
        var own = new StringSettings(set["colorOrder"], set.Number("brightness"), set.Number("gamma"), set.Whole("groupCount"));
        if (
            !controller.CarriesSettingsOn
            || before is not var (earlier, its)
            || (earlier.Remote, earlier.End) != (part.Remote, part.Run.First)
        )
        {
            return own;
        }

        var carried = new StringSettings(
            own.Order ?? its.Order,
            own.Brightness ?? its.Brightness,
            own.Gamma ?? its.Gamma,
            own.Group ?? its.Group
        );
        if (carried != own)
        {
            notes.Add(
                "These take the colour order, brightness, gamma or group of the model before them, as on a Falcon or a PixLite",
                part.Where
            );
        }

        return carried;
    }

    /// <summary>An output has one brightness and one gamma. The lowest brightness is taken, since a power supply may depend on it.</summary>
    public static (double Brightness, double Gamma) OfPort(IReadOnlyList<SettledString> port, Controller controller, Notes notes)
    {
        return (
            One(OutputKeys.Brightness, settings => settings.Brightness, "DefaultBrightnessUnderFullControl", 100, values => values.Min()),
            One(OutputKeys.Gamma, settings => settings.Gamma, "DefaultGammaUnderFullControl", 1, values => values.First())
        );

        double One(
            Config.Reading.NumberKey key,
            Func<StringSettings, double?> own,
            string fallback,
            double plain,
            Func<IEnumerable<double>, double> choose
        )
        {
            var absent = (controller.IsUnderFullControl ? controller.Settings.Number(fallback) : null) ?? plain;
            var chosen = choose(port.Select(ValueOf).Where(value => value >= key.Min && value <= key.Max).DefaultIfEmpty(plain));
            if (port.Any(entry => ValueOf(entry) != chosen))
            {
                notes.Add(
                    $"Port {port[0].Part.Port} can have one {key.Name} from {key.Min} to {key.Max}, and gets {chosen}. "
                        + $"xLights has {Words.List(port.Select(entry => $"{ValueOf(entry)} for {entry.Part.Model.Quoted}").Distinct())}."
                );
            }

            return chosen;

            double ValueOf(SettledString entry) => own(entry.Settings) ?? absent;
        }
    }

    /// <summary>
    /// A StringType such as "GRB Nodes" has already reordered the data, so an order that is not set is RGB, never the chip's.
    /// Whites that the order leaves out stay where the chip has them.
    /// </summary>
    /// <returns>Null if what is set is no colour order.</returns>
    public ColorOrder? OrderFor(int colors, Chip chip)
    {
        if (colors == 1)
        {
            return ColorOrder.Of("W");
        }

        var given = (Order ?? "RGBWC"[..colors]).ToUpperInvariant();
        given = given.Count('W') == 2 ? given.Remove(given.LastIndexOf('W'), 1).Insert(given.LastIndexOf('W'), "C") : given;
        if (ColorOrder.Parse(given) is not { Colors: >= 3 } order)
        {
            return null;
        }

        var frame = chip.Order.Colors >= colors ? chip.Order.ToString() : "RGBWC"[..colors];
        var missing = frame.Where(letter => !given.Contains(letter));
        return order.Colors >= frame.Length
            ? order
            : ColorOrder.Of(frame[0] == 'W' ? string.Concat(missing) + given : given + string.Concat(missing));
    }
}
