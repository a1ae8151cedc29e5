using System.CommandLine;
using PixelBridge.Service.Cli.Demo;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Cli.Commands;

internal static class DemoCommand
{
    private static readonly Option<double?> Seconds = CommandLine.Option(
        new NumberKey("seconds", "Stop after this long.", 0.1, 1_000_000) { Default = "at Ctrl-C" }
    );

    public static Command Create()
    {
        var command = new Command("demo", "Run virtual strips from a built-in sender, on loopback only. Needs no Pi.") { Seconds };
        command.SetAction((result, _) => RunAsync(result));
        return command;
    }

    private static Task RunAsync(ParseResult result)
    {
        TimeSpan? length = result.GetValue(Seconds) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;
        var writer = result.Out();
        return DemoRun.RunAsync(length, writer.SupportsColor(), writer);
    }
}
