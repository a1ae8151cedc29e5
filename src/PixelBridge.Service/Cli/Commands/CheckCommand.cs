using System.CommandLine;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Diagnostics.Reports;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class CheckCommand
{
    private static readonly Option<bool> Json = new("--json") { Description = "Print the patch, or the errors, as JSON." };

    public static Command Create()
    {
        var command = new Command("check", "Validate the config and print the patch, pulse times and frame rates. Touches no device.")
        {
            CommandLine.Config,
            CommandLine.BoardName,
            Json,
        };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult result)
    {
        var path = result.ConfigPath();
        var loader = CommandLine.Loader(result.GetValue(CommandLine.BoardName));
        var loaded = loader.LoadFile(path);
        if (loaded.Plan is not { } plan)
        {
            if (result.GetValue(Json))
            {
                var refusal = new Refusal($"The config has {Words.Count(loaded.Errors.Count, "error")}.", loaded.Errors);
                result.PrintJson(refusal, ApiJson.Default.Refusal);
            }

            throw CommandException.InConfig(path, loaded.Errors);
        }

        var findings = Check(plan, loader, path);
        if (result.GetValue(Json))
        {
            result.PrintJson(PatchReport.Of(plan, loader.Board, findings), ApiJson.Default.PatchReport);
        }
        else
        {
            CheckReport.Write(plan, loader.Board, findings, result.Out());
        }
    }

    private static IReadOnlyList<Finding> Check(BridgePlan plan, PlanLoader loader, string path)
    {
        // With --board, the loader has no files. And a machine that is no Pi and has no spidev is only where the config is written.
        if (loader.Files is not { } files || (loader.Board.Family == BoardFamily.Unknown && files.SpiBufferSize is null))
        {
            return SystemCheck.ForOtherMachine(plan, loader.Board);
        }

        var asSeenByService = AccessCheck.ForService(files, path, Environment.IsPrivilegedProcess);
        var shows = ShowCheck.ForCommand(StateFolder.OfServiceWith(path).Shows);
        return SystemCheck.Of(plan, loader.Board, asSeenByService, shows);
    }
}
