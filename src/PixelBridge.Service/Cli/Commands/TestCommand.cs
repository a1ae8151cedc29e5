using System.CommandLine;
using System.Text.Json.Nodes;
using PixelBridge.Output.Colors;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Remote.Web;

namespace PixelBridge.Service.Cli.Commands;

internal static class TestCommand
{
    private static readonly Argument<string> OutputName = new("output") { Description = "The output's name." };
    private static readonly Argument<string> Pattern = new("pattern")
    {
        Description = "solid, chase, rainbow, pixel, channel or identify; or off, to hand back to the console.",
    };

    private static readonly Option<Rgbw?> Color = CommandLine.Option(TestRequest.Color);
    private static readonly Option<int?> Pixel = CommandLine.Option(TestRequest.Pixel);
    private static readonly Option<int?> Channel = CommandLine.Option(TestRequest.Channel);
    private static readonly Option<double?> Seconds = CommandLine.Option(TestRequest.Seconds);

    public static Command Create()
    {
        var command = new Command("test", "Show a test pattern on an output of the running service.")
        {
            OutputName,
            Pattern,
            Color,
            Pixel,
            Channel,
            Seconds,
            CommandLine.Config,
        };
        command.SetAction((result, _) => RunAsync(result));
        return command;
    }

    private static async Task RunAsync(ParseResult result)
    {
        var service = result.Service();
        var writer = result.Out();
        var name = result.GetValue(OutputName)!;
        var pattern = result.GetValue(Pattern)!;
        var route = $"/api/outputs/{Uri.EscapeDataString(name)}/test";
        if (pattern.Equals("off", StringComparison.OrdinalIgnoreCase))
        {
            await service.CallAsync(HttpMethod.Delete, route);
            writer.WriteLine($"{name} follows the console again.");
            return;
        }

        var color = result.GetValue(Color);
        var isWhite = (color ?? Rgbw.White) is { R: byte.MaxValue, G: byte.MaxValue, B: byte.MaxValue };
        if (isWhite && pattern.Equals("solid", StringComparison.OrdinalIgnoreCase))
        {
            WarnIfCurrentIsUnlimited(await service.PatchAsync(), name, writer);
        }

        var seconds = result.GetValue(Seconds) ?? TestRequest.DefaultSeconds;
        var request = new JsonObject
        {
            ["pattern"] = pattern,
            ["color"] = color?.ToString(),
            ["pixel"] = result.GetValue(Pixel),
            ["channel"] = result.GetValue(Channel),
            ["seconds"] = seconds,
        };
        await service.CallAsync(HttpMethod.Put, route, request);
        writer.WriteLine($"{name} shows {pattern} for {seconds} s. The pattern \"off\" hands back sooner.");
    }

    private static void WarnIfCurrentIsUnlimited(PatchReport patch, string name, TextWriter writer)
    {
        var output = patch.Outputs.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (output is { Limited: false })
        {
            var amperes = output.WhiteMilliamps / 1000;
            writer.WriteLine($"{output.Name} has no current limit, and full white draws about {amperes:0.0} A. \"maxMilliamps\" sets one.");
        }
    }
}
