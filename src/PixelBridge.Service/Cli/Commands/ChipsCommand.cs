using System.CommandLine;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Diagnostics.Reports;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class ChipsCommand
{
    private static readonly Option<bool> Pins = new("--pins") { Description = "Plan for the header's pins, and not for SPI." };
    private static readonly Option<bool> Json = new("--json") { Description = "Print the list as JSON." };

    public static Command Create()
    {
        var command = new Command("chips", "List the built-in chips, with the pulses and string lengths that they get.")
        {
            CommandLine.BoardName,
            Pins,
            Json,
        };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult result)
    {
        var board = CommandLine.Loader(result.GetValue(CommandLine.BoardName)).Board;
        if (board.Family == BoardFamily.Unknown)
        {
            board = CommandLine.Loader("pi4").Board;
        }

        var forPins = result.GetValue(Pins);
        var rows = forPins ? ChipTable.PinRows(board) : ChipTable.Rows(board.Bus(0));
        if (result.GetValue(Json))
        {
            result.PrintJson(new ChipsReport(board.Name, forPins, [.. rows]), ChipsJson.Default.ChipsReport);
            return;
        }

        var table = new TextTable().Add(ChipRow.Heading);
        foreach (var row in rows)
        {
            table.Add(row.Cells());
        }

        var writer = result.Out();
        var device = forPins ? "each pin" : "bus 0";
        table.WriteTo(writer);
        writer.WriteLine();
        writer.WriteLine($"Planned for {device} of a {Words.Printable(board.Name)}. mA is one colour at full; in brackets, it is assumed.");
    }
}
