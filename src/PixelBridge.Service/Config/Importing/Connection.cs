namespace PixelBridge.Service.Config.Importing;

/// <summary>A model's ControllerConnection: its port, and the settings that the controller is to apply.</summary>
internal sealed class Connection(Element settings)
{
    private const int PortsInABank = 4;

    /// <summary>These number their ports apart from the pixel ports.</summary>
    private static readonly string[] OtherProtocols =
    [
        "dmx",
        "opendmx",
        "renard",
        "lor",
        "pixelnet",
        "generic serial",
        "virtual matrix",
        "led panel matrix",
        "pwm",
    ];

    public Element Settings => settings;

    public string? Protocol => settings["Protocol"];

    public int Port => settings.Whole("Port") ?? 0;

    /// <summary>How many strings a smart remote's splitter joins on one port.</summary>
    public int StringsPerPort => Math.Max(1, settings.Whole("ts") ?? 1);

    public bool IsSerialOrPanel => OtherProtocols.Any(other => Protocol?.StartsWith(other, StringComparison.OrdinalIgnoreCase) == true);

    public bool IsOnPixelPort => Port > 0 && Protocol is not null && !IsSerialOrPanel;

    public static Connection Of(Element model)
    {
        var settings = model.Children.FirstOrDefault() ?? Element.Empty("ControllerConnection");

        // Older files have an attribute instead, such as "WS2811:7".
        if (model["ControllerConnection"]?.Split(':') is [var protocol, var port, ..])
        {
            settings.Attributes.TryAdd("Protocol", protocol);
            settings.Attributes.TryAdd("Port", port);
        }

        return new Connection(settings);
    }

    /// <summary>Where a string goes, counted from 0. Remotes count from 1, and 0 is none.</summary>
    public (long Port, long Remote) PlaceOf(int index)
    {
        var (place, remote, remotes) = (
            (long)index / StringsPerPort,
            settings.Whole("SmartRemote") ?? 0,
            Math.Max(1, settings.Whole("SRMaxCascade") ?? 1)
        );
        if (remote <= 0)
        {
            return (Port + place, 0);
        }

        if (settings.Is("SRCascadeOnPort"))
        {
            return (Port + (place / remotes), remote + (place % remotes));
        }

        // Strings fill a bank of ports on one remote, then the same bank on the next remote, then the next bank.
        var (bank, first) = Math.DivRem(Port - 1, PortsInABank);
        var (turn, within) = Math.DivRem(first + place, PortsInABank);
        return (((bank + (turn / remotes)) * PortsInABank) + within + 1, remote + (turn % remotes));
    }
}
