using System.CommandLine;
using PixelBridge.Service.Config;

namespace PixelBridge.Service.Cli.Commands;

internal static class SchemaCommand
{
    public static Command Create()
    {
        var command = new Command("schema", "Print the config's JSON schema, which gives editors completion.");
        command.SetAction(result => result.Out().Write(ConfigSchema.Text()));
        return command;
    }
}
