using System.CommandLine;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Boot;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Files;

namespace PixelBridge.Service.Cli.Commands;

internal static class SetupCommand
{
    public static Command Create()
    {
        var yes = new Option<bool>("--yes", "-y") { Description = "Make the changes without asking." };
        var command = new Command("setup", "Make the boot-file changes that doctor asks for, keeping backups.") { CommandLine.Config, yes };
        command.SetAction(result =>
        {
            var (loader, path) = (CommandLine.Loader(), result.ConfigPath());
            return Run(
                loader.Load(path),
                loader.Board,
                AccessCheck.ForService(loader.Files!, path, Environment.IsPrivilegedProcess),
                () => result.GetValue(yes) || Ask(result.Out()),
                result.Out()
            );
        });
        return command;
    }

    public static int Run(BridgePlan plan, Board board, SystemFiles files, Func<bool> agrees, TextWriter writer)
    {
        var findings = BoardCheck.Of(plan, board, files).ToArray();
        var changes = findings.SelectMany(finding => finding.BootChanges).ToArray();
        if (BootPartition.Of(files) is { IsMounted: false } partition && (board.Family != BoardFamily.Unknown || changes.Length > 0))
        {
            throw new CommandException($"Nothing was changed. {partition.HowToMount}");
        }

        try
        {
            var edits = BootFiles.EditsFor(
                [.. changes, .. plan.Buses.Count > 0 ? BufferCheck.Room(changes, board, files) : []],
                board,
                files
            );
            foreach (var edit in edits)
            {
                writer.WriteLine($"{edit.Path}:{string.Concat(edit.Changes.Select(change => $"\n    {change.Description}"))}");
            }

            if (edits.Count > 0 && !agrees())
            {
                throw new CommandException("Nothing was changed. Answer y, or add --yes, to make these changes.");
            }

            foreach (var edit in edits)
            {
                writer.WriteLine($"Changed {edit.Path}; the old one is {edit.Apply()}.");
            }

            writer.WriteLine(
                edits.Count > 0 ? "Now reboot: sudo reboot"
                : board.Family == BoardFamily.Unknown
                    ? "This is no Zero 2 W, Pi 3, Pi 4 or Pi 5, so its boot files are left alone. Run this on the Pi."
                : "The boot files need no change."
            );
        }
        catch (UnknownCommandLineException error)
        {
            throw new CommandException($"Nothing was changed: {error.Message}");
        }
        catch (Exception error) when (SmallFile.IsFileError(error))
        {
            throw new CommandException(
                $"A boot file cannot be changed: {error.Message.TrimEnd('.')}. "
                    + "Run this with sudo, and with the boot partition mounted and writable."
            );
        }

        foreach (var left in findings.Where(finding => finding is { Level: >= Severity.Warning, BootChanges: [] }))
        {
            writer.WriteLine($"Still to do: {left.FullText}");
        }

        return 0;
    }

    private static bool Ask(TextWriter writer)
    {
        writer.Write("Make these changes? [y/N] ");
        return Console.ReadLine()?.Trim().ToUpperInvariant() is "Y" or "YES";
    }
}
