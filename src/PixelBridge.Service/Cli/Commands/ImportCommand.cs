using System.CommandLine;
using PixelBridge.Output.Chips;
using PixelBridge.Service.Config.Importing;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class ImportCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("FOLDER") { Description = "The xLights show folder." };
        var controller = Option(
            "--controller",
            "NAME",
            "The controller that this Pi stands for, by name or address. Without it, they are listed."
        );
        var chip = Option("--chip", "CHIP", "The pixels' chip, which xLights does not record. Without it, they are listed.");
        var ports = Option("--ports", "25-48", "The ports that this Pi takes. Default: all.");
        var pins = Option("--pins", "18,19|virtual", "The GPIO or SPI device of each port that has models. Default: 4, 5, 6 and so on.");
        var board = CommandLine.BoardOption();
        var command = new Command("import", "Print a config made from an xLights show folder. Notes go to standard error.")
        {
            folder,
            controller,
            chip,
            ports,
            pins,
            board,
        };
        command.SetAction(result =>
        {
            try
            {
                var wiring = new Wiring(result.GetValue(ports), result.GetValue(pins));
                var show = new XlightsShow(
                    Read(result.GetValue(folder)!, XlightsFile.Networks),
                    Read(result.GetValue(folder)!, XlightsFile.Models)
                );
                if ((result.GetValue(controller), result.GetValue(chip)) is not ({ } controllerName, { } chipName))
                {
                    throw new CommandException(Choices(result.GetValue(controller) is null ? show : null, result.GetValue(chip) is null));
                }

                var imported = show.Import(controllerName, chipName, wiring, CommandLine.Loader(result.GetValue(board)));
                result.Out().Write(imported.Config);
                foreach (
                    var line in imported.Notes.Select(note => $"Note: {note}").Append($"Imported {imported.Plan.Summary()}.")
                )
                {
                    result.InvocationConfiguration.Error.WriteLine(line);
                }
            }
            catch (ImportException refusal)
            {
                throw new CommandException(refusal.Message);
            }
        });
        return command;
    }

    private static Option<string?> Option(string name, string value, string help) => new(name) { Description = help, HelpName = value };

    private static byte[] Read(string folder, XlightsFile file)
    {
        if (!Directory.Exists(folder))
        {
            throw new CommandException($"{Words.Printable(folder)} is not a folder. Name the show folder, which holds {file.Name}.");
        }

        // Windows keeps a name's letter case but does not mind it.
        var path =
            Directory
                .GetFiles(
                    folder,
                    file.Name,
                    new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive, IgnoreInaccessible = false }
                )
                .Max(StringComparer.Ordinal)
            ?? throw new CommandException(
                $"{Words.Printable(folder)} has no {file.Name}. Name the show folder: xLights shows it on the Controllers tab."
            );
        return new FileInfo(path).Length <= XlightsFile.LargestBytes
            ? SmallFile.Read(path, XlightsFile.LargestBytes + 1)
            : throw file.TooLarge();
    }

    private static string Choices(XlightsShow? controllersOf, bool chips)
    {
        using var text = new StringWriter();
        if (controllersOf is not null)
        {
            text.WriteLine("Choose a controller with --controller, by its name or address:\n");
            var table = new TextTable("    ").Add("Name", "Address", "Protocol", "Ports with models");
            foreach (var choice in controllersOf.Choices())
            {
                table.Add(
                    Words.Quote(choice.Name, 100),
                    Words.Printable(choice.Address, 60),
                    Words.Printable(choice.Protocol, 20),
                    $"{choice.Ports}"
                );
            }

            table.WriteTo(text);
            text.WriteLine();
        }

        if (chips)
        {
            text.WriteLine("Choose the pixels' chip with --chip. xLights says ws2811 for most, so look at the pixels or their invoice:\n");
            foreach (var row in ChipCatalog.All.Select(chip => chip.Name).Chunk(9))
            {
                text.WriteLine($"    {string.Join("  ", row)}");
            }
        }

        return text.ToString().TrimEnd();
    }
}
