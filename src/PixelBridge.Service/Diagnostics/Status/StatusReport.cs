using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>What the service is doing now, as GET /api/status gives it.</summary>
/// <param name="Warnings">The full text of each finding that is about the network.</param>
internal sealed record StatusReport(
    string Name,
    string Version,
    string Board,
    double UptimeSeconds,
    ConfigStatus Config,
    IReadOnlyList<OutputStatus> Outputs,
    IReadOnlyList<UniverseStatus> Universes,
    IReadOnlyList<UnmappedStatus> Unmapped,
    DdpStatus? Ddp,
    IReadOnlyList<PacketStatus> Packets,
    long KernelDrops,
    PlayerStatus Player,
    RecorderStatus Recorder,
    bool Blackout,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<FindingReport> Findings
)
{
    public static StatusReport Of(BridgeSnapshot snapshot, ConfigKeeper config, IReadOnlyList<Finding> findings) =>
        new(
            snapshot.Plan.Config.Name,
            Product.Version.ToString(),
            config.Loader.Board.Name,
            Math.Round(snapshot.TakenAt.TotalSeconds, 1),
            new ConfigStatus(config.Path, snapshot.Revision, config.Errors, CanRevert: config.RevertTarget is not null),
            [.. snapshot.Outputs.Select(output => OutputStatus.Of(output, snapshot.Plan.Config, findings, snapshot.TakenAt))],
            UniverseStatus.AllOf(snapshot.Receiver),
            UnmappedStatus.AllOf(snapshot.Receiver),
            DdpStatus.Of(snapshot.Receiver),
            PacketStatus.AllOf(snapshot.Receiver),
            snapshot.Network.KernelDrops,
            PlayerStatus.Of(snapshot),
            RecorderStatus.Of(snapshot.Shows.Recording),
            snapshot.IsBlackedOut,
            [.. findings.Where(IsNetworkTrouble).Select(finding => finding.FullText)],
            FindingReport.Troubles(findings)
        );

    private static bool IsNetworkTrouble(Finding finding) =>
        finding.Level >= Severity.Warning
        && finding.Topic is NetworkFindings.Topic or NetworkFindings.PortTopic or NetworkFindings.BufferTopic;
}

/// <param name="Revision">It rises each time that a config is applied.</param>
/// <param name="Errors">Why the file is not the config that runs.</param>
internal sealed record ConfigStatus(string Path, int Revision, IReadOnlyList<Problem> Errors, bool CanRevert);
