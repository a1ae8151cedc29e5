using System.CommandLine;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

/// <summary>
/// What may be typed next, for the scripts in deploy/completion. They give the words up to the cursor, and get a line that says
/// "files", "folders" or "words", and then a line for each word, with any description after a tab. The shell picks those that fit.
/// </summary>
internal static class Completion
{
    public const string Request = "__complete";

    public static async Task WriteAsync(RootCommand root, string[] before, string current, TextWriter writer)
    {
        var parsed = root.Parse(before, CommandLine.Parsing);
        var command = parsed.CommandResult.Command;
        var options = command.Options.Union(root.Options.Where(option => option.Recursive)).Where(option => !option.Hidden).ToArray();
        var waiting = options.FirstOrDefault(option =>
            option.Arity.MinimumNumberOfValues > 0 && option.Aliases.Append(option.Name).Contains(before.LastOrDefault())
        );
        var argument = command.Arguments.FirstOrDefault(each => parsed.GetResult(each) is not { Tokens.Count: > 0 });

        // A value is known by what the help calls it.
        var wanted =
            waiting is not null ? waiting.HelpName ?? ""
            : current.StartsWith('-') ? null
            : command == root ? "command"
            : argument?.Name;
        var words = (command.Name, wanted) switch
        {
            (_, null) => options.Select(option => $"{option.Name}\t{option.Description}"),
            (_, "command") => root.Subcommands.Select(each => $"{each.Name}\t{each.Description}"),
            (_, "output") => CommandLine.Loader().LoadFile(ConfigPath()).Plan?.Outputs.Select(output => Words.Printable(output.Settings.Name)),
            (_, "CHIP") => ChipCatalog.All.Select(chip => chip.Name),
            ("test", "pattern") => Enum.GetValues<PatternKind>().Select(Words.Kebab).Append("off"),
            ("run", "NAME") => Link.TryReadAll(out _)?.Select(link => link.Name),
            ("play", "name") => await ShowsAsync(ConfigPath()),
            ("import", "18,19|virtual") => ["virtual"],
            _ => wanted.Contains('|') ? wanted.Split('|') : null,
        };
        var kind = wanted switch
        {
            "FILE" => "files",
            "FOLDER" => "folders",
            _ => "words",
        };
        await writer.WriteLineAsync(string.Join('\n', [kind, .. words ?? []]));

        string ConfigPath() => parsed.GetResult(CommandLine.Config)?.Tokens is [.., var last] ? last.Value : Product.ConfigPath;
    }

    /// <summary>From the service, because other users cannot look in its folder.</summary>
    private static async Task<IEnumerable<string>> ShowsAsync(string configPath)
    {
        try
        {
            return (await new ServiceClient(configPath).ShowsAsync()).Shows.Select(show => Words.Printable(show.Name));
        }
        catch (CommandException)
        {
            return [];
        }
    }
}
