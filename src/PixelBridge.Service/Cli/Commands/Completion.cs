using System.CommandLine;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

/// <summary>
/// Tells the shell scripts in deploy/completion what may be typed next. A script passes the words up to the cursor. The answer's first
/// line is "files", "folders" or "words". Each further line is a word, with any description after a tab. The shell picks those that fit.
/// </summary>
internal static class Completion
{
    public const string Request = "__complete";

    /// <param name="before">The whole words before the cursor.</param>
    /// <param name="current">The word that is being typed, which may be empty.</param>
    public static async Task WriteAsync(RootCommand root, string[] before, string current, TextWriter writer)
    {
        var parsed = root.Parse(before, CommandLine.Parsing);
        var recursiveOptions = root.Options.Where(option => option.Recursive);
        var options = parsed.CommandResult.Command.Options.Union(recursiveOptions).Where(option => !option.Hidden).ToArray();
        var valueName = NameOfNextValue(parsed, options, before.LastOrDefault(), current);
        var words = valueName is null ? options.Select(WithDescription) : await ValuesAsync(valueName, parsed);
        var kind = valueName switch
        {
            "FILE" => "files",
            "FOLDER" => "folders",
            _ => "words",
        };
        await writer.WriteLineAsync(string.Join('\n', [kind, .. words]));
    }

    /// <returns>The name that the help gives to the value that comes next, such as "FILE", or null if an option comes next.</returns>
    private static string? NameOfNextValue(ParseResult parsed, Option[] options, string? previous, string current)
    {
        var previousOption = Array.Find(options, option => option.Name == previous || option.Aliases.Any(alias => alias == previous));
        if (previousOption is { Arity.MinimumNumberOfValues: > 0 })
        {
            return previousOption.HelpName ?? "";
        }

        if (current.StartsWith('-'))
        {
            return null;
        }

        if (parsed.CommandResult == parsed.RootCommandResult)
        {
            return "command";
        }

        var arguments = parsed.CommandResult.Command.Arguments;
        return arguments.FirstOrDefault(argument => parsed.GetResult(argument) is not { Tokens.Count: > 0 })?.Name;
    }

    private static async Task<IEnumerable<string>> ValuesAsync(string valueName, ParseResult parsed)
    {
        var commandName = parsed.CommandResult.Command.Name;
        return valueName switch
        {
            "command" => parsed.RootCommandResult.Command.Subcommands.Select(WithDescription),
            "output" => OutputNames(ConfigPathOf(parsed)),
            "CHIP" => ChipCatalog.All.Select(chip => chip.Name),
            "pattern" when commandName == "test" => Enum.GetValues<PatternKind>().Select(Words.Kebab).Append("off"),
            "NAME" when commandName == "run" => Link.TryReadAll(out _)?.Select(link => link.Name) ?? [],
            "name" when commandName == "play" => await ShowNamesAsync(ConfigPathOf(parsed)),
            "18,19|virtual" => ["virtual"],

            // The help lists a fixed set of choices as "a|b|c".
            _ when valueName.Contains('|') => valueName.Split('|'),
            _ => [],
        };
    }

    private static string WithDescription(Symbol symbol) => $"{symbol.Name}\t{symbol.Description}";

    /// <summary>This reads the option's token, because asking for its value would throw on a line that is only half typed.</summary>
    private static string ConfigPathOf(ParseResult parsed) =>
        parsed.GetResult(CommandLine.Config)?.Tokens is [.., var last] ? last.Value : Product.ConfigPath;

    private static IEnumerable<string> OutputNames(string configPath)
    {
        var plan = CommandLine.Loader().LoadFile(configPath).Plan;
        return plan is null ? [] : plan.Outputs.Select(output => Words.Printable(output.Settings.Name));
    }

    /// <summary>The names come from the service, because other users may not look in its folder.</summary>
    private static async Task<IEnumerable<string>> ShowNamesAsync(string configPath)
    {
        try
        {
            var report = await new ServiceClient(configPath).ShowsAsync();
            return report.Shows.Select(show => Words.Printable(show.Name));
        }
        catch (CommandException)
        {
            return [];
        }
    }
}
