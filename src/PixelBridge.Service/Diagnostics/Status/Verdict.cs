using PixelBridge.Output.Boards;
using PixelBridge.Output.Planning;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Runtime;
using PixelBridge.Service.Runtime.Devices;
using PixelBridge.Service.Shows.MultiSync;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>
/// The running service's one list of findings: the <see cref="SystemCheck"/> of its config, and what only it can see. The status, each
/// output's card, the page's doctor and the log all draw on it. Asking reads no file; <see cref="Refresh"/> does that.
/// </summary>
/// <param name="usualShows">Where the shows are unless a config names a folder.</param>
internal sealed class Verdict(Bridge bridge, Board board, SystemFiles files, string usualShows)
{
    /// <summary>For what changes with no sign to the service, such as a boot file or a sysctl.</summary>
    private static readonly TimeSpan Stale = TimeSpan.FromSeconds(15);

    /// <summary>The same while it <see cref="IsLeftAlone"/>.</summary>
    private static readonly TimeSpan StaleLeftAlone = TimeSpan.FromMinutes(5);

    private readonly Lock _lock = new();
    private Signs? _signs;
    private TimeSpan _examinedAt;
    private TimeSpan _stirredAt;

    /// <summary>The findings of the last check of the running config.</summary>
    public IReadOnlyList<Finding> Examined { get; private set; } = [];

    /// <summary>Why the page is not where the config says.</summary>
    public Func<Finding?> WebTrouble { get; set; } = () => null;

    /// <summary>What doctor would say of a config on this box.</summary>
    public IReadOnlyList<Finding> Examine(BridgePlan plan) =>
        SystemCheck.Of(plan, board, files, new ShowCheck(bridge.Shows.Disk, usualShows), PortCheck.InsideService(files));

    /// <summary>
    /// For a while now, all of the patch has had data, nothing has changed and nobody has looked. Such a show is not worth the
    /// garbage of looking for findings: each collection holds up every output.
    /// </summary>
    public bool IsLeftAlone => bridge.Clock.Now - _stirredAt > Stale;

    /// <summary>Someone is looking at the findings.</summary>
    public void NoteWatcher() => _stirredAt = bridge.Clock.Now;

    /// <summary>
    /// Examines the box again if the config, a link, a port or a device has changed, or the last time is long ago.
    /// In a show that runs well, it allocates nothing to find that out.
    /// </summary>
    /// <returns>Whether it did.</returns>
    public bool Refresh(bool force = false)
    {
        lock (_lock)
        {
            var (now, runsWell) = (bridge.Clock.Now, RunsWell());
            var signs = new Signs(
                bridge.Revision,
                bridge.Network.Snapshot().Revision,
                WebTrouble()?.Message,
                bridge.Shows.Remote?.Snapshot,
                Faults: runsWell ? "" : string.Concat(bridge.Devices.Select(device => device.Driver.Fault?.Cause))
            );
            var changed = signs != _signs;
            if (changed || !runsWell)
            {
                _stirredAt = now;
            }

            var isDue = force || changed || now - _examinedAt >= (IsLeftAlone ? StaleLeftAlone : Stale);
            if (isDue)
            {
                (Examined, _signs, _examinedAt) = (Examine(bridge.Plan), signs, now);
            }

            return isDue;
        }
    }

    /// <summary>The worst first, and among equals, what was seen before what was foreseen.</summary>
    /// <param name="configErrors">Why the file is not the config that runs.</param>
    public IReadOnlyList<Finding> Now(params IEnumerable<Problem> configErrors)
    {
        var examined = Examined;
        Finding?[] observed =
        [
            .. bridge.Devices.SelectMany(device => new[] { FaultOf(device, examined), WarningOf(device) }),
            .. NetworkFindings.Of(bridge.Network.Snapshot(), bridge.Plan),
            .. InputCheck.Of(bridge),
            .. OfShows(examined),
            .. configErrors.Select(error => new Finding(Severity.Fault, BoardCheck.ConfigTopic, $"The config file is not in use: {error}")
            {
                IsLoggedElsewhere = true,
            }),
            WebTrouble(),
        ];
        return
        [
            .. SystemCheck.Placed(bridge.Plan, observed.OfType<Finding>().Select(finding => finding with { Observed = true }))
                .Concat(examined)
                .DistinctBy(finding => (finding.Message, finding.Place))
                .OrderByDescending(finding => finding.Level),
        ];
    }

    private bool RunsWell()
    {
        var (since, well) = (bridge.Clock.Now - LiveOutput.KeepAlive, true);
        foreach (var group in bridge.Receiver.Groups)
        {
            foreach (var feed in group.Feeds)
            {
                well &= feed.LastHeard > since;
            }
        }

        return well && Array.TrueForAll(bridge.Devices, device => device.Driver is { IsDown: false, Warning: null });
    }

    /// <summary>What the show that is playing lacks goes on the cards of the outputs that have it. The rest is said once.</summary>
    private IEnumerable<Finding> OfShows(IReadOnlyList<Finding> examined)
    {
        var playing = bridge.Outputs.Where(output => output.StateAt(bridge.Clock.Now) == OutputState.Playing).Select(output => output.Name);
        Finding[] gaps = bridge.Shows.Player.Arbiter.Showing?.Show is { } show
            ? [.. ShowCheck.Gaps(bridge.Plan, show).IntersectBy(playing, gap => gap.Outputs[0])]
            : [];
        var rest = PlayerStatus.Of(bridge.Shows).Warnings.Except(gaps.Concat(examined).Select(finding => finding.Message));
        return gaps.Concat(rest.Select(ShowCheck.Trouble));
    }

    /// <summary>Where the check has foreseen a device's fault, it knows more of the cure than the device does.</summary>
    private static Finding? FaultOf(LiveDevice device, IReadOnlyList<Finding> examined)
    {
        var (plan, first) = (device.Engine.Plan, device.Outputs[0].Name);
        return device.Driver.Fault is not { } fault
            || examined.Any(finding =>
                finding is { Level: Severity.Fault, IsLoggedElsewhere: true, BlocksInput: false } && finding.Outputs.Contains(first)
            )
                ? null
            : plan is PinsPlan ? Finding.ForPinsFault("output", fault).About(plan.Outputs)
            : Finding.ForOutputFault("output", first, fault) with { IsLoggedElsewhere = true };
    }

    private static Finding? WarningOf(LiveDevice device) =>
        device.Driver.Warning is { } warning
            ? new Finding(Severity.Warning, "output", $"The pixels may show wrong colours. {warning.Cause}", warning.Cure).About(
                device.Engine.Plan.Outputs
            )
            : null;

    /// <summary>A change in any of these may change the check.</summary>
    private readonly record struct Signs(int Revision, int Network, string? Web, MultiSyncSnapshot? MultiSync, string Faults);
}
