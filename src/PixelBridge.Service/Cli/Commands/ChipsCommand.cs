using System.CommandLine;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Diagnostics.Reports;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class ChipsCommand
{
    public static Command Create()
    {
        var boardOption = CommandLine.BoardOption();
        var pinsOption = new Option<bool>("--pins") { Description = "Plan for the header's pins, and not for SPI." };
        var json = new Option<bool>("--json") { Description = "Print the list as JSON." };
        var command = new Command("chips", "List the built-in chips, with the pulses and string lengths that they get.")
        {
            boardOption,
            pinsOption,
            json,
        };
        command.SetAction(result =>
        {
            var board = CommandLine.Loader(result.GetValue(boardOption)).Board;
            board = board.Family == BoardFamily.Unknown ? CommandLine.Loader("pi4").Board : board;
            var pins = result.GetValue(pinsOption);
            var rows = pins ? ChipTable.PinRows(board) : ChipTable.Rows(board.Bus(0));
            if (result.GetValue(json))
            {
                result.PrintJson(new ChipsReport(board.Name, pins, [.. rows]), ChipsJson.Default.ChipsReport);
                return;
            }

            var table = new TextTable().Add(ChipRow.Heading);
            foreach (var row in rows)
            {
                table.Add(row.Cells());
            }

            table.WriteTo(result.Out());
            result.Out().WriteLine();
            result
                .Out()
                .WriteLine(
                    $"Planned for {(pins ? "each pin" : "bus 0")} of a {Words.Printable(board.Name)}. mA is one colour at full; in brackets, it is assumed."
                );
        });
        return command;
    }
}
