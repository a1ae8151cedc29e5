using System.CommandLine;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class HelpCommand
{
    private static readonly Argument<string?> CommandName = new("command")
    {
        Description = "The command to explain.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public static Command Create()
    {
        var command = new Command("help", "List the commands, or explain one.") { CommandName };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult result)
    {
        var root = result.RootCommandResult.Command;
        var name = result.GetValue(CommandName);
        var knownNames = root.Subcommands.Select(command => command.Name).ToArray();
        if (name is not null && !knownNames.Contains(name))
        {
            throw new CommandException($"There is no command {Words.Quote(name)}, only {Words.List(knownNames)}.");
        }

        string[] arguments = name is null ? ["--help"] : [name, "--help"];
        return root.Parse(arguments).Invoke(result.InvocationConfiguration);
    }
}
