using System.CommandLine;
using PixelBridge.Output.Chips;
using PixelBridge.Service.Config.Importing;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class ImportCommand
{
    private const string Indent = "    ";

    private static readonly Argument<string> Folder = new("FOLDER") { Description = "The xLights show folder." };
    private static readonly Option<string?> Controller = new("--controller")
    {
        Description = "The controller that this Pi stands for, by name or address. Without it, they are listed.",
        HelpName = "NAME",
    };
    private static readonly Option<string?> Chip = new("--chip")
    {
        Description = "The pixels' chip, which xLights does not record. Without it, they are listed.",
        HelpName = "CHIP",
    };
    private static readonly Option<string?> Ports = new("--ports")
    {
        Description = "The ports that this Pi takes. Default: all.",
        HelpName = "25-48",
    };
    private static readonly Option<string?> Pins = new("--pins")
    {
        Description = "The GPIO or SPI device of each port that has models. Default: 4, 5, 6 and so on.",
        HelpName = "18,19|virtual",
    };

    public static Command Create()
    {
        var command = new Command("import", "Print a config made from an xLights show folder. Notes go to standard error.")
        {
            Folder,
            Controller,
            Chip,
            Ports,
            Pins,
            CommandLine.BoardName,
        };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult result)
    {
        try
        {
            Import(result);
        }
        catch (ImportException refusal)
        {
            throw new CommandException(refusal.Message);
        }
    }

    private static void Import(ParseResult result)
    {
        var wiring = new Wiring(result.GetValue(Ports), result.GetValue(Pins));
        var folder = result.GetValue(Folder)!;
        var show = new XlightsShow(Read(folder, XlightsFile.Networks), Read(folder, XlightsFile.Models));
        var controller = result.GetValue(Controller);
        var chip = result.GetValue(Chip);
        if (controller is null || chip is null)
        {
            throw new CommandException(DescribeChoices(show, needsController: controller is null, needsChip: chip is null));
        }

        var imported = show.Import(controller, chip, wiring, CommandLine.Loader(result.GetValue(CommandLine.BoardName)));
        result.Out().Write(imported.Config);
        var errorWriter = result.InvocationConfiguration.Error;
        foreach (var note in imported.Notes)
        {
            errorWriter.WriteLine($"Note: {note}");
        }

        errorWriter.WriteLine($"Imported {imported.Plan.Summary()}.");
    }

    private static byte[] Read(string folder, XlightsFile file)
    {
        if (!Directory.Exists(folder))
        {
            throw new CommandException($"{Words.Printable(folder)} is not a folder. Name the show folder, which holds {file.Name}.");
        }

        // Windows ignores the case of a file's name, so a folder that comes from there may spell the name in any case.
        var anyCase = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive, IgnoreInaccessible = false };
        if (Directory.GetFiles(folder, file.Name, anyCase).Max(StringComparer.Ordinal) is not { } path)
        {
            throw new CommandException(
                $"{Words.Printable(folder)} has no {file.Name}. Name the show folder: xLights shows it on the Controllers tab."
            );
        }

        if (new FileInfo(path).Length > XlightsFile.LargestBytes)
        {
            throw file.TooLarge();
        }

        return SmallFile.Read(path, XlightsFile.LargestBytes + 1);
    }

    private static string DescribeChoices(XlightsShow show, bool needsController, bool needsChip)
    {
        using var text = new StringWriter();
        if (needsController)
        {
            WriteControllers(show, text);
        }

        if (needsChip)
        {
            WriteChips(text);
        }

        return text.ToString().TrimEnd();
    }

    private static void WriteControllers(XlightsShow show, TextWriter writer)
    {
        const int LongestName = 100;
        const int LongestAddress = 60;
        const int LongestProtocol = 20;
        writer.WriteLine("Choose a controller with --controller, by its name or address:");
        writer.WriteLine();
        var table = new TextTable(Indent).Add("Name", "Address", "Protocol", "Ports with models");
        foreach (var choice in show.Choices())
        {
            table.Add(
                Words.Quote(choice.Name, LongestName),
                Words.Printable(choice.Address, LongestAddress),
                Words.Printable(choice.Protocol, LongestProtocol),
                $"{choice.Ports}"
            );
        }

        table.WriteTo(writer);
        writer.WriteLine();
    }

    private static void WriteChips(TextWriter writer)
    {
        const int ChipsPerLine = 9;
        writer.WriteLine("Choose the pixels' chip with --chip. xLights says ws2811 for most, so look at the pixels or their invoice:");
        writer.WriteLine();
        foreach (var names in ChipCatalog.All.Select(chip => chip.Name).Chunk(ChipsPerLine))
        {
            writer.WriteLine(Indent + string.Join("  ", names));
        }
    }
}
