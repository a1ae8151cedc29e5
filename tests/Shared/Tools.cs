using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace PixelBridge.Tests;

/// <summary>Programs and rights that some tests need. Without them a test is skipped with the reason; in CI it fails.</summary>
internal static class Tools
{
    public static void Need([DoesNotReturnIf(false)] bool available, string what)
    {
        Assert.False(!available && Environment.GetEnvironmentVariable("CI") is { Length: > 0 }, $"CI must provide {what}.");
        Assert.SkipUnless(available, $"This test needs {what}.");
    }

    public static string? TryFind(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(':')
            .Select(folder => Path.Join(folder, program))
            .FirstOrDefault(File.Exists);

    public static string Find(string program)
    {
        var path = TryFind(program);
        Need(path is not null, $"{program} on the PATH");
        return path;
    }

    public static string Run(string program, params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(Find(program), arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, $"{program} {string.Join(' ', arguments)}: {error.Result}");
        return output.Result;
    }
}
