using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli;

/// <summary>A failure that ends a command, as sentences with a cause and a cure.</summary>
internal sealed class CommandException(string message, int exitCode = 1) : Exception(message)
{
    /// <summary>EX_CONFIG. The systemd unit does not restart on it.</summary>
    public const int BadConfig = 78;

    public int ExitCode => exitCode;

    public static CommandException InConfig(string path, IReadOnlyList<Problem> errors) =>
        new(
            $"{Words.Printable(path)} has "
                + $"{Words.Count(errors.Count, "error")}:\n\n{string.Join("\n", errors.Select(error => $"    {error}"))}",
            BadConfig
        );
}
