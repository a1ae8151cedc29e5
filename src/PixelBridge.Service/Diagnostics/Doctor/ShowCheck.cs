using Microsoft.Extensions.Logging.Abstractions;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Driving;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Checks whether the idle list will play. It uses the words that the player would use when it came to each show.</summary>
/// <param name="usualFolder">Where the shows are unless the config names a folder.</param>
internal sealed class ShowCheck(ShowDisk disk, string usualFolder)
{
    public const string Topic = "shows";

    /// <summary>A save waits for this check, so it is short. It is just long enough to tell a disk that hangs from a slow one.</summary>
    private static readonly TimeSpan LongestCheck = DiskProgress.LongestStep + TimeSpan.FromSeconds(0.5);

    /// <summary>Makes a check for a command, which runs without the service and so has no <see cref="ShowDisk"/> yet.</summary>
    public static ShowCheck ForCommand(string usualFolder)
    {
        var clock = new MonotonicClock(TimeProvider.System);
        var guard = new FailureGuard(clock, NullLogger.Instance);
        return new ShowCheck(new ShowDisk(guard, clock, TimeProvider.System), usualFolder);
    }

    /// <summary>The fault of an idle list in which every show is missing or bad. Each show's own finding says which.</summary>
    public static Finding NothingToPlay() =>
        new(
            Severity.Fault,
            Topic,
            "The idle list shows nothing, because none of its shows can be played.",
            "Upload a show under one of its names, or change \"shows.idle\"."
        )
        {
            Key = ShowKeys.Shows,
        };

    /// <summary>The fault of a folder that is stuck.</summary>
    public static Finding DiskNotAnswering(ShowFolder folder) =>
        new(Severity.Fault, Topic, ShowException.NotAnsweringCause(folder.Path), ShowException.NotAnsweringCure) { Key = ShowKeys.Shows };

    /// <summary>Gives one finding for each output that the show leaves partly or wholly dark.</summary>
    public static IEnumerable<Finding> Gaps(BridgePlan plan, Show show)
    {
        foreach (var (output, patch) in ShowPatch.ByOutputName(plan))
        {
            if (patch.Gap(show) is { } gap)
            {
                yield return Trouble(gap) with { Outputs = [output], Show = show.Name };
            }
        }
    }

    /// <returns>Null if every output can show every frame of the show.</returns>
    public static Finding? TooFast(BridgePlan plan, Show show)
    {
        if (ShowSpeed.WarningFor(plan, show) is not { } warning)
        {
            return null;
        }

        return new Finding(Severity.Warning, Topic, warning.Message) { Outputs = warning.Outputs, Show = show.Name };
    }

    /// <param name="words">The player's message, which has the cure in it. The player logs it too.</param>
    public static Finding Trouble(string words) => new(Severity.Warning, Topic, words) { IsLoggedElsewhere = true };

    /// <summary>Checks the plan's idle list. It waits for a few seconds at most, and not at all for a folder that is stuck.</summary>
    public IReadOnlyList<Finding> Of(BridgePlan plan, SystemFiles files)
    {
        if (plan.Config.Shows.Idle.Count == 0)
        {
            return [];
        }

        var folder = new ShowFolder(plan.Config.Shows.Folder ?? Path.GetFullPath(usualFolder));
        try
        {
            return disk.Run(folder, progress => CheckIdleList(folder, plan, files, progress), LongestCheck);
        }
        catch (ShowException error) when (error.Fault == ShowFault.DiskNotAnswering)
        {
            return [DiskNotAnswering(folder)];
        }
        catch (Exception error) when (error is TimeoutException or ShowException { Fault: ShowFault.DiskBusy })
        {
            return [NotKnown(folder, "is slow to answer")];
        }
    }

    private static List<Finding> CheckIdleList(ShowFolder folder, BridgePlan plan, SystemFiles files, DiskProgress progress)
    {
        if (IsClosedToThisUser(folder))
        {
            return [NotKnown(folder, $"is closed to the user {Environment.UserName}")];
        }

        List<Finding> findings = [];
        var playableCount = 0;
        foreach (var name in plan.Config.Shows.Idle.Distinct())
        {
            progress.BeginStep();
            try
            {
                var show = ReadFirstFrame(folder, name);
                if (ForbiddenToService(folder, name, files) is { } forbidden)
                {
                    findings.Add(forbidden);
                    continue;
                }

                findings.AddRange(CheckPlayable(plan, show));
                playableCount++;
            }
            catch (ShowException error)
            {
                findings.Add(Trouble(error.Message) with { Key = ShowKeys.Shows, Show = name });
            }
        }

        if (playableCount == 0)
        {
            findings.Add(NothingToPlay());
        }

        return findings;
    }

    /// <summary>A good header is not enough, because a show whose first frame is damaged never lights a pixel.</summary>
    private static Show ReadFirstFrame(ShowFolder folder, string name)
    {
        using var file = folder.Open(name);
        file.Read(new byte[file.Show.Header.Channels]);
        return file.Show;
    }

    private static List<Finding> CheckPlayable(BridgePlan plan, Show show)
    {
        List<Finding> findings = [.. Gaps(plan, show)];
        if (findings.Count == 0)
        {
            findings.Add(new Finding(Severity.Ok, Topic, $"{ShowName.Quote(show.Name)} covers every output.") { Show = show.Name });
        }

        if (TooFast(plan, show) is { } tooFast)
        {
            findings.Add(tooFast);
        }

        return findings;
    }

    /// <summary>Under sudo this command can read any file, so the rights of the service's user are looked at separately.</summary>
    /// <returns>Null unless the service is known to be unable to read the show.</returns>
    private static Finding? ForbiddenToService(ShowFolder folder, string name, SystemFiles files)
    {
        // .NET cannot look at a file whose name is stored in Windows-1252, so the rights of such a file are not known.
        var path = folder.PathOf(name);
        if (files.User is not { } user || !File.Exists(path) || AccessCheck.Allows(path, Ownership.Read, files) != false)
        {
            return null;
        }

        var message = $"{ShowName.Quote(name)} will not play, because the user {user.Name} may not read it.";
        return new Finding(Severity.Warning, Topic, message, "Make it readable with 'sudo chmod 644', or upload it on the web page.")
        {
            Key = ShowKeys.Shows,
            Show = name,
        };
    }

    private static Finding NotKnown(ShowFolder folder, string why) =>
        new(Severity.Unknown, Topic, $"It is not known whether the idle list will play, because {Words.Printable(folder.Path)} {why}.");

    /// <summary>Only the service may enter its state folder. To any other user, each show in it would seem to be unreadable.</summary>
    private static bool IsClosedToThisUser(ShowFolder folder)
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
}
