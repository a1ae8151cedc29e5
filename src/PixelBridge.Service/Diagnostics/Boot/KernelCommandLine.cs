using System.Text.RegularExpressions;
using PixelBridge.Output.Boards;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>The file that the kernel's command line will come from at the next boot.</summary>
/// <param name="Text">The file's contents, or null if it cannot be read.</param>
internal sealed partial record KernelCommandLine(string Path, string? Text)
{
    /// <summary>Gives the last value of a KEY=VALUE parameter, or null if the line has none with this key.</summary>
    public string? this[string key]
    {
        get
        {
            var parameters = Parameter().Matches(KernelPartOf(Text ?? ""));
            return parameters.LastOrDefault(parameter => KeyOf(parameter) == key)?.Groups["value"].Value;
        }
    }

    /// <returns>The command line, or null if config.txt cannot be read or does not make clear which file holds it.</returns>
    public static KernelCommandLine? Read(Board board, SystemFiles files) =>
        BootConfig.Read(files, board) is { } boot ? Read(boot, files) : null;

    /// <returns>
    /// The command line, or null if config.txt picks the file by a condition that cannot be judged, or names one outside the partition.
    /// </returns>
    public static KernelCommandLine? Read(BootConfig boot, SystemFiles files)
    {
        if (boot.IsUncertain("os_prefix") || boot.IsUncertain("cmdline"))
        {
            return null;
        }

        var folder = boot.Partition.Folder;
        var prefix = boot.Last("os_prefix")?.Value ?? "";
        var name = boot.Last("cmdline")?.Value is { Length: > 0 } givenName ? givenName : "cmdline.txt";

        // The firmware drops a prefix under which it finds no kernel, and it never puts the prefix before a name that starts with "/".
        var usesPrefix = !name.StartsWith('/') && AnyFileStartsWith(files.PathOf($"{folder}/{prefix}"));
        var writtenPath = usesPrefix ? $"{folder}/{prefix}{name}" : $"{folder}/{name}";

        // A damaged config.txt may hold a NUL, on which GetFullPath would throw.
        var path = System.IO.Path.GetFullPath(writtenPath.Replace('\0', '?'));
        return path.StartsWith($"{folder}/", StringComparison.Ordinal) ? new KernelCommandLine(path, files.Read(path)) : null;
    }

    /// <summary>Gives the text of a command line's file with one change made.</summary>
    public static string With(string text, KernelParameterChange change)
    {
        var kernelPart = KernelPartOf(text);
        var rest = text[kernelPart.Length..];
        var changed = change is SetKernelParameter setting ? WithParameter(kernelPart, setting) : WithoutParameter(kernelPart, change.Key);
        return changed + rest;
    }

    /// <summary>The parameter replaces any that has the same key. Otherwise it goes after the kernel's other parameters.</summary>
    private static string WithParameter(string line, SetKernelParameter setting)
    {
        if (Parameter().Matches(line).Any(parameter => KeyOf(parameter) == setting.Key))
        {
            return Parameter().Replace(line, parameter => KeyOf(parameter) == setting.Key ? setting.Text : parameter.Value);
        }

        return $"{line.TrimEnd()} {setting.Text}";
    }

    private static string WithoutParameter(string line, string key) =>
        string.Join(' ', line.Split(' ').Where(word => !word.StartsWith($"{key}=", StringComparison.Ordinal)));

    /// <param name="prefix">A folder, the start of a file's name, or both, as in "/boot/firmware/test/new-".</param>
    private static bool AnyFileStartsWith(string prefix)
    {
        var folder = System.IO.Path.GetDirectoryName(prefix);
        if (!Directory.Exists(folder))
        {
            return false;
        }

        var start = System.IO.Path.GetFileName(prefix);
        var paths = Directory.EnumerateFiles(folder, "*", new EnumerationOptions());
        return paths.Any(path => System.IO.Path.GetFileName(path).StartsWith(start, StringComparison.OrdinalIgnoreCase));
    }

    private static string KeyOf(Match parameter) => parameter.Groups["key"].Value;

    /// <summary>The firmware reads only the file's first line, and the kernel hands whatever follows "--" to init.</summary>
    private static string KernelPartOf(string text) => text[..EndOfKernelPart().Match(text).Index];

    [GeneratedRegex(@"[\r\n]|[ \t]--(?!\S)|\z")]
    private static partial Regex EndOfKernelPart();

    [GeneratedRegex(@"(?<!\S)(?<key>[^\s=]+)=(?<value>\S*)")]
    private static partial Regex Parameter();
}
