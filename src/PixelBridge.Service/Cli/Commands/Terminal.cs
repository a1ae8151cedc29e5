namespace PixelBridge.Service.Cli.Commands;

/// <summary>Tells whether a command's output goes to a terminal, and what that terminal can show.</summary>
internal static class Terminal
{
    public static bool IsTerminal(this TextWriter writer) => writer == Console.Out && !Console.IsOutputRedirected;

    public static bool SupportsEscapeCodes(this TextWriter writer) =>
        writer.IsTerminal() && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static bool SupportsColor(this TextWriter writer) =>
        writer.SupportsEscapeCodes() && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
}
