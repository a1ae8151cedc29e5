using System.CommandLine;
using PixelBridge.Service.Config;

namespace PixelBridge.Service.Cli.Commands;

/// <summary>The argument and the option that the play and record commands share.</summary>
internal static class ShowArguments
{
    public static Argument<string> Name { get; } = new("name") { Description = "The show's file name. The .fseq may be left out." };

    public static Option<bool?> Wait { get; } =
        new("--wait")
        {
            Description = "Stay until it ends; Ctrl-C then ends it. Default: true in a terminal. '--wait false' returns at once.",
        };

    /// <summary>Gives the show's name, with its extension.</summary>
    public static string ShowOf(ParseResult result)
    {
        var typed = result.GetValue(Name)!;
        if (typed.Contains('/'))
        {
            throw new CommandException(
                $"{ShowName.Quote(typed)} is a path, and a show goes by its name in the service's folder. "
                    + "'pixelbridge shows' names the folder. Upload a file on the web page, or copy it there."
            );
        }

        return ShowName.WithExtension(typed);
    }

    public static bool ShouldWait(ParseResult result) => result.GetValue(Wait) ?? result.Out().IsTerminal();
}
