namespace PixelBridge.Service.Config.Importing;

/// <summary>The controllers of xlights_networks.xml, and their absolute channels. An inactive controller takes channels too.</summary>
internal sealed class ChannelSpace
{
    private readonly Dictionary<string, Controller> _controllersByName = [];
    private readonly Dictionary<UniverseKey, XlightsNetwork> _networksByUniverse = [];
    private readonly List<XlightsNetwork> _networks = [];

    /// <summary>The controller of each network, at the same index as in <see cref="_networks"/>.</summary>
    private readonly List<Controller> _networkOwners = [];

    public ChannelSpace(XlightsElement root)
    {
        // An old file has networks but no controllers. There, consecutive universes at one address count as one controller.
        Controller? impliedController = null;
        foreach (var element in root.Children)
        {
            if (element.Name == "Controller")
            {
                var controller = AddController(element["Name"] ?? element["IP"], element);
                foreach (var child in element.Children)
                {
                    Assign(ReadNetworks(child), controller);
                }

                impliedController = null;
                continue;
            }

            var networks = ReadNetworks(element);
            if (impliedController is null || !networks[0].Follows(impliedController.Networks[^1]))
            {
                impliedController = AddController(element["Description"] ?? element["ComPort"], new XlightsElement("Controller"));
            }

            Assign(networks, impliedController);
        }
    }

    public List<Controller> Controllers { get; } = [];

    public Controller? FindController(string name) => _controllersByName.GetValueOrDefault(name);

    public Controller? OwnerOf(long channel) => _networkOwners.ElementAtOrDefault(XlightsNetwork.IndexOfChannel(_networks, channel));

    /// <summary>Finds a universe by its number. If several controllers use the number, the first in the file is meant.</summary>
    /// <param name="address">The address that the universe is sent to, or null for any.</param>
    public XlightsNetwork? FindUniverse(string? address, int universe) =>
        _networksByUniverse.GetValueOrDefault(new UniverseKey(address, universe));

    /// <summary>Finds the controller that a user means, by its name in any letter case or by its address.</summary>
    /// <exception cref="ImportException">No controller matches, or several do.</exception>
    public Controller ChooseController(string typed)
    {
        typed = typed.Trim();
        if (FindController(typed) is { } exactMatch)
        {
            return exactMatch;
        }

        var matches = Controllers.FindAll(controller => IsTyped(controller.Name) || IsTyped(controller.Address));
        return matches.Count switch
        {
            1 => matches[0],
            0 => throw new ImportException($"There is no controller {ImportNotes.Quote(typed)}. This show has {NamesOf(Controllers)}."),
            _ => throw new ImportException($"{ImportNotes.Quote(typed)} could be {NamesOf(matches)}. Choose one by its name."),
        };

        bool IsTyped(string text) => text.Equals(typed, StringComparison.OrdinalIgnoreCase);
    }

    private static string NamesOf(List<Controller> controllers) =>
        controllers.Count == 0 ? "none" : ImportNotes.ShortList(controllers.Select(controller => controller.QuotedName));

    private Controller AddController(string? name, XlightsElement settings)
    {
        name ??= "unnamed";
        if (_controllersByName.ContainsKey(name))
        {
            name = $"{name} (#{Controllers.Count + 1})";
        }

        var controller = new Controller(name, settings, Networks: []);
        _controllersByName.TryAdd(name, controller);
        Controllers.Add(controller);
        return controller;
    }

    /// <summary>Reads one network element, which may stand for several universes. They start at the first free channel.</summary>
    private List<XlightsNetwork> ReadNetworks(XlightsElement element)
    {
        var type = element["NetworkType"] ?? "";
        var count = type == "E131" ? Math.Max(1, element.WholeNumber("NumUniverses") ?? 1) : 1;
        if (count > XlightsFile.MostEntries - _networks.Count)
        {
            throw XlightsFile.Networks.TooManyEntries();
        }

        // The attributes still have the names that they had for serial ports.
        var address = element["ComPort"] ?? "";
        var firstUniverse = element.WholeNumber("BaudRate") ?? 0;
        var channels = Math.Max(0, element.WholeNumber("MaxChannels") ?? 0);
        var keepsChannelNumbers = element.IsTrue("KeepChannelNumbers");
        var firstChannel = _networks.Count == 0 ? 1 : _networks[^1].EndChannel;
        var networks = new List<XlightsNetwork>();
        for (var index = 0; index < count; index++)
        {
            networks.Add(new XlightsNetwork(type, address, firstUniverse + index, firstChannel, channels, keepsChannelNumbers));
            firstChannel += channels;
        }

        return networks;
    }

    private void Assign(List<XlightsNetwork> networks, Controller controller)
    {
        foreach (var network in networks)
        {
            controller.Networks.Add(network);
            _networks.Add(network);
            _networkOwners.Add(controller);
            _networksByUniverse.TryAdd(new UniverseKey(Address: null, network.Universe), network);
            _networksByUniverse.TryAdd(new UniverseKey(network.Address, network.Universe), network);
        }
    }

    private sealed record UniverseKey(string? Address, int Universe);
}
