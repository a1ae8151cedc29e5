using PixelBridge.Output.Chips;

namespace PixelBridge.Service.Config.Importing;

internal sealed record StringWithSettings(PortString String, StringSettings Settings);

/// <summary>The settings that a Falcon or a PixLite passes on from one model to the next. A setting that is not given is null.</summary>
internal sealed record StringSettings(string? Order, double? Brightness, double? Gamma, int? Group)
{
    private const string AllColors = "RGBWC";

    /// <param name="previous">The string just before this one on its port, if there is one.</param>
    public static StringSettings Of(PortString portString, StringWithSettings? previous, Controller controller, ImportNotes notes)
    {
        var connection = portString.Model.Connection.Settings;
        var own = new StringSettings(
            connection["colorOrder"],
            connection.Number("brightness"),
            connection.Number("gamma"),
            connection.WholeNumber("groupCount")
        );
        if (!controller.ModelsInheritSettings || previous is null || !FollowsDirectly(portString, previous.String))
        {
            return own;
        }

        var combined = new StringSettings(
            own.Order ?? previous.Settings.Order,
            own.Brightness ?? previous.Settings.Brightness,
            own.Gamma ?? previous.Settings.Gamma,
            own.Group ?? previous.Settings.Group
        );
        if (combined != own)
        {
            notes.Add(
                "These take the colour order, brightness, gamma or group of the model before them, as on a Falcon or a PixLite",
                portString.Description
            );
        }

        return combined;
    }

    /// <summary>
    /// Gives the order of a pixel's colours on the wire. A StringType such as "GRB Nodes" has already reordered the data, so an order
    /// that is not set is RGB, and never the chip's. Whites that the order leaves out stay where the chip has them.
    /// </summary>
    /// <returns>Null if what is set is not a colour order.</returns>
    public ColorOrder? OrderFor(int colors, Chip chip)
    {
        if (colors == 1)
        {
            return ColorOrder.Of("W");
        }

        var letters = (Order ?? AllColors[..colors]).ToUpperInvariant();
        if (letters.Count('W') == 2)
        {
            // xLights writes both whites as W, and a config calls the second one C.
            var secondWhite = letters.LastIndexOf('W');
            letters = letters.Remove(secondWhite, 1).Insert(secondWhite, "C");
        }

        if (ColorOrder.Parse(letters) is not { Colors: >= 3 } order)
        {
            return null;
        }

        var chipLetters = chip.Order.Colors >= colors ? chip.Order.ToString() : AllColors[..colors];
        if (order.Colors >= chipLetters.Length)
        {
            return order;
        }

        var missingWhites = string.Concat(chipLetters.Where(letter => !letters.Contains(letter)));
        return ColorOrder.Of(chipLetters[0] == 'W' ? missingWhites + letters : letters + missingWhites);
    }

    private static bool FollowsDirectly(PortString portString, PortString previous) =>
        portString.SmartRemote == previous.SmartRemote && portString.Run.FirstChannel == previous.EndChannel;
}
