using System.CommandLine;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class HelpCommand
{
    public static Command Create()
    {
        var topic = new Argument<string?>("command") { Description = "The command to explain.", Arity = ArgumentArity.ZeroOrOne };
        var command = new Command("help", "List the commands, or explain one.") { topic };
        command.SetAction(result =>
        {
            var (root, name) = (result.RootCommandResult.Command, result.GetValue(topic));
            return name is null || root.Subcommands.Any(each => each.Name == name)
                ? root.Parse(name is null ? ["--help"] : [name, "--help"]).Invoke(result.InvocationConfiguration)
                : throw new CommandException(
                    $"There is no command {Words.Quote(name)}, only {Words.List(root.Subcommands.Select(each => each.Name))}."
                );
        });
        return command;
    }
}
