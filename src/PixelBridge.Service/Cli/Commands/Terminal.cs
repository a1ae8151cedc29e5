namespace PixelBridge.Service.Cli.Commands;

/// <summary>What may be shown to whoever reads a command's output.</summary>
internal static class Terminal
{
    public static bool IsTerminal(this TextWriter writer) => writer == Console.Out && !Console.IsOutputRedirected;

    public static bool TakesEscapes(this TextWriter writer) => writer.IsTerminal() && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static bool TakesColor(this TextWriter writer) =>
        writer.TakesEscapes() && Environment.GetEnvironmentVariable("NO_COLOR") is null or "";
}
