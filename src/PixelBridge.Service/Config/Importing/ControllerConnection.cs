namespace PixelBridge.Service.Config.Importing;

/// <summary>Where on a controller a string is plugged in.</summary>
/// <param name="SmartRemote">The smart remote on that port, counted from 1 for A. As in xLights, 0 means that there is none.</param>
internal readonly record struct PortPosition(long Port, long SmartRemote);

/// <summary>A model's ControllerConnection element: its port, and the settings that the controller is to apply.</summary>
internal sealed class ControllerConnection(XlightsElement settings)
{
    private const int PortsInBank = 4;

    /// <summary>These protocols number their ports apart from the pixel ports.</summary>
    private static readonly string[] SerialAndPanelProtocols =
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

    public XlightsElement Settings => settings;

    public string? Protocol => settings["Protocol"];

    /// <summary>The port of the model's first string, counted from 1. As in xLights, 0 means that it has none.</summary>
    public int Port => settings.WholeNumber("Port") ?? 0;

    /// <summary>How many strings a smart remote's splitter joins on one port.</summary>
    public int StringsPerPort => Math.Max(1, settings.WholeNumber("ts") ?? 1);

    public bool IsSerialOrPanel =>
        Protocol is { } protocol && SerialAndPanelProtocols.Any(name => protocol.StartsWith(name, StringComparison.OrdinalIgnoreCase));

    public bool IsOnPixelPort => Port > 0 && Protocol is not null && !IsSerialOrPanel;

    public static ControllerConnection Of(XlightsElement model)
    {
        var settings = model.Children.FirstOrDefault() ?? new XlightsElement("ControllerConnection");

        // Older files have an attribute in place of the element, such as "WS2811:7".
        if (model["ControllerConnection"]?.Split(':') is [var protocol, var port, ..])
        {
            settings.Attributes.TryAdd("Protocol", protocol);
            settings.Attributes.TryAdd("Port", port);
        }

        return new ControllerConnection(settings);
    }

    /// <param name="stringIndex">One of the model's strings, counted from 0.</param>
    public PortPosition PositionOf(int stringIndex)
    {
        long socketIndex = stringIndex / StringsPerPort;
        var firstRemote = settings.WholeNumber("SmartRemote") ?? 0;
        if (firstRemote <= 0)
        {
            return new PortPosition(Port + socketIndex, SmartRemote: 0);
        }

        var remoteCount = Math.Max(1, settings.WholeNumber("SRMaxCascade") ?? 1);
        if (settings.IsTrue("SRCascadeOnPort"))
        {
            // The strings fill all the remotes of one port, and then those of the next port.
            return new PortPosition(Port + (socketIndex / remoteCount), firstRemote + (socketIndex % remoteCount));
        }

        // The strings fill a bank of ports on one remote, then the same bank on the next remote, and then the next bank.
        var (firstBank, firstPortInBank) = Math.DivRem(Port - 1, PortsInBank);
        var (remotesFilled, portInBank) = Math.DivRem(firstPortInBank + socketIndex, PortsInBank);
        var bank = firstBank + (remotesFilled / remoteCount);
        return new PortPosition((bank * PortsInBank) + portInBank + 1, firstRemote + (remotesFilled % remoteCount));
    }
}
