using System.Text;
using System.Text.RegularExpressions;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>Turns changes into edits of config.txt, of the files that it includes, and of the kernel's command line.</summary>
internal static partial class BootFiles
{
    private const int LargestFile = 1024 * 1024;

    /// <summary>Works out every edit and applies none, so that one file that cannot be read stops them all.</summary>
    /// <exception cref="IOException">A file that needs a change cannot be found or read.</exception>
    /// <exception cref="UnknownCommandLineException">It is not clear which file holds the kernel's command line.</exception>
    public static IReadOnlyList<BootEdit> EditsFor(IReadOnlyList<BootChange> changes, Board board, SystemFiles files)
    {
        var configPath = BootPartition.Of(files).ConfigPath;
        var edits = ConfigEdits(changes, configPath, files);
        var parameterChanges = changes.OfType<KernelParameterChange>().Distinct().ToArray();
        if (parameterChanges.Length > 0)
        {
            edits.Add(CommandLineEdit(parameterChanges, configPath, board, files));
        }

        return edits;
    }

    private static List<BootEdit> ConfigEdits(IReadOnlyList<BootChange> changes, string configPath, SystemFiles files)
    {
        var lineChanges = changes.OfType<LineChange>().DistinctBy(change => change.Setting).ToArray();

        // A line that is being restored need not be added as well.
        var restoredLines = lineChanges.OfType<RestoreLine>().Select(change => change.Setting.ToString());
        var additions = changes.OfType<AddLine>().ExceptBy(restoredLines, change => change.Line).ToArray();

        var paths = lineChanges.Select(change => change.Setting.File).ToList();
        if (additions.Length > 0)
        {
            paths.Add(configPath);
        }

        var edits = new List<BootEdit>();
        foreach (var path in paths.Distinct())
        {
            var changesHere = Array.FindAll(lineChanges, change => change.Setting.File == path);
            var additionsHere = path == configPath ? additions : [];
            edits.Add(Edit(files.PathOf(path), [.. changesHere, .. additionsHere], ChangeText));

            string ChangeText(string text) => AppendLines(changesHere.Aggregate(text, ChangeLines), additionsHere);
        }

        return edits;
    }

    private static BootEdit CommandLineEdit(KernelParameterChange[] changes, string configPath, Board board, SystemFiles files)
    {
        if (KernelCommandLine.Read(board, files) is not { } commandLine)
        {
            var steps = Words.List(changes.Select(change => change.Description), "and");
            throw new UnknownCommandLineException(
                $"it cannot be told from os_prefix and cmdline in {configPath} which file has the kernel's command line. "
                    + $"In that file, {steps} by hand; reboot, and run this again."
            );
        }

        return Edit(files.PathOf(commandLine.Path), changes, text => changes.Aggregate(text, KernelCommandLine.With));
    }

    private static BootEdit Edit(string path, IReadOnlyList<BootChange> changes, Func<string, string> changeText)
    {
        var before = SmallFile.Read(path, LargestFile);
        if (before.Length is 0 or >= LargestFile || before.Contains((byte)0))
        {
            throw new IOException($"{path} is empty or is not plain text, so it is left alone");
        }

        // Latin-1 has one character for each byte, so every byte that the changes do not touch stays as it was.
        var after = changeText(Encoding.Latin1.GetString(before));
        return new BootEdit(path, before, Encoding.Latin1.GetBytes(after), changes);
    }

    private static string ChangeLines(string text, LineChange change)
    {
        var lines = AfterLineEnd().Split(text).Select(line => ChangeLine(line, change));
        return WithoutEmptyHeading(string.Concat(lines));
    }

    /// <param name="line">The line, with its line end.</param>
    private static string ChangeLine(string line, LineChange change)
    {
        var setting = change.Setting;
        return change switch
        {
            SuspendLine when BootSetting.Parse(line, setting.File) == setting => SuspendLine.Mark + line,
            RestoreLine when BootSetting.ParseSuspended(line, setting.File) == setting => line[SuspendLine.Mark.Length..],
            RemoveLine when BootSetting.Parse(line, setting.File) == setting => "",
            _ => line,
        };
    }

    /// <summary>Removes our heading from the end of the text, once no line is left under it.</summary>
    private static string WithoutEmptyHeading(string text)
    {
        string[] headings = [Heading("\r\n"), Heading("\n")];
        var heading = Array.Find(headings, each => text.EndsWith(each, StringComparison.Ordinal));
        return heading is null ? text : text[..^heading.Length];
    }

    private static string AppendLines(string text, AddLine[] additions)
    {
        if (additions.Length == 0)
        {
            return text;
        }

        // A lone CR is never used, even in a file that has only those, because every reader accepts a line that ends in LF.
        var lineEnd = text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";
        var result = new StringBuilder(text);
        if (text is not [.., '\n' or '\r'])
        {
            result.Append(lineEnd);
        }

        result.Append(Heading(lineEnd));
        foreach (var addition in additions)
        {
            result.Append(addition.Line).Append(lineEnd);
        }

        return result.ToString();
    }

    /// <summary>The filter [all] ends the file's last section, so the lines under it override earlier ones on every board.</summary>
    private static string Heading(string lineEnd) => $"{lineEnd}[all]{lineEnd}# Added by pixelbridge setup{lineEnd}";

    [GeneratedRegex(@"(?<=\n|\r(?!\n))")]
    private static partial Regex AfterLineEnd();
}
