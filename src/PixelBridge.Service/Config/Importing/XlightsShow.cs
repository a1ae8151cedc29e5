using System.Text;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>A controller as a user chooses it.</summary>
/// <param name="Ports">How many of its pixel ports have models.</param>
internal sealed record ControllerChoice(string Name, string Address, string Protocol, int Ports);

/// <param name="Outputs">The value of "outputs" in <paramref name="Config"/>.</param>
internal sealed record ImportResult(string Config, string Outputs, BridgePlan Plan, IReadOnlyList<string> Notes);

/// <summary>
/// An xLights show folder, from which a controller's patch is taken:
///
///   networks -> absolute channels -> each model's start and size -> strings on ports -> segments -> config text
/// </summary>
internal sealed class XlightsShow
{
    private readonly List<string> _fileNotes = [];
    private readonly ChannelSpace _space;
    private readonly Model[] _models;
    private readonly ILookup<Controller?, PortString> _strings;

    /// <exception cref="ImportException">A file cannot be read, or is past a limit.</exception>
    public XlightsShow(byte[] networks, byte[] models)
    {
        _space = new ChannelSpace(XlightsFile.Networks.Read(networks, _fileNotes));
        var elements = XlightsFile.Models.Read(models, _fileNotes).Children.SelectMany(list => list.Children).ToArray();
        if (elements.Length > XlightsFile.MostEntries)
        {
            throw XlightsFile.Models.TooMany();
        }

        // Real files have leftovers with a model's name and no start channel. In xLights too, the last of a name replaces the others.
        var (byName, replaced) = (new OrderedDictionary<string, Model>(), new List<string>());
        foreach (var model in elements.Select(element => new Model(element)))
        {
            replaced.AddRange(byName.GetValueOrDefault(model.Name)?.Element["StartChannel"] is null ? [] : [model.Quoted]);
            byName[model.Name] = model;
        }

        _fileNotes.AddRange(
            replaced.Count == 0
                ? []
                : [$"Several models have one name, and only the last is taken: {string.Join(", ", replaced.Distinct())}."]
        );
        new ModelPlacer(_space, byName).PlaceAll();
        _models = [.. byName.Values];
        _strings = Ports.Of(_space, _models);
    }

    public IReadOnlyList<ControllerChoice> Choices() =>
        [
            .. _space.Controllers.Select(controller => new ControllerChoice(
                controller.Name,
                controller.Address,
                controller.Networks.FirstOrDefault()?.Type ?? "none",
                _strings[controller].DistinctBy(part => part.Port).Count()
            )),
        ];

    /// <exception cref="ImportException">The choices make no config.</exception>
    public ImportResult Import(string controllerName, string chipName, Wiring wiring, PlanLoader loader)
    {
        var (controller, chip, notes) = (_space.Choose(controllerName), FindChip(chipName), new Notes());
        if (!controller.Networks.Any(network => network.IsDdp || network.HasUniverses))
        {
            var protocol = controller.Networks is [var first, ..] ? $"gets its data by {Words.Quote(first.Type)}" : "has no channels";
            throw new ImportException($"{controller.Quoted} {protocol}. In xLights, set it to E131, ArtNet or DDP.");
        }

        _fileNotes.ForEach(notes.Add);
        Ports.NoteLeftOut(controller, _models, notes);
        var all = _strings[controller].GroupBy(part => part.Port).ToArray();
        var taken = all.Where(port => wiring.Takes(port.Key)).ToArray();
        if (taken.Length > wiring.Devices.Count)
        {
            var shares = wiring.Split(taken.Select(port => port.Key)).Select(ports => $"--ports {ports}");
            throw new ImportException(
                $"{controller.Quoted} has {taken.Length:N0} ports with models here, and there {(wiring.Devices.Count == 1 ? "is 1 pin" : $"are {wiring.Devices.Count} pins")}. "
                    + $"Import once for each Pi, with {Notes.Some(shares)}."
            );
        }

        if (chip is ClockedChip && wiring.Devices.Take(taken.Length).Any(device => GpioPin.Parse(device) is not null))
        {
            throw new ImportException(
                $"{chip.Name} needs a clock wire, and a GPIO is one pin. Give each port an SPI bus, as in --pins /dev/spidev0.0,/dev/spidev1.0."
            );
        }

        NoteDelivery(controller, isShared: taken.Length > 0 && taken.Length < all.Length, notes);

        // A port that is left out keeps its pin, so that mending it moves no other.
        var builder = new PortBuilder(controller, chip, notes);
        var ports = taken.Zip(wiring.Devices, builder.Build).OfType<ImportedPort>().ToArray();
        if (ports.Length == 0)
        {
            var cure =
                taken.Length > 0 ? ""
                : all.Length > 0 ? $" Its ports with models are {Notes.Some(all.Select(port => $"{port.Key}"))}."
                : " In xLights, give its models ports under Visualise.";
            throw new ImportException(string.Join('\n', notes.Lines.Prepend($"{controller.Quoted} has no pixel port to import.{cure}")));
        }

        var outputs = ConfigWriter.Outputs(ports, chip);
        var config = ConfigWriter.Config(controller, outputs);
        var loaded = loader.Load(Encoding.UTF8.GetBytes(config));
        return new ImportResult(config, outputs, loaded.Plan ?? throw Refused(loaded, config), [.. notes.Lines]);
    }

    /// <summary>A patch that is right still gets no data in these cases.</summary>
    private static void NoteDelivery(Controller controller, bool isShared, Notes notes)
    {
        if (controller.IsInactive)
        {
            notes.Add($"{controller.Quoted} is inactive, so xLights sends it nothing. Make it active on the Controllers tab.");
        }

        if (isShared && !controller.IsMulticast)
        {
            notes.Add(
                $"xLights sends all the ports of {controller.Quoted} to one address. To feed several Pis, "
                    + "set it to multicast E1.31, or make a controller for each Pi and import those."
            );
        }
    }

    private static Chip FindChip(string typed)
    {
        string[] names = [.. ChipCatalog.All.Select(chip => chip.Name)];
        return ChipNames.Find(typed, names) is { } name
            ? ChipCatalog.Find(name)!
            : throw new ImportException($"{ChipNames.NotFound(typed, names)} The chips are {Words.List(names)}.");
    }

    // Each output's keys and each segment have a line of their own, which starts with the name.
    private static ImportException Refused(LoadResult loaded, string config)
    {
        var lines = config.Split('\n');
        var errors = loaded
            .Errors.DistinctBy(error => error.Message)
            .Select(error =>
                $"\n    {error.Message}{(error.Line > 0 && lines[error.Line - 1].Contains("\"name\"", StringComparison.Ordinal) ? $"\n        {Words.Printable(lines[error.Line - 1].Trim(), 130)}" : "")}"
            );
        return new ImportException($"This patch cannot run as it is:\n{string.Concat(errors)}");
    }
}
