using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>
/// What the service is doing now. It is read from the hot threads' own fields without a lock, so asking never delays them.
/// </summary>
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
    public static StatusReport Of(Bridge bridge, ConfigKeeper config, IReadOnlyList<Finding> findings)
    {
        var now = bridge.Clock.Now;
        var receiver = bridge.Receiver.Snapshot(now);
        return new StatusReport(
            bridge.Plan.Config.Name,
            Product.Version.ToString(),
            config.Loader.Board.Name,
            Math.Round(now.TotalSeconds, 1),
            new ConfigStatus(config.Path, bridge.Revision, config.Errors, config.RevertTarget is not null),
            [.. bridge.Outputs.Select(output => OutputStatus.Of(output, bridge.Plan.Config, findings, now))],
            UniverseStatus.AllOf(receiver),
            UnmappedStatus.AllOf(receiver),
            DdpStatus.Of(receiver),
            PacketStatus.AllOf(receiver),
            bridge.Network.Snapshot().KernelDrops,
            PlayerStatus.Of(bridge.Shows),
            RecorderStatus.Of(bridge.Shows),
            bridge.IsBlackedOut,
            [
                .. findings
                    .Where(finding =>
                        finding
                            is {
                                Level: >= Severity.Warning,
                                Topic: NetworkFindings.Topic or NetworkFindings.PortTopic or NetworkFindings.BufferTopic
                            }
                    )
                    .Select(finding => finding.FullText),
            ],
            FindingReport.Troubles(findings)
        );
    }
}

/// <param name="Revision">Rises each time a config is applied.</param>
/// <param name="Errors">Why the file is not the config that runs.</param>
internal sealed record ConfigStatus(string Path, int Revision, IReadOnlyList<Problem> Errors, bool CanRevert);
