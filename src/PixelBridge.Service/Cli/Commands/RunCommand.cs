using System.CommandLine;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Cli.Hosting;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;
using Serilog.Events;

namespace PixelBridge.Service.Cli.Commands;

internal static class RunCommand
{
    private static readonly Option<string[]> Interfaces = new("--interface")
    {
        Description = "Listen on this interface, whatever the config says. May be repeated.",
        HelpName = "NAME",
    };

    public static Command Create()
    {
        var command = new Command("run", "Run the service.") { CommandLine.Config, Interfaces };
        command.SetAction((result, _) => RunAsync(result));
        return command;
    }

    private static async Task RunAsync(ParseResult result)
    {
        var names = result.GetValue(Interfaces) ?? [];
        if (names.FirstOrDefault(name => !TopKeys.IsInterfaceName(name)) is { } badName)
        {
            throw new CommandException($"--interface must be {TopKeys.Interface.Form}, not {Words.Quote(badName)}.");
        }

        var path = result.ConfigPath();
        var files = new SystemFiles();
        var state = StateFolder.OfThisProcess();
        var loader = new PlanLoader(files.ReadBoard(), files) { Override = config => WithInterfaces(config, names) };
        var keeper = ConfigKeeper.Open(path, loader, state, out var errors) ?? throw CommandException.InConfig(path, errors);
        await ServiceHost.RunAsync(keeper, state, LogEventLevel.Information, (_, stopping) => Task.Delay(Timeout.Infinite, stopping));
    }

    private static BridgeConfig WithInterfaces(BridgeConfig config, string[] names) =>
        names.Length == 0 ? config : config with { Interfaces = new(names.Distinct()), InterfacesSetBy = Interfaces.Name };
}
