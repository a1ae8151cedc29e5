using System.Text;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>A controller as it is offered to the user.</summary>
/// <param name="Ports">How many of its pixel ports have models.</param>
internal sealed record ControllerChoice(string Name, string Address, string Protocol, int Ports);

/// <param name="Config">The text of a whole config file.</param>
/// <param name="Outputs">The text of the value of "outputs" in that file.</param>
internal sealed record ImportResult(string Config, string Outputs, BridgePlan Plan, IReadOnlyList<string> Notes);

/// <summary>
/// An xLights show folder, from which one controller's patch is imported. These are the steps:
/// <see cref="ChannelSpace"/> numbers the channels of all the controllers.
/// <see cref="ModelPlacer"/> gives each model its start and size.
/// <see cref="PortStrings"/> sorts the models' strings on to ports.
/// <see cref="PortBuilder"/> turns each port into segments.
/// <see cref="ConfigWriter"/> writes them as a config.
/// </summary>
internal sealed class XlightsShow
{
    private const int LongestQuotedLine = 130;

    /// <summary>These notes are about the files themselves, so they hold for whichever controller is imported.</summary>
    private readonly List<string> _fileNotes = [];
    private readonly ChannelSpace _space;
    private readonly Model[] _models;
    private readonly ILookup<Controller?, PortString> _stringsByController;

    /// <exception cref="ImportException">A file cannot be read, or it is past a limit.</exception>
    public XlightsShow(byte[] networks, byte[] models)
    {
        _space = new ChannelSpace(XlightsFileReader.Read(XlightsFile.Networks, networks, _fileNotes));
        var modelsByName = ReadModels(XlightsFileReader.Read(XlightsFile.Models, models, _fileNotes));
        new ModelPlacer(_space, modelsByName).PlaceAll();
        _models = [.. modelsByName.Values];
        _stringsByController = PortStrings.ByController(_space, _models);
    }

    public IReadOnlyList<ControllerChoice> Choices() => [.. _space.Controllers.Select(ChoiceOf)];

    /// <exception cref="ImportException">These choices make no config.</exception>
    public ImportResult Import(string controllerName, string chipName, Wiring wiring, PlanLoader loader)
    {
        var controller = _space.ChooseController(controllerName);
        var chip = FindChip(chipName);
        CheckProtocol(controller);

        var notes = new ImportNotes();
        _fileNotes.ForEach(notes.Add);
        PortStrings.NoteModelsLeftOut(controller, _models, notes);

        var ports = ImportPorts(controller, chip, wiring, notes);
        var outputs = ConfigWriter.WriteOutputs(ports, chip);
        var config = ConfigWriter.WriteConfig(controller, outputs);
        var loaded = loader.Load(Encoding.UTF8.GetBytes(config));
        if (loaded.Plan is null)
        {
            throw new ImportException(ExplainErrors(loaded, config));
        }

        return new ImportResult(config, outputs, loaded.Plan, [.. notes.Lines]);
    }

    private static Chip FindChip(string typed)
    {
        string[] names = [.. ChipCatalog.All.Select(chip => chip.Name)];
        var name = ChipNames.Find(typed, names);
        if (name is null)
        {
            throw new ImportException($"{ChipNames.NotFound(typed, names)} The chips are {Words.List(names)}.");
        }

        return ChipCatalog.Find(name)!;
    }

    private static void CheckProtocol(Controller controller)
    {
        if (controller.Networks.Any(network => network.IsDdp || network.IsUniverse))
        {
            return;
        }

        var trouble = controller.Networks.Count == 0 ? "has no channels" : $"gets its data by {Words.Quote(controller.Networks[0].Type)}";
        throw new ImportException($"{controller.QuotedName} {trouble}. In xLights, set it to E131, ArtNet or DDP.");
    }

    private static void CheckDevices(Controller controller, Chip chip, Wiring wiring, long[] ports)
    {
        if (ports.Length > wiring.Devices.Count)
        {
            var pins = wiring.Devices.Count == 1 ? "is 1 pin" : $"are {wiring.Devices.Count} pins";
            var options = wiring.ShareBetweenPis(ports).Select(share => $"--ports {share}");
            throw new ImportException(
                $"{controller.QuotedName} has {ports.Length:N0} ports with models here, and there {pins}. "
                    + $"Import once for each Pi, with {ImportNotes.ShortList(options)}."
            );
        }

        var usesGpio = wiring.Devices.Take(ports.Length).Any(device => GpioPin.Parse(device) is not null);
        if (chip is ClockedChip && usesGpio)
        {
            throw new ImportException(
                $"{chip.Name} needs a clock wire, and a GPIO is one pin. "
                    + "Give each port an SPI bus, as in --pins /dev/spidev0.0,/dev/spidev1.0."
            );
        }
    }

