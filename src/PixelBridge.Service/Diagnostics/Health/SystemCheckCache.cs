using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Runtime.Snapshots;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Diagnostics.Health;

/// <summary>
/// Keeps the last <see cref="SystemCheck"/> of the running config. That check reads files, so the status uses this copy. It is made
/// again when something has changed that may change its result, and every 15 s for what the service cannot see change, such as a boot
/// file or a sysctl.
/// </summary>
/// <param name="check">Checks a plan against this box.</param>
internal sealed class SystemCheckCache(Func<BridgePlan, IReadOnlyList<Finding>> check)
{
    private static readonly TimeSpan LongestKept = TimeSpan.FromSeconds(15);

    private readonly Lock _lock = new();
    private volatile IReadOnlyList<Finding> _findings = [];
    private Circumstances? _checkedIn;
    private TimeSpan _checkedAt;

    /// <summary>Reading it never waits for a check that is under way.</summary>
    public IReadOnlyList<Finding> Findings => _findings;

    /// <param name="webTrouble">Why the page is not where the config says, if it is not.</param>
    /// <returns>Whether the check was made again.</returns>
    public bool Refresh(BridgeSnapshot snapshot, Finding? webTrouble, bool force = false)
    {
        var circumstances = Circumstances.Of(snapshot, webTrouble);
        lock (_lock)
        {
            var isOutdated = circumstances != _checkedIn || snapshot.TakenAt - _checkedAt >= LongestKept;

            // A snapshot from before an edit must not undo the check that followed the edit.
            var isOfAnOlderPlan = snapshot.Revision < _checkedIn?.PlanRevision;
            if (isOfAnOlderPlan || !(force || isOutdated))
            {
                return false;
            }

            _findings = check(snapshot.Plan);
            _checkedIn = circumstances;
            _checkedAt = snapshot.TakenAt;
            return true;
        }
    }

    /// <summary>A change in any of these may change the result of the check.</summary>
    /// <param name="Troubles">What is wrong with the page, MultiSync, the devices, the idle list and the disks, one after another.</param>
    private sealed record Circumstances(int PlanRevision, int NetworkRevision, string Troubles)
    {
        public static Circumstances Of(BridgeSnapshot snapshot, Finding? webTrouble)
        {
            string?[] troubles =
            [
                webTrouble?.Message,
                snapshot.Shows.MultiSync.Trouble?.Message,
                .. snapshot.Devices.Select(device => device.Fault?.Cause),
                .. snapshot.Shows.Player(PlayerRole.Idle).Failures.Select(failure => failure.Message),
                .. snapshot.Shows.StuckFolders.Select(stuck => stuck.Folder.Path),
            ];
            return new Circumstances(snapshot.Revision, snapshot.Network.Revision, string.Join('\n', troubles));
        }
    }
}
