using System.CommandLine;
using System.Text.Json.Nodes;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Remote.Web;

namespace PixelBridge.Service.Cli.Commands;

internal static class RecordCommand
{
    public static Command Create()
    {
        var (name, wait) = (ShowArguments.Name(), ShowArguments.Wait());
        var (seconds, step) = (CommandLine.Option(PlayerRoutes.Seconds), CommandLine.Option(PlayerRoutes.StepMs with { Name = "step-ms" }));
        var command = new Command("record", "Record what the consoles send to the running service.")
        {
            name,
            seconds,
            step,
            wait,
            CommandLine.Config,
        };
        command.SetAction(
            async (result, _) =>
            {
                var (service, show) = (result.Service(), ShowArguments.ShowOf(result.GetValue(name)!));
                var order = new JsonObject
                {
                    ["show"] = show,
                    ["stepMs"] = result.GetValue(step),
                    ["seconds"] = result.GetValue(seconds),
                };
                var recorder = await service.RecorderAsync(HttpMethod.Put, order);
                result.Out().WriteLine($"Recording {show}{(recorder.LimitSeconds is { } time ? $" for {time} s" : "")}.");
                using var progress = new Progress(result.Out(), result.GetValue(wait));
                while (
                    progress.Waits
                    && IsOurs()
                    && await progress.ShowAsync(
                        recorder.Seconds,
                        recorder.LimitSeconds,
                        recorder.Dark ? "all dark so far" : ShowWords.Size(recorder.Bytes)
                    )
                )
                {
                    recorder = await service.RecorderAsync(HttpMethod.Get);
                }

                if (progress.Waits)
                {
                    recorder = IsOurs() ? await service.RecorderAsync(HttpMethod.Delete) : recorder;
                    progress.End(Outcome(recorder));
                }

                bool IsOurs() => recorder.Recording && recorder.Show == show;
            }
        );
        return command;
    }

    public static string Outcome(RecorderStatus recorder) =>
        recorder.Error is { } error ? throw new CommandException(error) : recorder.Describe() ?? "The service has restarted.";
}
