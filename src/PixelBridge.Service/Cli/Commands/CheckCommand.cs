using System.CommandLine;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Diagnostics.Reports;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create()
    {
        var board = CommandLine.BoardOption();
        var json = new Option<bool>("--json") { Description = "Print the patch, or the errors, as JSON." };
        var command = new Command("check", "Validate the config and print the patch, pulse times and frame rates. Touches no device.")
        {
            CommandLine.Config,
            board,
            json,
        };
        command.SetAction(result =>
        {
            var (loader, path) = (CommandLine.Loader(result.GetValue(board)), result.ConfigPath());
            var loaded = loader.LoadFile(path);
            if (loaded.Plan is not { } plan)
            {
                if (result.GetValue(json))
                {
                    result.PrintJson(
                        new Refusal($"The config has {Words.Count(loaded.Errors.Count, "error")}.", loaded.Errors),
                        ApiJson.Default.Refusal
                    );
                }

                throw CommandException.InConfig(path, loaded.Errors);
            }

            // A machine that is no Pi and has no spidev is where the config is written, not where it will run.
            var findings =
                loader.Files is { } files && (loader.Board.Family != BoardFamily.Unknown || files.SpiBufferSize is not null)
                    ? SystemCheck.Of(
                        plan,
                        loader.Board,
                        AccessCheck.ForService(files, path, Environment.IsPrivilegedProcess),
                        ShowCheck.ForCommand(StateFolder.OfServiceWith(path).Shows)
                    )
                    : SystemCheck.OnPaper(plan, loader.Board);
            if (result.GetValue(json))
            {
                result.PrintJson(PatchReport.Of(plan, loader.Board, findings), ApiJson.Default.PatchReport);
            }
            else
            {
                CheckReport.Write(plan, loader.Board, findings, result.Out());
            }
        });
        return command;
    }
}
