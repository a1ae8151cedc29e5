using System.CommandLine;
using System.Text.Json.Nodes;
using PixelBridge.Output.Colors;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Remote.Web;

namespace PixelBridge.Service.Cli.Commands;

internal static class TestCommand
{
    public static Command Create()
    {
        var output = new Argument<string>("output") { Description = "The output's name." };
        var pattern = new Argument<string>("pattern")
        {
            Description = "solid, chase, rainbow, pixel, channel or identify; or off, to hand back to the console.",
        };
        var (color, pixel, channel, seconds) = (
            CommandLine.Option(TestRequest.Color),
            CommandLine.Option(TestRequest.Pixel),
            CommandLine.Option(TestRequest.Channel),
            CommandLine.Option(TestRequest.Seconds)
        );
        var command = new Command("test", "Show a test pattern on an output of the running service.")
        {
            output,
            pattern,
            color,
            pixel,
            channel,
            seconds,
            CommandLine.Config,
        };
        command.SetAction(
            async (result, _) =>
            {
                var (name, kind) = (result.GetValue(output)!, result.GetValue(pattern)!);
                var route = $"/api/outputs/{Uri.EscapeDataString(name)}/test";
                if (kind.Equals("off", StringComparison.OrdinalIgnoreCase))
                {
                    await result.Service().CallAsync(HttpMethod.Delete, route);
                    result.Out().WriteLine($"{name} follows the console again.");
                    return;
                }

                var lasts = result.GetValue(seconds) ?? TestRequest.DefaultSeconds;
                var body = new JsonObject
                {
                    ["pattern"] = kind,
                    ["color"] = result.GetValue(color)?.ToString(),
                    ["pixel"] = result.GetValue(pixel),
                    ["channel"] = result.GetValue(channel),
                    ["seconds"] = lasts,
                };
                if (
                    kind.Equals("solid", StringComparison.OrdinalIgnoreCase)
                    && (result.GetValue(color) ?? Rgbw.White) is { R: 255, G: 255, B: 255 }
                )
                {
                    WarnOfDraw(await result.Service().PatchAsync(), name, result.Out());
                }

                await result.Service().CallAsync(HttpMethod.Put, route, body);
                result.Out().WriteLine($"{name} shows {kind} for {lasts} s. The pattern \"off\" hands back sooner.");
            }
        );
        return command;
    }

    private static void WarnOfDraw(PatchReport patch, string name, TextWriter writer)
    {
        foreach (
            var output in patch.Outputs.Where(output => !output.Limited && output.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        )
        {
            writer.WriteLine(
                $"{output.Name} has no current limit, and full white draws about {output.WhiteMilliamps / 1000:0.0} A. \"maxMilliamps\" sets one."
            );
        }
    }
}
