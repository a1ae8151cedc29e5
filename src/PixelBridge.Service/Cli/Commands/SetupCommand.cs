using System.CommandLine;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Boot;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Files;

namespace PixelBridge.Service.Cli.Commands;

internal static class SetupCommand
{
    private static readonly Option<bool> Yes = new("--yes", "-y") { Description = "Make the changes without asking." };

    public static Command Create()
    {
        var command = new Command("setup", "Make the boot-file changes that doctor asks for, keeping backups.") { CommandLine.Config, Yes };
        command.SetAction(result =>
        {
            var path = result.ConfigPath();
            var loader = CommandLine.Loader();
            var plan = loader.Load(path);
            var files = AccessCheck.ForService(loader.Files!, path, Environment.IsPrivilegedProcess);
            Run(plan, loader.Board, files, agrees: () => result.GetValue(Yes) || Ask(result.Out()), result.Out());
        });
        return command;
    }

    /// <param name="agrees">Asks the user for permission, after the changes have been listed.</param>
    public static void Run(BridgePlan plan, Board board, SystemFiles files, Func<bool> agrees, TextWriter writer)
    {
        var findings = BoardCheck.Of(plan, board, files).ToArray();
        var changes = findings.SelectMany(finding => finding.BootChanges).ToList();
        var partition = BootPartition.Of(files);
        var needsBootFiles = board.Family != BoardFamily.Unknown || changes.Count > 0;
        if (needsBootFiles && !partition.IsMounted)
        {
            throw new CommandException($"Nothing was changed. {partition.HowToMount}");
        }

        try
        {
            if (plan.Buses.Count > 0)
            {
                changes.AddRange(SpiBufferCheck.RoomToGrow(changes, board, files));
            }

            Apply(BootFiles.EditsFor(changes, board, files), board, agrees, writer);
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

        var beyondSetup = findings.Where(finding => finding is { Level: >= Severity.Warning, BootChanges: [] });
        foreach (var finding in FindingList.WithoutRepeats(beyondSetup))
        {
            writer.WriteLine($"Still to do: {finding.FullText}");
        }
    }

    private static void Apply(IReadOnlyList<BootEdit> edits, Board board, Func<bool> agrees, TextWriter writer)
    {
        if (edits.Count == 0)
        {
            writer.WriteLine(
                board.Family == BoardFamily.Unknown
                    ? "This is no Zero 2 W, Pi 3, Pi 4 or Pi 5, so its boot files are left alone. Run this on the Pi."
                    : "The boot files need no change."
            );
            return;
        }

        foreach (var edit in edits)
        {
            writer.WriteLine($"{edit.Path}:");
            foreach (var change in edit.Changes)
            {
                writer.WriteLine($"    {change.Description}");
            }
        }

        if (!agrees())
        {
            throw new CommandException("Nothing was changed. Answer y, or add --yes, to make these changes.");
        }

        foreach (var edit in edits)
        {
            var backup = edit.Apply();
            writer.WriteLine($"Changed {edit.Path}; the old one is {backup}.");
        }

        writer.WriteLine("Now reboot: sudo reboot");
    }

    private static bool Ask(TextWriter writer)
    {
        writer.Write("Make these changes? [y/N] ");
        return Console.ReadLine()?.Trim().ToUpperInvariant() is "Y" or "YES";
    }
}
