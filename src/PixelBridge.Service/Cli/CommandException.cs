using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli;

/// <summary>A failure that ends a command. Its message gives the cause and the cure, in whole sentences.</summary>
internal sealed class CommandException(string message, int exitCode = 1) : Exception(message)
{
    /// <summary>This is EX_CONFIG from sysexits.h. The systemd unit does not restart the service after this exit code.</summary>
    public const int BadConfig = 78;

    public int ExitCode => exitCode;

    public static CommandException InConfig(string path, IReadOnlyList<Problem> errors)
    {
        var list = string.Join('\n', errors.Select(error => $"    {error}"));
        return new CommandException($"{Words.Printable(path)} has {Words.Count(errors.Count, "error")}:\n\n{list}", BadConfig);
    }
}
