using PixelBridge.Output.Boards;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Whether the idle list will play, in the words that the player would use when it came to each show.</summary>
internal static class ShowCheck
{
    public const string Topic = "shows";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);
    private static readonly SemaphoreSlim Reading = new(1);

    /// <summary>A disk that hangs must not hold up the edit that would leave it, so one thread at most is left waiting for it.</summary>
    /// <param name="usualFolder">Where the shows are unless the config names a folder.</param>
    public static IReadOnlyList<Finding> Of(BridgePlan plan, string usualFolder, SystemFiles files)
    {
        var (names, folder) = (plan.Config.Shows.Idle, new ShowFolder(plan.Config.Shows.Folder ?? Path.GetFullPath(usualFolder)));
        if (names.Count == 0)
        {
            return [];
        }

        var read = Reading.Wait(Patience) ? Task.Run(Read) : null;
        return read?.Wait(Patience) == true ? read.Result : [NotKnown(folder, "is slow to answer")];

        Finding[] Read()
        {
            try
            {
                return IsClosed(folder)
                    ? [NotKnown(folder, $"is closed to the user {Environment.UserName}")]
                    : [.. names.Distinct().SelectMany(name => Examine(name, folder, plan, files))];
            }
            finally
            {
                Reading.Release();
            }
        }
    }

    public static IEnumerable<Finding> Gaps(BridgePlan plan, Show show) =>
        from patch in ShowPatch.ByOutputName(plan)
        let gap = patch.Value.Gap(show)
        where gap is not null
        select Trouble(gap) with
        {
            Outputs = [patch.Key],
        };

    /// <param name="words">The player's, which have the cure in them.</param>
    public static Finding Trouble(string words) => new(Severity.Warning, Topic, words) { IsLoggedElsewhere = true };

    private static Finding NotKnown(ShowFolder folder, string why) =>
        new(Severity.Unknown, Topic, $"It is not known whether the idle list will play, because {Words.Printable(folder.Path)} {why}.");

    /// <summary>The service's state folder is its own, and to anyone else each show in it would seem to be missing.</summary>
    private static bool IsClosed(ShowFolder folder)
    {
        try
        {
            File.GetAttributes(Path.Join(folder.Path, "any"));
            return false;
        }
        catch (Exception error) when (SmallFile.IsFileError(error))
        {
            return error is UnauthorizedAccessException;
        }
    }

    private static Finding[] Examine(string name, ShowFolder folder, BridgePlan plan, SystemFiles files)
    {
        try
        {
            using var file = folder.Open(name);
            if (files.User is { } user && AccessCheck.Allows(folder.PathOf(name), Ownership.Read, files) == false)
            {
                var words = $"{ShowName.Quote(name)} will not play, because the user {user.Name} may not read it.";
                return
                [
                    new(Severity.Warning, Topic, words, "Make it readable with 'sudo chmod 644', or upload it on the web page.")
                    {
                        Key = ShowKeys.Shows,
                    },
                ];
            }

            return [.. Gaps(plan, file.Show).DefaultIfEmpty(new(Severity.Ok, Topic, $"{ShowName.Quote(name)} covers every output."))];
        }
        catch (ShowException error)
        {
            return [Trouble(error.Message) with { Key = ShowKeys.Shows }];
        }
    }
}
