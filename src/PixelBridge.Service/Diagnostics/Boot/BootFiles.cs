using System.Text;
using System.Text.RegularExpressions;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>A boot file's new contents, and the changes that they make.</summary>
internal sealed record BootEdit(string Path, byte[] Before, byte[] After, IReadOnlyList<BootChange> Changes)
{
    /// <returns>The backup's path. An earlier backup is never overwritten.</returns>
    public string Apply()
    {
        var backup = Enumerable
            .Range(1, int.MaxValue - 1)
            .Select(number => $"{Path}.pixelbridge-{number}.bak")
            .First(path => !File.Exists(path));
        SmallFile.Replace(backup, Before);
        SmallFile.Replace(Path, After);
        return backup;
    }
}

/// <summary>
/// Turns changes into edits of config.txt and the command line. Latin-1 is used so that every other byte stays as it was.
/// </summary>
internal static partial class BootFiles
{
    private const int LargestFile = 1024 * 1024;

    /// <summary>Every edit is worked out before any is applied, so a file that cannot be read stops them all.</summary>
    /// <exception cref="IOException">A file that needs a change cannot be found or read.</exception>
    public static IReadOnlyList<BootEdit> EditsFor(IReadOnlyList<BootChange> changes, Board board, SystemFiles files)
    {
        var (config, edits) = (BootPartition.Of(files).ConfigPath, new List<BootEdit>());

        // A line that comes back by itself is not added as well.
        var inPlace = changes.OfType<LineChange>().DistinctBy(change => change.Setting).ToArray();
        var restored = inPlace.OfType<RestoreLine>().Select(change => $"{change.Setting}");
        var added = changes.OfType<AddLine>().ExceptBy(restored, change => change.Line).ToArray();
        foreach (var file in inPlace.Select(change => change.Setting.File).Concat(added.Select(_ => config)).Distinct())
        {
            var (here, lines) = (Array.FindAll(inPlace, change => change.Setting.File == file), file == config ? added : []);
            edits.Add(Edit(files.PathOf(file), text => Append(here.Aggregate(text, Rewrite), lines), [.. here, .. lines]));
        }

        if (changes.OfType<SetWord>().Distinct().ToArray() is { Length: > 0 } words)
        {
            var line =
                KernelCommandLine.Read(board, files)
                ?? throw new UnknownCommandLineException(
                    $"it cannot be told from os_prefix and cmdline in {config} which file has the kernel's "
                        + $"command line. In that file, {Words.List(words.Select(word => word.Description), "and")} by hand; reboot, and run this again."
                );
            edits.Add(Edit(files.PathOf(line.Path), text => words.Aggregate(text, KernelCommandLine.With), words));
        }

        return edits;
    }

    private static BootEdit Edit(string path, Func<string, string> change, IReadOnlyList<BootChange> changes)
    {
        var before = SmallFile.Read(path, LargestFile);
        return before.Length < LargestFile && before.Length > 0 && !before.Contains((byte)0)
            ? new BootEdit(path, before, Encoding.Latin1.GetBytes(change(Encoding.Latin1.GetString(before))), changes)
            : throw new IOException($"{path} is empty or is not plain text, so it is left alone");
    }

    private static string Rewrite(string text, LineChange change)
    {
        var setting = change.Setting;
        var lines = AfterLineEnd()
            .Split(text)
            .Select(line =>
                change switch
                {
                    SuspendLine when BootSetting.Parse(line, setting.File) == setting => SuspendLine.Mark + line,
                    RestoreLine when BootSetting.ParseSuspended(line, setting.File) == setting => line[SuspendLine.Mark.Length..],
                    RemoveLine when BootSetting.Parse(line, setting.File) == setting => null,
                    _ => line,
                }
            );
        text = string.Concat(lines);

        // A heading with nothing left under it goes too.
        var heading = Array.Find([Heading("\r\n"), Heading("\n")], heading => text.EndsWith(heading, StringComparison.Ordinal));
        return text[..^(heading?.Length ?? 0)];
    }

    private static string Append(string text, AddLine[] lines) =>
        lines.Length == 0
            ? text
            : text
                + (text is [.., '\n' or '\r'] ? "" : LineEnd(text))
                + Heading(LineEnd(text))
                + string.Concat(lines.Select(line => line.Line + LineEnd(text)));

    // [all] ends whatever section the file ended in, and a later line overrides an earlier one.
    private static string Heading(string end) => $"{end}[all]{end}# Added by pixelbridge setup{end}";

    // Never a lone CR, even in a file that has only those: every reader takes a line that ends in LF.
    private static string LineEnd(string text) => text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";

    [GeneratedRegex(@"(?<=\n|\r(?!\n))")]
    private static partial Regex AfterLineEnd();
}
