using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>The controllers of xlights_networks.xml, and the absolute channels that each takes, whether it is active or not.</summary>
internal sealed class ChannelSpace
{
    private readonly Dictionary<string, Controller> _byName = [];
    private readonly Dictionary<UniverseKey, NetworkSpan> _byUniverse = [];
    private readonly List<NetworkSpan> _networks = [];
    private readonly List<Controller> _owners = [];

    public ChannelSpace(Element root)
    {
        // An old file has no controllers, only networks: a run of universes at one address stands for one.
        Controller? run = null;
        foreach (var element in root.Children)
        {
            if (element.Name == "Controller")
            {
                Add(element["Name"] ?? element["IP"], element, [.. element.Children.SelectMany(Take)]);
                run = null;
            }
            else if (Take(element) is var networks && run is not null && networks[0].Follows(run.Networks[^1]))
            {
                run.Networks.AddRange(networks);
            }
            else
            {
                run = Add(element["Description"] ?? element["ComPort"], Element.Empty("Controller"), networks);
            }

            _owners.AddRange(Enumerable.Repeat(Controllers[^1], _networks.Count - _owners.Count));
        }
    }

    public List<Controller> Controllers { get; } = [];

    public Controller? Named(string name) => _byName.GetValueOrDefault(name);

    public Controller? OwnerOf(long channel) => _owners.ElementAtOrDefault(NetworkSpan.Find(_networks, channel));

    /// <summary>Controllers may reuse numbers, and then the first in the file is meant.</summary>
    public NetworkSpan? Universe(string? address, int universe) => _byUniverse.GetValueOrDefault(new(address, universe));

    /// <summary>By its name as a user types it, or by its address.</summary>
    public Controller Choose(string typed)
    {
        typed = typed.Trim();
        Controller[] matches = Named(typed) is { } exact
            ? [exact]
            : [.. Controllers.Where(other => Same(other.Name) || Same(other.Address))];
        return matches switch
        {
            [var only] => only,
            [] => throw new ImportException($"There is no controller {Words.Quote(typed, 100)}. This show has {Names(Controllers)}."),
            _ => throw new ImportException($"{Words.Quote(typed, 100)} could be {Names(matches)}. Choose one by its name."),
        };

        bool Same(string text) => text.Equals(typed, StringComparison.OrdinalIgnoreCase);

        static string Names(IReadOnlyList<Controller> all) => all.Count == 0 ? "none" : Notes.Some(all.Select(other => other.Quoted));
    }

    private Controller Add(string? name, Element settings, List<NetworkSpan> networks)
    {
        name ??= "unnamed";
        var controller = new Controller(_byName.ContainsKey(name) ? $"{name} (#{Controllers.Count + 1})" : name, settings, networks);
        _byName.TryAdd(controller.Name, controller);
        Controllers.Add(controller);
        return controller;
    }

    private List<NetworkSpan> Take(Element element)
    {
        var (type, first, size) = (
            element["NetworkType"] ?? "",
            element.Whole("BaudRate") ?? 0,
            Math.Max(0, element.Whole("MaxChannels") ?? 0)
        );
        var count = type == "E131" ? Math.Max(1, element.Whole("NumUniverses") ?? 1) : 1;
        if (count > XlightsFile.MostEntries - _networks.Count)
        {
            throw XlightsFile.Networks.TooMany();
        }

        for (var index = 0; index < count; index++)
        {
            var channel = _networks is [.., var last] ? last.End : 1;
            var network = new NetworkSpan(type, element["ComPort"] ?? "", first + index, channel, size, element.Is("KeepChannelNumbers"));
            _byUniverse.TryAdd(new(null, network.Universe), network);
            _byUniverse.TryAdd(new(network.Address, network.Universe), network);
            _networks.Add(network);
        }

        return _networks[^count..];
    }

    private sealed record UniverseKey(string? Address, int Universe);
}
