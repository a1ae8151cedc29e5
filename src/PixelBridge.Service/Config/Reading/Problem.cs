using PixelBridge.Output;

namespace PixelBridge.Service.Config.Reading;

/// <summary>Something wrong with a config: where, why, and what to do.</summary>
/// <param name="Line">From 1; 0 when it concerns the file as a whole.</param>
internal sealed record Problem(int Line, string Path, string Message)
{
    /// <summary>The message in its parts. Only a warning has its cure and figures apart. The API does not send this.</summary>
    internal Trouble Details { get; private init; } = new(Message, Cure: "");

    /// <summary>The name of the output that a warning is about, if it is about one. The API does not send this.</summary>
    internal string? Output { get; private init; }

    /// <summary>A problem that does not stop the config from running.</summary>
    public static Problem Warning(int line, string path, Trouble trouble, string? output = null) =>
        new(line, path, $"{trouble.Cause} {trouble.Cure}") { Details = trouble, Output = output };

    public override string ToString() =>
        (Line, Path) switch
        {
            (0, _) => Message,
            (_, "") => $"line {Line}: {Message}",
            _ => $"line {Line}, {Path}: {Message}",
        };
}
