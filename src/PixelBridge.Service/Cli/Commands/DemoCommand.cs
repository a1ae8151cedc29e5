using System.CommandLine;
using PixelBridge.Service.Cli.Demo;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Cli.Commands;

internal static class DemoCommand
{
    public static Command Create()
    {
        var seconds = CommandLine.Option(new NumberKey("seconds", "Stop after this long. Default: at Ctrl-C.", 0.1, 1_000_000));
        var command = new Command("demo", "Run virtual strips from a built-in sender, on loopback only. Needs no Pi.") { seconds };
        command.SetAction(
            (result, _) =>
                DemoRun.RunAsync(
                    result.GetValue(seconds) is { } limit ? TimeSpan.FromSeconds(limit) : null,
                    result.Out().TakesColor(),
                    result.Out()
                )
        );
        return command;
    }
}
