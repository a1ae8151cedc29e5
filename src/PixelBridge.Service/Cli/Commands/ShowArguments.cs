using System.CommandLine;
using PixelBridge.Service.Config;

namespace PixelBridge.Service.Cli.Commands;

/// <summary>What play and record both take.</summary>
internal static class ShowArguments
{
    public static Argument<string> Name() => new("name") { Description = "The show's file name. The .fseq may be left out." };

    public static string ShowOf(string typed) =>
        typed.Contains('/')
            ? throw new CommandException(
                $"{ShowName.Quote(typed)} is a path, and a show goes by its name in the service's folder. "
                    + "'pixelbridge shows' names the folder. Upload a file on the web page, or copy it there."
            )
            : ShowName.WithExtension(typed);

    public static Option<bool?> Wait() =>
        new("--wait")
        {
            Description = "Stay until it ends; Ctrl-C then ends it. Default: true in a terminal. '--wait false' returns at once.",
        };
}
