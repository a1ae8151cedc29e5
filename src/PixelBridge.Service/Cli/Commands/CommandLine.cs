using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

/// <summary>Parses the command line and runs its command. It also holds the options and helpers that the commands share.</summary>
internal static class CommandLine
{
    private static readonly Dictionary<string, Board> Boards = new(StringComparer.OrdinalIgnoreCase)
    {
        ["zero2"] = new(BoardFamily.Pi3, "Raspberry Pi Zero 2 W"),
        ["pi3"] = new(BoardFamily.Pi3, "Raspberry Pi 3"),
        ["pi4"] = new(BoardFamily.Pi4, "Raspberry Pi 4"),
        ["pi5"] = new(BoardFamily.Pi5, "Raspberry Pi 5"),
    };

    /// <summary>The root and the commands share this one object, so --config may come before or after the command's name.</summary>
    public static Option<string> Config { get; } =
        new("--config", "-c")
        {
            Description = "The config file.",
            HelpName = "FILE",
            DefaultValueFactory = _ => Product.ConfigPath,
        };

    public static Option<string?> BoardName { get; } =
        new("--board") { Description = "Plan for this board rather than for this machine.", HelpName = string.Join('|', Boards.Keys) };

    /// <summary>An argument that starts with "@" is plain text here, and does not name a file of further arguments.</summary>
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

    /// <returns>The exit code.</returns>
    public static async Task<int> RunAsync(string[] arguments, TextWriter output, TextWriter error)
    {
        try
        {
            return await ParseAndRunAsync(arguments, output, error);
        }
        catch (CommandException failure)
        {
            await error.WriteLineAsync(failure.Message);
            return failure.ExitCode;
        }
        catch (Exception failure)
        {
            await error.WriteLineAsync(DescribeUnexpected(failure));
            return 1;
        }
    }

    public static TextWriter Out(this ParseResult result) => result.InvocationConfiguration.Output;

    public static void PrintJson<T>(this ParseResult result, T value, JsonTypeInfo<T> type) =>
        result.Out().WriteLine(JsonSerializer.Serialize(value, type));

    /// <summary>Writes the lines that go below a report's tables, with an empty line before them.</summary>
    public static void WriteNotes(this TextWriter writer, IReadOnlyList<string> notes)
    {
        if (notes.Count > 0)
        {
            writer.WriteLine();
            writer.WriteLine(string.Join('\n', notes));
        }
    }

    public static string ConfigPath(this ParseResult result) => result.GetValue(Config)!;

    public static ServiceClient Service(this ParseResult result) => new(result.ConfigPath());

    /// <param name="boardName">The value of <see cref="BoardName"/>. Without one, the loader plans for this machine.</param>
    public static PlanLoader Loader(string? boardName = null)
    {
        if (boardName is null)
        {
            var files = new SystemFiles();
            return new PlanLoader(files.ReadBoard(), files);
        }

        if (!Boards.TryGetValue(boardName, out var board))
        {
            throw new CommandException($"There is no board {Words.Quote(boardName)}. Use {Words.List(Boards.Keys, "or")}.");
        }

        return new PlanLoader(board);
    }

    /// <exception cref="CommandException">The config has errors.</exception>
    public static BridgePlan Load(this PlanLoader loader, string path)
    {
        var loaded = loader.LoadFile(path);
        return loaded.Plan ?? throw CommandException.InConfig(path, loaded.Errors);
    }

    /// <summary>Makes an option whose value is read, and refused, by the same rules as a config key's.</summary>
    public static Option<T?> Option<T>(Key<T> key)
        where T : struct
    {
        var choices = key.Schema()["enum"]?.AsArray().GetValues<string>();
        return new Option<T?>($"--{key.Name}")
        {
            Description = key.HelpWithDefault,
            HelpName = choices is null ? null : string.Join('|', choices),
            CustomParser = result => ParseAsKey(result, key),
        };
    }

    private static T ParseAsKey<T>(ArgumentResult result, Key<T> key)
        where T : struct
    {
        var node = new ConfigNode(JsonTokenType.String, 0, "", "", result.Tokens[0].Value, []);
        if (!key.TryRead(node, out var value))
        {
            result.AddError($"--{key.Name} must be {key.Expected}, not {node.Description}.");
        }

        return value;
    }

    private static async Task<int> ParseAndRunAsync(string[] arguments, TextWriter output, TextWriter error)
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

        if (parsed.Action is ParseErrorAction parseError)
        {
            // The parser prints its errors. One line that points to the help follows, in place of the whole help.
            parseError.ShowHelp = false;
            await parsed.InvokeAsync(new InvocationConfiguration { Output = error, Error = error });
            throw new CommandException(PointToHelp(parsed));
        }

        // Each command that runs for long handles signals itself, so that it can end its outputs or streams properly.
        var invocation = new InvocationConfiguration
        {
            Output = output,
            Error = error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        };
        return await parsed.InvokeAsync(invocation);
    }

    private static string PointToHelp(ParseResult parsed) =>
        parsed.CommandResult == parsed.RootCommandResult
            ? "'pixelbridge help' lists the commands."
            : $"'pixelbridge help {parsed.CommandResult.Command.Name}' shows how it is used.";

    private static string DescribeUnexpected(Exception failure)
    {
        var message = failure.Message.TrimEnd('.');
        return SmallFile.IsFileError(failure)
            ? $"{message}. Check the path, its permissions and the free space."
            : $"PixelBridge met a fault of its own: {message} ({failure.GetType().Name}). Please report it, with the config.";
    }
}
