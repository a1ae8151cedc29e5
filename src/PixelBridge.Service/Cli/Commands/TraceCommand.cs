using System.CommandLine;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Reports;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class TraceCommand
{
    private static readonly Argument<string?> OutputName = new("output")
    {
        Description = "The output's name. Default: the first.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<Rgbw?> Color = CommandLine.Option(
        OutputKeys.Color with
        {
            Help = "Fill the frame with this colour.",
            Default = "a rainbow",
        }
    );

    private static readonly Option<string?> OutFile = new("--out", "-o")
    {
        Description = "Write to this file. Default: standard output.",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        var command = new Command("trace", "Write one frame's waveform as VCD, for PulseView or GTKWave.")
        {
            OutputName,
            CommandLine.Config,
            CommandLine.BoardName,
            Color,
            OutFile,
        };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult result)
    {
        var plan = CommandLine.Loader(result.GetValue(CommandLine.BoardName)).Load(result.ConfigPath());
        var output = FindOutput(plan, result.GetValue(OutputName));
        var color = result.GetValue(Color);
        var pattern = color is null ? PatternKind.Rainbow : PatternKind.Solid;
        var renderer = new FrameRenderer(output);
        renderer.RenderPattern(pattern, color ?? default, 0, TimeSpan.Zero);

        var path = result.GetValue(OutFile);
        if (string.IsNullOrEmpty(path))
        {
            VcdWriter.Write(plan.DeviceOf(output), output, renderer.Pixels, result.Out());
            return;
        }

        RefuseToOverwriteOtherFile(path);
        using (var file = File.CreateText(path))
        {
            VcdWriter.Write(plan.DeviceOf(output), output, renderer.Pixels, file);
        }

        result.Out().WriteLine($"Wrote one frame of {output.Settings.Name} to {path}.");
    }

    private static OutputPlan FindOutput(BridgePlan plan, string? name)
    {
        if (name is null)
        {
            return plan.Outputs[0];
        }

        if (plan.Outputs.FirstOrDefault(output => name.Equals(output.Settings.Name, StringComparison.OrdinalIgnoreCase)) is { } named)
        {
            return named;
        }

        var names = Words.List(plan.Outputs.Select(output => output.Settings.Name));
        throw new CommandException($"There is no output {Words.Quote(name)}, only {names}.");
    }

    /// <summary>An earlier trace may be overwritten. A trace is known by its first character, which is "$".</summary>
    private static void RefuseToOverwriteOtherFile(string path)
    {
        if (new FileInfo(path) is { Exists: true, Length: > 0 } && SmallFile.Read(path, 1) is not [(byte)'$'])
        {
            throw new CommandException($"{path} exists and is not a trace, so it is left as it is. Name another file.");
        }
    }
}
