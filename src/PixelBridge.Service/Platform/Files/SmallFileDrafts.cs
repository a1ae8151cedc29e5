using System.Text.RegularExpressions;

namespace PixelBridge.Service.Platform.Files;

/// <summary>
/// Names the drafts of <see cref="SmallFile"/>, and deletes those that a crash has left. The draft of "show.json" is
/// ".show.json.1234.tmp", with any number.
/// </summary>
internal static partial class SmallFileDrafts
{
    private static readonly ServicePart Part = new("the search for unfinished saves", LightsNeedIt: false);

    public static string NewPathFor(string target) =>
        Path.Join(Path.GetDirectoryName(target), $".{Path.GetFileName(target)}.{Random.Shared.NextInt64(uint.MaxValue)}.tmp");

    /// <summary>Clears the drafts of the config and of the state folder on a thread of its own, so that no disk delays the start.</summary>
    public static Thread ClearInBackground(FailureGuard guard, string configPath, StateFolder state)
    {
        return guard.StartThread("clear drafts", Part, realTime: false, () => guard.TryRun(Part, ClearBoth));

        void ClearBoth()
        {
            Clear(Path.GetFullPath(state.Path), isOurFile: _ => true);
            try
            {
                ClearFor(SmallFile.FinalTargetOf(configPath));
            }
            catch (Exception error) when (SmallFile.IsFileError(error))
            {
                // The config's link cannot be followed now. The next save clears its drafts.
            }
        }
    }

    /// <summary>Clears the drafts of one file. Those of other files in the same folder may belong to another program.</summary>
    /// <param name="target">The file's full path.</param>
    public static void ClearFor(string target) =>
        Clear(Path.GetDirectoryName(target)!, isOurFile: name => name == Path.GetFileName(target));

    private static void Clear(string folder, Func<string, bool> isOurFile)
    {
        try
        {
            foreach (var path in Directory.GetFiles(folder, ".*.tmp"))
            {
                var match = DraftName().Match(Path.GetFileName(path));
                if (match.Success && isOurFile(match.Groups["target"].Value))
                {
                    DraftFile.DeleteIfAbandoned(path);
                }
            }
        }
        catch (Exception error) when (SmallFile.IsFileError(error))
        {
            // The folder is missing or cannot be listed. Whoever needs the folder reports that.
        }
    }

    [GeneratedRegex(@"^\.(?<target>.+)\.[0-9]+\.tmp$")]
    private static partial Regex DraftName();
}
