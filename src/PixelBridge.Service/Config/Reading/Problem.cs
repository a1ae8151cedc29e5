using PixelBridge.Output;

namespace PixelBridge.Service.Config.Reading;

/// <summary>Something that is wrong with a config: where it is, why it is wrong, and what to do.</summary>
/// <param name="Line">The line, counted from 1. The API gives 0 for a problem with the file as a whole.</param>
/// <param name="Code">One of <see cref="ProblemCodes"/>.</param>
internal sealed record Problem(int Line, string Path, string Message, string Code)
{
    private const int NoLine = 0;

    /// <summary>The name of the key that is missing, if that is the problem. The path is then that of the object that lacks it.</summary>
    public string? MissingKey { get; init; }

    internal bool HasLine => Line != NoLine;

    /// <summary>The message in its parts. Only a warning has its cure and figures apart. The API does not send this.</summary>
    internal Trouble Details { get; private init; } = new(Message, Cure: "");

    /// <summary>The name of the output that a warning is about, if it is about one. The API does not send this.</summary>
    internal string? Output { get; private init; }

    public static Problem At(ConfigNode node, string message, string code) => new(node.Line, node.Path, message, code);

    public static Problem OfWholeFile(string message, string code) => new(NoLine, Path: "", message, code);

    /// <summary>Makes a problem that does not stop the config from running.</summary>
    public static Problem Warning(int line, string path, Trouble trouble, string? output = null) =>
        new(line, path, $"{trouble.Cause} {trouble.Cure}", ProblemCodes.Warning) { Details = trouble, Output = output };

    public override string ToString()
    {
        if (!HasLine)
        {
            return Message;
        }

        return Path.Length == 0 ? $"line {Line}: {Message}" : $"line {Line}, {Path}: {Message}";
    }
}
