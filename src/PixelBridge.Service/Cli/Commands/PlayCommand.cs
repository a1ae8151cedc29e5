using System.CommandLine;
using System.Text.Json.Nodes;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Remote.Web;

namespace PixelBridge.Service.Cli.Commands;

/// <summary>Asks the service to play a show. The service does the playing, so the show can go on after the command has returned.</summary>
internal static class PlayCommand
{
    private static readonly Option<bool> Loop = new("--loop") { Description = "Start again at the end, until it is stopped." };
    private static readonly Option<double?> From = CommandLine.Option(PlayerRoutes.AtSeconds with { Name = "from" });

    public static Command Create()
    {
        var command = new Command("play", "Play a show on the running service, over any console.")
        {
            ShowArguments.Name,
            Loop,
            From,
            ShowArguments.Wait,
            CommandLine.Config,
        };
        command.SetAction((result, _) => RunAsync(result));
        return command;
    }

    /// <summary>Says why a show that was playing by hand no longer is.</summary>
    /// <exception cref="CommandException">The show failed, or the service restarted.</exception>
    public static string DescribeEnd(string show, PlayerStatus player)
    {
        if (player is { By: PlayerStatus.ByHand, Show: { } otherShow })
        {
            return $"{show} was replaced by {Words.Printable(otherShow)}.";
        }

        return player.Outcome switch
        {
            PlayerStatus.Ended => $"{show} has ended.",
            PlayerStatus.Stopped => $"{show} was stopped by someone else.",
            PlayerStatus.Failed => throw new CommandException(player.Error ?? $"{show} has failed. The service's log says why."),

            // The service knows of no show played by hand since it started, so it is not the process that played ours.
            _ => throw new CommandException($"{show} was cut short, because the service restarted. Play it again if it is still wanted."),
        };
    }

    private static async Task RunAsync(ParseResult result)
    {
        var service = result.Service();
        var writer = result.Out();
        var show = ShowArguments.ShowOf(result);
        var request = new JsonObject
        {
            ["show"] = show,
            ["loop"] = result.GetValue(Loop),
            ["atSeconds"] = result.GetValue(From),
        };
        var player = await service.PlayerAsync(HttpMethod.Put, request);

        // Ctrl-C is caught from before the first line is printed, so that whoever has seen that line can stop the show.
        using var progress = ShowArguments.ShouldWait(result) ? new Progress(writer) : null;
        writer.WriteLine(DescribeStart(show, player));
        foreach (var warning in player.Warnings)
        {
            writer.WriteLine(warning);
        }

        if (progress is not null)
        {
            progress.WriteLine(await WaitAsync(show, player, service, progress));
        }
    }

    private static bool IsPlaying(string show, PlayerStatus player) => player.By == PlayerStatus.ByHand && player.Show == show;

    /// <summary>
    /// By the time that the service answers, a very short show may be over, and a show on a slow disk may not have begun.
    /// </summary>
    private static string DescribeStart(string show, PlayerStatus player)
    {
        if (IsPlaying(show, player))
        {
            return player.Describe()!;
        }

        return player.Outcome is null ? $"Starting {show}." : $"Played {show}.";
    }

    /// <returns>The sentence that says how the show finished.</returns>
    private static async Task<string> WaitAsync(string show, PlayerStatus player, ServiceClient service, Progress progress)
    {
        var printedWarnings = player.Warnings.ToHashSet();
        var hasBegun = false;
        while (true)
        {
            if (IsPlaying(show, player))
            {
                hasBegun = true;
                progress.Draw(player.AtSeconds, player.Seconds);
            }
            else if (hasBegun || player.Outcome is not null || progress.HasLostContact)
            {
                return DescribeEnd(show, player);
            }

            // The state is fresh here, so Ctrl-C does not stop a show that someone else has put in the place of ours.
            if (progress.IsInterrupted)
            {
                await service.PlayerAsync(HttpMethod.Delete);
                return $"Stopped {show}.";
            }

            player = await progress.PollAsync(() => service.PlayerAsync(HttpMethod.Get));

            // A loop whose file cannot be read keeps playing, and only a warning tells why its picture stands still.
            foreach (var warning in player.Warnings)
            {
                if (IsPlaying(show, player) && printedWarnings.Add(warning))
                {
                    progress.WriteLine(warning);
                }
            }
        }
    }
}
