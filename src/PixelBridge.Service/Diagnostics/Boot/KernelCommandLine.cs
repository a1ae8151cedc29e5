using System.Text.RegularExpressions;
using PixelBridge.Output.Boards;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>The file that the kernel's command line will come from at the next boot, and the words in it.</summary>
/// <param name="Text">Null if the file cannot be read.</param>
internal sealed partial record KernelCommandLine(string Path, string? Text)
{
    /// <returns>Null also if config.txt cannot be read.</returns>
    public static KernelCommandLine? Read(Board board, SystemFiles files) =>
        BootConfig.Read(files, board) is { } boot ? Read(boot, files) : null;

    /// <returns>Null if config.txt picks the file by a condition that cannot be judged, or names one outside the partition.</returns>
    public static KernelCommandLine? Read(BootConfig boot, SystemFiles files)
    {
        var folder = boot.Partition.Folder;
        var (prefix, name) = (
            boot.Last("os_prefix")?.Value ?? "",
            boot.Last("cmdline")?.Value is { Length: > 0 } given ? given : "cmdline.txt"
        );

        // The firmware drops a prefix under which it finds no kernel, and a name that starts with "/" never takes it.
        var prefixed = !name.StartsWith('/') && LeadsSomewhere(files.PathOf($"{folder}/{prefix}"));
        var path = System.IO.Path.GetFullPath($"{folder}/{(prefixed ? prefix : "")}{name}".Replace('\0', '?'));
        return boot.IsUncertain("os_prefix") || boot.IsUncertain("cmdline") || !path.StartsWith($"{folder}/", StringComparison.Ordinal)
            ? null
            : new KernelCommandLine(path, files.Read(path));
    }

    /// <summary>The value of the last word KEY=VALUE.</summary>
    public string? this[string key] =>
        Word().Matches(Text is null ? "" : Text[..End(Text)]).LastOrDefault(word => word.Groups[1].Value == key)?.Groups[2].Value;

    /// <summary>The text with this word in place of any that has its key, or else after the kernel's other words.</summary>
    public static string With(string text, SetWord word)
    {
        var line = text[..End(text)];
        var changed =
            word.Value is null ? string.Join(' ', line.Split(' ').Where(old => !old.StartsWith(word.Text, StringComparison.Ordinal)))
            : Word().Matches(line).Any(old => old.Groups[1].Value == word.Key)
                ? Word().Replace(line, old => old.Groups[1].Value == word.Key ? word.Text : old.Value)
            : $"{line.TrimEnd()} {word.Text}";
        return changed + text[line.Length..];
    }

    // A prefix is a folder, the start of a file name, or both.
    private static bool LeadsSomewhere(string prefix)
    {
        var (folder, start) = (System.IO.Path.GetDirectoryName(prefix), System.IO.Path.GetFileName(prefix));
        return Directory.Exists(folder)
            && Directory
                .EnumerateFiles(folder, "*", new EnumerationOptions())
                .Any(file => System.IO.Path.GetFileName(file).StartsWith(start, StringComparison.OrdinalIgnoreCase));
    }

    private static int End(string text) => EndOfKernelWords().Match(text).Index;

    // The firmware reads only the first line, and the kernel hands what follows "--" to init.
    [GeneratedRegex(@"[\r\n]|[ \t]--(?!\S)|\z")]
    private static partial Regex EndOfKernelWords();

    [GeneratedRegex(@"(?<!\S)([^\s=]+)=(\S*)")]
    private static partial Regex Word();
}