    /// <summary>Notes the cases in which a correct patch would still get no data from xLights.</summary>
    private static void NoteDelivery(Controller controller, bool isSharedBetweenPis, ImportNotes notes)
    {
        if (controller.IsInactive)
        {
            notes.Add($"{controller.QuotedName} is inactive, so xLights sends it nothing. Make it active on the Controllers tab.");
        }

        if (isSharedBetweenPis && !controller.IsMulticast)
        {
            notes.Add(
                $"xLights sends all the ports of {controller.QuotedName} to one address. To feed several Pis, "
                    + "set it to multicast E1.31, or make a controller for each Pi and import those."
            );
        }
    }

    private static ImportException NothingToImport(Controller controller, string cure, ImportNotes notes)
    {
        var firstLine = $"{controller.QuotedName} has no pixel port to import. {cure}".TrimEnd();
        return new ImportException(string.Join('\n', notes.Lines.Prepend(firstLine)));
    }

    /// <summary>The user never sees the refused config, so each error is followed by the line of its output or segment.</summary>
    private static string ExplainErrors(LoadResult loaded, string config)
    {
        var lines = config.Split('\n');
        var text = new StringBuilder("This patch cannot run as it is:\n");
        foreach (var error in loaded.Errors.DistinctBy(error => error.Message))
        {
            text.Append("\n    ").Append(error.Message);
            var line = error.HasLine ? lines[error.Line - 1] : "";
            if (line.Contains("\"name\"", StringComparison.Ordinal))
            {
                text.Append("\n        ").Append(Words.Printable(line.Trim(), LongestQuotedLine));
            }
        }

        return text.ToString();
    }

    /// <summary>Reads the models by name. As in xLights, the last model of a name replaces the earlier ones.</summary>
    private OrderedDictionary<string, Model> ReadModels(XlightsElement root)
    {
        var elements = root.Children.SelectMany(list => list.Children).ToArray();
        if (elements.Length > XlightsFile.MostEntries)
        {
            throw XlightsFile.Models.TooManyEntries();
        }

        var modelsByName = new OrderedDictionary<string, Model>();
        var replacedNames = new List<string>();
        foreach (var element in elements)
        {
            // Real files have leftovers with a model's name and no start channel. Replacing one of those is not worth a note.
            var model = new Model(element);
            if (modelsByName.TryGetValue(model.Name, out var earlier) && earlier.Element["StartChannel"] is not null)
            {
                replacedNames.Add(model.QuotedName);
            }

            modelsByName[model.Name] = model;
        }

        if (replacedNames.Count > 0)
        {
            _fileNotes.Add($"Several models have one name, and only the last is taken: {string.Join(", ", replacedNames.Distinct())}.");
        }

        return modelsByName;
    }

    private ControllerChoice ChoiceOf(Controller controller)
    {
        var protocol = controller.Networks.FirstOrDefault()?.Type ?? "none";
        var ports = _stringsByController[controller].DistinctBy(portString => portString.Port).Count();
        return new ControllerChoice(controller.Name, controller.Address, protocol, ports);
    }

    private List<ImportedPort> ImportPorts(Controller controller, Chip chip, Wiring wiring, ImportNotes notes)
    {
        var allPorts = _stringsByController[controller].GroupBy(portString => portString.Port).ToArray();
        var takenPorts = allPorts.Where(port => wiring.TakesPort(port.Key)).ToArray();
        CheckDevices(controller, chip, wiring, [.. takenPorts.Select(port => port.Key)]);
        NoteDelivery(controller, isSharedBetweenPis: takenPorts.Length > 0 && takenPorts.Length < allPorts.Length, notes);
        if (allPorts.Length == 0)
        {
            throw NothingToImport(controller, "In xLights, give its models ports under Visualise.", notes);
        }

        if (takenPorts.Length == 0)
        {
            var numbers = ImportNotes.ShortList(allPorts.Select(port => $"{port.Key}"));
            throw NothingToImport(controller, $"Its ports with models are {numbers}.", notes);
        }

        // A port that is left out still uses up its pin, so that mending it later moves no other port.
        var builder = new PortBuilder(controller, chip, notes);
        var imported = new List<ImportedPort>();
        foreach (var (port, device) in takenPorts.Zip(wiring.Devices))
        {
            if (builder.Build(port, device) is { } importedPort)
            {
                imported.Add(importedPort);
            }
        }

        // If every port was left out, the notes already say why.
        return imported.Count > 0 ? imported : throw NothingToImport(controller, cure: "", notes);
    }
}
