using System.CommandLine;
using System.Text.Json.Nodes;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Remote.Web;

namespace PixelBridge.Service.Cli.Commands;

/// <summary>The service does the playing, so a show goes on when its command has gone.</summary>
internal static class PlayCommand
{
    public static Command Create()
    {
        var (name, wait) = (ShowArguments.Name(), ShowArguments.Wait());
        var loop = new Option<bool>("--loop") { Description = "Start again at the end, until it is stopped." };
        var from = CommandLine.Option(PlayerRoutes.AtSeconds with { Name = "from" });
        var command = new Command("play", "Play a show on the running service, over any console.") { name, loop, from, wait, CommandLine.Config };
        command.SetAction(
            async (result, _) =>
            {
                var (service, show) = (result.Service(), ShowArguments.ShowOf(result.GetValue(name)!));
                var order = new JsonObject
                {
                    ["show"] = show,
                    ["loop"] = result.GetValue(loop),
                    ["atSeconds"] = result.GetValue(from),
                };
                var player = await service.PlayerAsync(HttpMethod.Put, order);
                Array.ForEach([player.Describe() ?? $"Played {show}.", .. player.Warnings], result.Out().WriteLine);
                using var progress = new Progress(result.Out(), result.GetValue(wait));
                while (progress.Waits && IsOurs() && await progress.ShowAsync(player.AtSeconds, player.Seconds))
                {
                    player = await service.PlayerAsync(HttpMethod.Get);
                }

                if (progress.Waits)
                {
                    var outcome = IsOurs() ? $"Stopped {show}." : $"{show} has ended.";
                    player = IsOurs() ? await service.PlayerAsync(HttpMethod.Delete) : player;
                    progress.End(player.Error is { } error ? throw new CommandException(error) : outcome);
                }

                bool IsOurs() => player.By == PlayerStatus.ByHand && player.Show == show;
            }
        );
        return command;
    }
}
