using System.CommandLine;
using PixelBridge.Service.Diagnostics.Status;

namespace PixelBridge.Service.Cli.Commands;

internal static class StopCommand
{
    public static Command Create()
    {
        var command = new Command("stop", "Stop the show that was played by hand, and finish any recording.") { CommandLine.Config };
        command.SetAction(
            async (result, _) =>
            {
                var service = result.Service();
                var (played, recorded) = (await service.PlayerAsync(HttpMethod.Get), await service.RecorderAsync(HttpMethod.Get));
                var player = await service.PlayerAsync(HttpMethod.Delete);
                result.Out().WriteLine(played.By == PlayerStatus.ByHand ? $"Stopped {played.Show}." : "No show was being played by hand.");
                if (player.Describe() is { } stillPlaying)
                {
                    result.Out().WriteLine(stillPlaying);
                }

                if (recorded.Recording)
                {
                    result.Out().WriteLine(RecordCommand.Outcome(await service.RecorderAsync(HttpMethod.Delete)));
                }
            }
        );
        return command;
    }
}
