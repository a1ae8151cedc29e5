using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Runtime.Choosing;
using PixelBridge.Service.Runtime.Snapshots;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Diagnostics.Health;

/// <summary>Says what is wrong with the shows that are in use, from a snapshot.</summary>
internal static class ShowFindings
{
    /// <summary>A disk that has kept a player waiting for this long is reported. One that is only spinning up takes less.</summary>
    private static readonly TimeSpan LongestDiskWait = TimeSpan.FromSeconds(5);

    /// <summary>
    /// A master's show that fails is tried every 2 s while its packets come. So with no try for this long, the master has gone.
    /// </summary>
    private static readonly TimeSpan MasterIsGoneAfter = TimeSpan.FromSeconds(10);

    /// <summary>These are the sentences of the player's status.</summary>
    public static IReadOnlyList<string> PlayerWarnings(BridgeSnapshot snapshot)
    {
        var show = snapshot.TopPlayer?.Playing?.Show;
        var aboutTheShow = show is null ? [] : ShortcomingsOf(show, snapshot.Plan);
        return [.. aboutTheShow.Select(finding => finding.Message), .. FailuresOfPlayers(snapshot), .. snapshot.Shows.MultiSync.Warnings];
    }

    public static IEnumerable<Finding> Of(BridgeSnapshot snapshot)
    {
        var failures = FailuresOfPlayers(snapshot).Select(ShowCheck.Trouble);
        return
        [
            .. OfDisks(snapshot),
            .. OfPlayersWithNothingToPlay(snapshot),
            .. OfPlayingShow(snapshot),
            .. failures,
            .. OfMultiSync(snapshot),
        ];
    }

    /// <summary>A check of the system may be 15 s old. If it could not read a show that is playing now, it is out of date.</summary>
    public static IReadOnlyList<Finding> WithoutOutdated(IReadOnlyList<Finding> predicted, BridgeSnapshot snapshot)
    {
        if (snapshot.TopPlayer is not { Playing: { } playing, HasNothingToPlay: false } player)
        {
            return predicted;
        }

        return [.. predicted.Where(finding => !IsOutdated(finding))];

        bool IsOutdated(Finding finding)
        {
            // A warning about a show that the check could read names the outputs concerned. This kind names none.
            var saysUnreadable = finding is { Level: >= Severity.Warning, Outputs: [] } && finding.Show == playing.Show.Name;
            return saysUnreadable || (player.Role == PlayerRole.Idle && SaysNothingToPlay(finding));
        }
    }

    public static bool SaysNothingToPlay(Finding finding) => finding.Message == ShowCheck.NothingToPlay().Message;

    private static IEnumerable<string> FailuresOfPlayers(BridgeSnapshot snapshot)
    {
        // A show that was played by hand and has ended is left out, because its reason is the status's error.
        var byHand = snapshot.Shows.Player(PlayerRole.Hand);
        ShowFailure[] failures =
        [
            .. byHand.Playing is null ? [] : byHand.Failures,
            .. FailuresOfMaster(snapshot),
            .. snapshot.Shows.Player(PlayerRole.Idle).Failures,
        ];
        return failures.Select(failure => failure.Message).Distinct();
    }

    private static IEnumerable<ShowFailure> FailuresOfMaster(BridgeSnapshot snapshot) =>
        snapshot.Shows.Player(PlayerRole.MultiSync).Failures.Where(failure => snapshot.TakenAt - failure.TriedAt < MasterIsGoneAfter);

    /// <summary>What is wrong with the playing show goes on the cards of the outputs that are showing it.</summary>
    private static IEnumerable<Finding> OfPlayingShow(BridgeSnapshot snapshot)
    {
        if (snapshot.TopPlayer is not { Playing: { } playing } player)
        {
            return [];
        }

        var showingIt = snapshot.Outputs.Where(output => output.State == OutputState.Playing && output.Choice.Player == player.Role);
        var names = showingIt.Select(output => output.Name).ToArray();
        return ShortcomingsOf(playing.Show, snapshot.Plan).Where(finding => finding.Outputs.Any(names.Contains));
    }

    private static List<Finding> ShortcomingsOf(Show show, BridgePlan plan)
    {
        var findings = ShowCheck.Gaps(plan, show).ToList();
        if (ShowCheck.TooFast(plan, show) is { } tooFast)
        {
            findings.Add(tooFast);
        }

        return findings;
    }

    private static IEnumerable<Finding> OfPlayersWithNothingToPlay(BridgeSnapshot snapshot)
    {
        if (snapshot.Shows.Player(PlayerRole.Hand) is { HasNothingToPlay: true, Playing: { } loop })
        {
            yield return new Finding(
                Severity.Fault,
                ShowCheck.Topic,
                $"The pixels are frozen, because the looping show {ShowName.Quote(loop.Show.Name)} cannot be read.",
                "It goes on by itself once a good file is there. Put one there, or stop the show."
            );
        }

        // A master may well play shows that are not meant for this box, so one that is merely missing is only a warning.
        var unreadable = FailuresOfMaster(snapshot).FirstOrDefault(failure => failure.Fault is ShowFault.Disk or ShowFault.BadFile);
        if (unreadable is not null && snapshot.Shows.Player(PlayerRole.MultiSync).Playing is null)
        {
            yield return new Finding(
                Severity.Fault,
                ShowCheck.Topic,
                $"The MultiSync master is not being followed, because {ShowName.Quote(unreadable.Name)} cannot be read.",
                "The box joins in by itself once a good file is there. Check the disk, and upload the show again."
            );
        }

        if (snapshot.Shows.Player(PlayerRole.Idle).HasNothingToPlay)
        {
            yield return ShowCheck.NothingToPlay();
        }
    }

    private static IEnumerable<Finding> OfMultiSync(BridgeSnapshot snapshot)
    {
        var multiSync = snapshot.Shows.MultiSync;
        if (multiSync.Trouble is { NothingCanBeFollowed: true } portFault)
        {
            yield return NetworkFindings.MultiSyncTaken with
            {
                Message = portFault.Message,
            };
        }
        else if (multiSync.Trouble is { } trouble)
        {
            yield return ShowCheck.Trouble(trouble.Message);
        }

        if (multiSync.Rival is { } rival)
        {
            yield return ShowCheck.Trouble(rival.Message);
        }
    }

    private static IEnumerable<Finding> OfDisks(BridgeSnapshot snapshot)
    {
        var shows = snapshot.Shows;
        var waits = shows.Players.Select(player => player.DiskWait).OfType<DiskWaitSnapshot>();
        var holdingUpAPlayer = waits.Where(wait => wait.Length >= LongestDiskWait).Select(wait => wait.Folder).Distinct().ToArray();
        foreach (var folder in holdingUpAPlayer)
        {
            yield return ShowCheck.DiskNotAnswering(folder);
        }

        // With no idle list, a disk that holds up only a request or a recording leaves the pixels as they should be.
        if (!holdingUpAPlayer.Contains(shows.Folder) && shows.StuckFolders.Any(stuck => stuck.Folder == shows.Folder))
        {
            var level = snapshot.Plan.Config.Shows.Idle.Count > 0 ? Severity.Fault : Severity.Warning;
            yield return ShowCheck.DiskNotAnswering(shows.Folder) with
            {
                Level = level,
            };
        }
    }
}
