using System.CommandLine;
using System.Text.Json.Nodes;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Remote.Web;

namespace PixelBridge.Service.Cli.Commands;

internal static class RecordCommand
{
    private static readonly Option<double?> Seconds = CommandLine.Option(PlayerRoutes.Seconds);
    private static readonly Option<int?> StepMs = CommandLine.Option(PlayerRoutes.StepMs with { Name = "step-ms" });

    public static Command Create()
    {
        var command = new Command("record", "Record what the consoles send to the running service.")
        {
            ShowArguments.Name,
            Seconds,
            StepMs,
            ShowArguments.Wait,
            CommandLine.Config,
        };
        command.SetAction((result, _) => RunAsync(result));
        return command;
    }

    /// <summary>Says how the recording of this show finished.</summary>
    /// <param name="stoppedByUs">Whether this command has asked for the recording to stop.</param>
    /// <exception cref="CommandException">The recording failed, or the service restarted.</exception>
    public static string DescribeEnd(string show, RecorderStatus recorder, bool stoppedByUs)
    {
        const string SeeList = "'pixelbridge shows' says how much of it was kept.";
        if (recorder.Show is null)
        {
            throw new CommandException($"The recording of {show} was cut short, because the service restarted. {SeeList}");
        }

        // The service remembers only its newest recording, whose length and error say nothing about ours.
        if (recorder.Show != show)
        {
            return $"The recording of {show} is over, and someone else has begun to record {Words.Printable(recorder.Show)}. {SeeList}";
        }

        if (recorder.Error is { } error)
        {
            throw new CommandException(error);
        }

        var reachedItsLimit = recorder.Seconds >= recorder.LimitSeconds;
        return stoppedByUs || reachedItsLimit ? recorder.Describe()! : $"Someone else stopped the recording. {recorder.Describe()}";
    }

    private static async Task RunAsync(ParseResult result)
    {
        var service = result.Service();
        var writer = result.Out();
        var show = ShowArguments.ShowOf(result);
        var request = new JsonObject
        {
            ["show"] = show,
            ["stepMs"] = result.GetValue(StepMs),
            ["seconds"] = result.GetValue(Seconds),
        };
        var recorder = await service.RecorderAsync(HttpMethod.Put, request);

        // Ctrl-C is caught from before the first line is printed, so that whoever has seen that line can stop the recording.
        using var progress = ShowArguments.ShouldWait(result) ? new Progress(writer) : null;
        writer.WriteLine(recorder.LimitSeconds is { } limit ? $"Recording {show} for {limit} s." : $"Recording {show}.");
        if (progress is not null)
        {
            progress.WriteLine(await WaitAsync(show, recorder, service, progress));
        }
    }

    /// <returns>The sentence that says how the recording finished.</returns>
    private static async Task<string> WaitAsync(string show, RecorderStatus recorder, ServiceClient service, Progress progress)
    {
        while (recorder.Recording && recorder.Show == show)
        {
            if (progress.IsInterrupted)
            {
                return DescribeEnd(show, await service.RecorderAsync(HttpMethod.Delete), stoppedByUs: true);
            }

            progress.Draw(recorder.Seconds, recorder.LimitSeconds, recorder.Dark ? "all dark so far" : ShowWords.Size(recorder.Bytes));
            recorder = await progress.PollAsync(() => service.RecorderAsync(HttpMethod.Get));
        }

        return DescribeEnd(show, recorder, stoppedByUs: false);
    }
}
