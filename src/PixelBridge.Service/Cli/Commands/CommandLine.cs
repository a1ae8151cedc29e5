using System.CommandLine;
using System.CommandLine.Invocation;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

/// <summary>The command line, and what its commands share.</summary>
internal static class CommandLine
{
    private static readonly Dictionary<string, Board> Boards = new(StringComparer.OrdinalIgnoreCase)
    {
        ["zero2"] = new(BoardFamily.Pi3, "Raspberry Pi Zero 2 W"),
        ["pi3"] = new(BoardFamily.Pi3, "Raspberry Pi 3"),
        ["pi4"] = new(BoardFamily.Pi4, "Raspberry Pi 4"),
        ["pi5"] = new(BoardFamily.Pi5, "Raspberry Pi 5"),
    };

    /// <summary>One object serves the root and the commands, so its value is the same on either side of the command's name.</summary>
    public static Option<string> Config { get; } =
        new("--config", "-c")
        {
            Description = "The config file.",
            HelpName = "FILE",
            DefaultValueFactory = _ => Product.ConfigPath,
        };

    public static ParserConfiguration Parsing { get; } = new() { ResponseFileTokenReplacer = null };

    public static RootCommand Root() =>
        new("Drives LED pixels on a Raspberry Pi from Art-Net, sACN, DDP and FSEQ shows.")
        {
            Config,
            RunCommand.Create(),
            DemoCommand.Create(),
            CheckCommand.Create(),
            InitCommand.Create(),
            ImportCommand.Create(),
            ChipsCommand.Create(),
            SendCommand.Create(),
            DoctorCommand.Create(),
            SetupCommand.Create(),
            StatusCommand.Create(),
            TestCommand.Create(),
            ShowsCommand.Create(),
            PlayCommand.Create(),
            RecordCommand.Create(),
            StopCommand.Create(),
            TraceCommand.Create(),
            TokenCommand.Create(),
            SchemaCommand.Create(),
            HelpCommand.Create(),
        };

    public static async Task<int> RunAsync(string[] arguments, TextWriter output, TextWriter error)
    {
        try
        {
            if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess)
            {
                throw new CommandException("PixelBridge runs on 64-bit Linux only.");
            }

            if (arguments is [Completion.Request, .. var before, var current])
            {
                await Completion.WriteAsync(Root(), before, current, output);
                return 0;
            }

            var parsed = Root().Parse(arguments.Length == 0 ? ["--help"] : arguments, Parsing);
            if (parsed.UnmatchedTokens is [var stray] && stray.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
            {
                throw new CommandException($"A config file is named with an option: --config {Words.Printable(stray)}");
            }

            if (parsed.Action is ParseErrorAction usage)
            {
                usage.ShowHelp = false;
                await parsed.InvokeAsync(new InvocationConfiguration { Output = error, Error = error });
                throw new CommandException(
                    parsed.CommandResult == parsed.RootCommandResult
                        ? "'pixelbridge help' lists the commands."
                        : $"'pixelbridge help {parsed.CommandResult.Command.Name}' shows how it is used."
                );
            }

            // Each command that runs for long handles signals itself, so that it can end its outputs or streams properly.
            return await parsed.InvokeAsync(
                new InvocationConfiguration
                {
                    Output = output,
                    Error = error,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                }
            );
        }
        catch (CommandException failure)
        {
            await error.WriteLineAsync(failure.Message);
            return failure.ExitCode;
        }
        catch (Exception failure)
        {
            await error.WriteLineAsync(
                SmallFile.IsFileError(failure)
                    ? $"{failure.Message.TrimEnd('.')}. Check the path, its permissions and the free space."
                    : $"PixelBridge met a fault of its own: {failure.Message.TrimEnd('.')} "
                        + $"({failure.GetType().Name}). Please report it, with the config."
            );
            return 1;
        }
    }

    public static TextWriter Out(this ParseResult result) => result.InvocationConfiguration.Output;

    public static void PrintJson<T>(this ParseResult result, T value, JsonTypeInfo<T> type) =>
        result.Out().WriteLine(JsonSerializer.Serialize(value, type));

    /// <summary>The lines below a report's tables, if there are any.</summary>
    public static void WriteNotes(this TextWriter writer, string[] notes) =>
        writer.Write(notes.Length == 0 ? "" : $"\n{string.Join('\n', notes)}\n");

    public static string ConfigPath(this ParseResult result) => result.GetValue(Config)!;

    public static ServiceClient Service(this ParseResult result) => new(result.ConfigPath());

    public static Option<string?> BoardOption() =>
        new("--board") { Description = "Plan for this board rather than for this machine.", HelpName = string.Join('|', Boards.Keys) };

    /// <param name="boardName">The value of <see cref="BoardOption"/>.</param>
    public static PlanLoader Loader(string? boardName = null)
    {
        var files = new SystemFiles();
        return boardName is null ? new PlanLoader(files.ReadBoard(), files)
            : Boards.TryGetValue(boardName, out var board) ? new PlanLoader(board)
            : throw new CommandException($"There is no board {Words.Quote(boardName)}. Use {Words.List(Boards.Keys, "or")}.");
    }

    public static BridgePlan Load(this PlanLoader loader, string path) =>
        loader.LoadFile(path) is var result && result.Plan is { } plan ? plan : throw CommandException.InConfig(path, result.Errors);

    /// <summary>An option whose value is read, and refused, by the same rules as a config key.</summary>
    public static Option<T?> Option<T>(Key<T> key)
        where T : struct =>
        new($"--{key.Name}")
        {
            Description = key.Help,
            HelpName = key.Schema()["enum"]?.AsArray() is { } choices ? string.Join('|', choices.GetValues<string>()) : null,
            CustomParser = result =>
            {
                var node = new ConfigNode(JsonTokenType.String, 0, "", "", result.Tokens[0].Value, []);
                if (!key.TryRead(node, out var value))
                {
                    result.AddError($"--{key.Name} must be {key.Expected}, not {node.Shown}.");
                }

                return value;
            },
        };
}
