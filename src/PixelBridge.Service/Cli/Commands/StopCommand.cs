using System.CommandLine;
using PixelBridge.Service.Diagnostics.Status;

namespace PixelBridge.Service.Cli.Commands;

internal static class StopCommand
{
    public static Command Create()
    {
        var command = new Command("stop", "Stop the show that was played by hand, and finish any recording.") { CommandLine.Config };
        command.SetAction((result, _) => RunAsync(result.Service(), result.Out()));
        return command;
    }

    private static async Task RunAsync(ServiceClient service, TextWriter writer)
    {
        var playerBefore = await service.PlayerAsync(HttpMethod.Get);
        var recorderBefore = await service.RecorderAsync(HttpMethod.Get);
        var player = await service.PlayerAsync(HttpMethod.Delete);
        writer.WriteLine(playerBefore.By == PlayerStatus.ByHand ? $"Stopped {playerBefore.Show}." : "No show was being played by hand.");
        if (player.Describe() is { } stillPlaying)
        {
            writer.WriteLine(stillPlaying);
        }

        if (recorderBefore is { Recording: true, Show: { } show })
        {
            var recorder = await service.RecorderAsync(HttpMethod.Delete);
            writer.WriteLine(RecordCommand.DescribeEnd(show, recorder, stoppedByUs: true));
        }
    }
}
