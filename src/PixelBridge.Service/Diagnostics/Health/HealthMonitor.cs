using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Diagnostics.Health;

/// <summary>
/// Makes the running service's one list of findings, and logs each as it comes and goes. The list joins what a check of the system
/// predicts with what a snapshot shows. The status, the outputs' cards, the page's doctor and /healthz all draw on it.
/// </summary>
/// <param name="check">Checks a plan against this box. It reads files, and gives up on a disk that does not answer.</param>
internal sealed class HealthMonitor(
    IBridgeReader bridge,
    ConfigKeeper config,
    Func<BridgePlan, IReadOnlyList<Finding>> check,
    TimeProvider time,
    FailureGuard guard,
    ILogger logger
) : PeriodicService(Part, Interval, time, guard)
{
    private static readonly ServicePart Part = new("the checking of the box", LightsNeedIt: false);
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly SystemCheckCache _cache = new(check);
    private readonly FindingLog _log = new(logger);
    private readonly FailureGuard _guard = guard;

    /// <summary>Says why the page is not where the config says, if it is not. The web server is made later, and sets this.</summary>
    public Func<Finding?> WebTrouble { get; set; } = () => null;

    /// <summary>What the last check of the system found for the running config.</summary>
    public IReadOnlyList<Finding> Predicted => _cache.Findings;

    /// <summary>Says what doctor would say of a config on this box.</summary>
    public IReadOnlyList<Finding> Check(BridgePlan plan) => check(plan);

    /// <returns>
    /// Why the plan's frames could not be sent, unless the running one has a fault of the same kind. Otherwise it is null.
    /// </returns>
    public string? FindNewFault(BridgePlan plan)
    {
        // The idle list has no bearing on whether the frames can be sent, and reading it may wait for a disk.
        var noIdleList = plan.Config.Shows with
        {
            Idle = new([]),
        };
        var findings = check(plan with { Config = plan.Config with { Shows = noIdleList } });
        var knownTopics = Predicted.Where(IsFault).Select(finding => finding.Topic).ToArray();
        var fault = findings.FirstOrDefault(finding => IsFault(finding) && !knownTopics.Contains(finding.Topic));
        return fault?.Figures is { Length: > 0 } figures ? figures : fault?.Message;
    }

    /// <summary>
    /// Lists the findings, and reads no file. The worst come first, and among equals what is seen before what is predicted.
    /// </summary>
    public IReadOnlyList<Finding> FindingsIn(BridgeSnapshot snapshot)
    {
        var predicted = ShowFindings.WithoutOutdated(Predicted, snapshot);
        List<Finding> observed = [.. ObservedFindings.Of(snapshot, predicted), .. config.Errors.Select(NotInUse)];
        if (WebTrouble() is { } webTrouble)
        {
            observed.Add(webTrouble);
        }

        var placed = SystemCheck.Placed(snapshot.Plan, observed.Select(finding => finding with { Observed = true }));
        var merged = FindingList.Merge(predicted, placed);
        return [.. merged.OrderByDescending(finding => finding.Level).ThenByDescending(finding => finding.Observed)];
    }

    /// <inheritdoc cref="ObservedFindings.ReasonsNotHealthy"/>
    public IEnumerable<string> ReasonsNotHealthy(BridgeSnapshot snapshot) =>
        ObservedFindings.ReasonsNotHealthy(snapshot, ShowFindings.WithoutOutdated(Predicted, snapshot));

    /// <summary>Checks the system again, and then lists the findings.</summary>
    public IReadOnlyList<Finding> CheckNow()
    {
        var snapshot = bridge.Snapshot();
        _cache.Refresh(snapshot, WebTrouble(), force: true);
        return FindingsIn(snapshot);
    }

    /// <summary>Call it when a config has been applied, because whoever saved that looks for its warnings straight away.</summary>
    public void NoteNewPlan() => _guard.TryRun(Part, () => CheckAndLog(planIsNew: true));

    public override void Step() => CheckAndLog(planIsNew: false);

    private static bool IsFault(Finding finding) => finding.Level == Severity.Fault;

    private static Finding NotInUse(Problem error) =>
        new(Severity.Fault, BoardCheck.ConfigTopic, $"The config file is not in use: {error}") { IsLoggedElsewhere = true };

    private void CheckAndLog(bool planIsNew)
    {
        var snapshot = bridge.Snapshot();
        _cache.Refresh(snapshot, WebTrouble());
        _log.Follow(FindingsIn(snapshot), snapshot.TakenAt, planIsNew);
    }
}
