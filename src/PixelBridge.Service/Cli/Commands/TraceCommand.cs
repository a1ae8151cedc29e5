using System.CommandLine;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Reports;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class TraceCommand
{
    public static Command Create()
    {
        var board = CommandLine.BoardOption();
        var name = new Argument<string?>("output")
        {
            Description = "The output's name. Default: the first.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var color = CommandLine.Option(OutputKeys.Color with { Help = "Fill the frame with this colour. Default: a rainbow." });
        var file = new Option<string?>("--out", "-o") { Description = "Write to this file. Default: standard output.", HelpName = "FILE" };
        var command = new Command("trace", "Write one frame's waveform as VCD, for PulseView or GTKWave.")
        {
            name,
            CommandLine.Config,
            board,
            color,
            file,
        };
        command.SetAction(result =>
        {
            var plan = CommandLine.Loader(result.GetValue(board)).Load(result.ConfigPath());
            var outputs = plan.Outputs;
            var output =
                outputs.FirstOrDefault(each =>
                    result.GetValue(name)?.Equals(each.Settings.Name, StringComparison.OrdinalIgnoreCase) != false
                )
                ?? throw new CommandException(
                    $"There is no output {Words.Quote(result.GetValue(name)!)}, "
                        + $"only {Words.List(outputs.Select(each => each.Settings.Name))}."
                );
            var renderer = new FrameRenderer(output);
            renderer.RenderPattern(
                result.GetValue(color) is null ? PatternKind.Rainbow : PatternKind.Solid,
                result.GetValue(color) ?? default,
                0,
                default
            );

            if (result.GetValue(file) is { Length: > 0 } path)
            {
                Save(Write, path);
                result.Out().WriteLine($"Wrote one frame of {output.Settings.Name} to {path}.");
            }
            else
            {
                Write(result.Out());
            }

            void Write(TextWriter writer) => VcdWriter.Write(plan.DeviceOf(output), output, renderer.Pixels, writer);
        });
        return command;
    }

    private static void Save(Action<TextWriter> write, string path)
    {
        if (new FileInfo(path) is { Exists: true, Length: > 0 } && SmallFile.Read(path, 1) is not [(byte)'$'])
        {
            throw new CommandException($"{path} exists and is not a trace, so it is left as it is. Name another file.");
        }

        using var writer = File.CreateText(path);
        write(writer);
    }
}
