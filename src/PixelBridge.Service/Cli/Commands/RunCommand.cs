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
    public static Command Create()
    {
        var interfaces = new Option<string[]>("--interface")
        {
            Description = "Listen on this interface, whatever the config says. May be repeated.",
            HelpName = "NAME",
        };
        var command = new Command("run", "Run the service.") { CommandLine.Config, interfaces };
        command.SetAction(
            async (result, _) =>
            {
                var (path, names, files, state) = (
                    result.ConfigPath(),
                    result.GetValue(interfaces) ?? [],
                    new SystemFiles(),
                    StateFolder.OfThisProcess()
                );
                if (names.FirstOrDefault(name => !TopKeys.IsInterfaceName(name)) is { } bad)
                {
                    throw new CommandException($"--interface must be {TopKeys.Interface.Form}, not {Words.Quote(bad)}.");
                }

                var loader = new PlanLoader(files.ReadBoard(), files)
                {
                    Override = read =>
                        names.Length == 0 ? read : read with { Interfaces = new(names.Distinct()), InterfacesSetBy = interfaces.Name },
                };
                var keeper = ConfigKeeper.Open(path, loader, state, out var errors) ?? throw CommandException.InConfig(path, errors);
                await ServiceHost.RunAsync(
                    keeper,
                    state,
                    LogEventLevel.Information,
                    (_, stopping) => Task.Delay(Timeout.Infinite, stopping)
                );
            }
        );
        return command;
    }
}
