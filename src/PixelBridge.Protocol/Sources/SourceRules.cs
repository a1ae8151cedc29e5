using PixelBridge.Protocol.Merging;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>The config's settings for merging, timeouts and sync. The defaults are the standards' own figures.</summary>
internal sealed record SourceRules
{
    /// <summary>This is E131_NETWORK_DATA_LOSS_TIMEOUT, which also ends sync and per-address priorities.</summary>
    public static readonly TimeSpan NetworkDataLoss = TimeSpan.FromSeconds(2.5);

    private static readonly TimeSpan ArtSyncTimeout = TimeSpan.FromSeconds(4);

    public MergeMode Merge { get; init; } = MergeMode.Htp;

    public byte ArtNetPriority { get; init; } = 100;

    public TimeSpan ArtNetTimeout { get; init; } = TimeSpan.FromSeconds(10);

    public TimeSpan SacnTimeout { get; init; } = NetworkDataLoss;

    /// <summary>How long a universe's first sACN source is hidden, so that sources of higher priority can be heard first.</summary>
    public TimeSpan SamplingPeriod { get; init; }

    /// <summary>How long a new sACN source is hidden while it has sent no per-address priorities.</summary>
    public TimeSpan WaitForPriorities { get; init; }

    public bool FreezeOnSyncLoss { get; init; }

    public bool ObeyArtAddress { get; init; } = true;

    public static TimeSpan SyncTimeout(Transport transport) => transport == Transport.ArtNet ? ArtSyncTimeout : NetworkDataLoss;

    public byte PriorityOf(in DmxPacket packet) => packet.Priority ?? ArtNetPriority;

    /// <summary>DDP defines no timeout. It gets Art-Net's, because neither protocol can announce the end of a stream.</summary>
    public TimeSpan Timeout(Transport transport) => transport == Transport.Sacn ? SacnTimeout : ArtNetTimeout;
}
