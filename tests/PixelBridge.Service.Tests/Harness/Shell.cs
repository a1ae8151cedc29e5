using PixelBridge.Service.Cli.Commands;

namespace PixelBridge.Service.Tests;

internal static class Shell
{
    public static async Task<(int ExitCode, string Text)> CommandAsync(params string[] arguments)
    {
        using var writer = new StringWriter();
        return (await CommandLine.RunAsync(arguments, writer, writer), writer.ToString());
    }
}
