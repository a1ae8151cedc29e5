using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;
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
        var (now, receiver, ddp) = (bridge.Clock.Now, bridge.Receiver, bridge.Receiver.Ddp);
        return new StatusReport(
            bridge.Plan.Config.Name,
            Product.Version.ToString(),
            config.Loader.Board.Name,
            Math.Round(now.TotalSeconds, 1),
            new ConfigStatus(config.Path, bridge.Revision, config.Errors, config.RevertTarget is not null),
            [.. bridge.Outputs.Select(output => OutputStatus.Of(output, bridge.Plan.Config, findings, now))],
            [.. receiver.Universes.Select(feed => UniverseStatus.Of(feed, now))],
            [
                .. receiver
                    .Unmapped.Recent(now)
                    .Select(sender => new UnmappedStatus(
                        sender.Universe.Number,
                        Words.Name(sender.Transport),
                        sender.Address.ToString(),
                        sender.Name.ToString()
                    )),
            ],
            bridge.Plan.DdpRanges.Count == 0 ? null
                : ddp.IsActive(now)
                    ? new DdpStatus(ddp.Sender.ToString(), ddp.Seen.From + 1, ddp.Seen.To, receiver.Ranges.Any(feed => feed.IsSynchronised))
                : new DdpStatus(null, 0, 0, false),
            [
                .. from transport in Enum.GetValues<Transport>()
                from drop in Enum.GetValues<Drop>()
                where drop == Drop.None || receiver.Counts[transport, drop] > 0
                select new PacketStatus(
                    Words.Name(transport),
                    drop == Drop.None ? PacketStatus.Used : Words.Kebab(drop),
                    receiver.Counts[transport, drop]
                ),
            ],
            bridge.Network.KernelDrops,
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

internal sealed record UniverseStatus(int Universe, string Merge, bool Synchronised, IReadOnlyList<SenderStatus> Senders)
{
    public static UniverseStatus Of(Feed feed, TimeSpan now) =>
        new(
            feed.Patch!.Universe.Number,
            Words.Kebab(feed.Mode),
            feed.IsSynchronised,
            [.. feed.Streams.ToArray().Select(stream => SenderStatus.Of(stream, now)).OfType<SenderStatus>()]
        );
}

internal sealed record SenderStatus(
    string Name,
    string Address,
    string Protocol,
    int Priority,
    bool PerAddressPriority,
    double PacketsPerSecond,
    bool Winning,
    long Late,
    long Lost
)
{
    /// <returns>Null for a stream that has ended, or has sent no levels yet.</returns>
    public static SenderStatus? Of(SourceStream stream, TimeSpan now) =>
        stream is { Source: { } source, LastHeard: { } heard }
            ? new SenderStatus(
                source.Name.ToString(),
                stream.Origin.Address.ToString(),
                Words.Name(stream.Id.Transport),
                stream.Arriving.Priority,
                stream.Arriving.HasPriorities,
                stream.Interval is { Ticks: > 0 } interval ? Math.Round(1 / Times.Later(interval, (now - heard) / 2).TotalSeconds, 1) : 0,
                stream.Wins,
                stream.Sequence.Late,
                stream.Sequence.Lost
            )
            : null;
}

internal sealed record UnmappedStatus(int Universe, string Protocol, string Address, string Name);

/// <param name="Address">Null while nobody sends.</param>
internal sealed record DdpStatus(string? Address, long FirstChannel, long LastChannel, bool Synchronised);

/// <param name="Outcome">"used", or why they were not.</param>
internal sealed record PacketStatus(string Protocol, string Outcome, long Count)
{
    public const string Used = "used";
}
