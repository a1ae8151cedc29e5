using System.CommandLine;
using PixelBridge.Service.Platform.Files;

namespace PixelBridge.Service.Cli.Commands;

internal static class InitCommand
{
    public static Command Create()
    {
        var command = new Command("init", "Write a commented starter config. Never overwrites.") { CommandLine.Config };
        command.SetAction(result => Run(result.ConfigPath(), result.Out()));
        return command;
    }

    private static void Run(string path, TextWriter writer)
    {
        if (string.IsNullOrEmpty(path))
        {
            throw new CommandException("--config needs a file name.");
        }

        if (Path.Exists(path))
        {
            throw new CommandException($"{path} already exists and is left as it is. Edit it, or name another file with --config.");
        }

        try
        {
            Durable.CreateFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
            SmallFile.Create(path, Product.Resource("starter.json"));
        }
        catch (UnauthorizedAccessException)
        {
            throw new CommandException($"This user may not write {path}. Use sudo, or name another file with --config.");
        }

        writer.WriteLine($"Wrote {path}. Set the chip, pixels and universe in it, then run 'pixelbridge check --config {path}'.");
    }
}
