using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Merging;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Receiving;

/// <summary>What the receiver knew at one moment. It never changes, so any thread may read it. It holds no levels.</summary>
/// <param name="Universes">The mapped universes, in ascending order.</param>
/// <param name="DdpRanges">The mapped ranges of DDP's channels.</param>
/// <param name="DdpTraffic">What the latest DDP sender sends. It is null while nobody sends DDP.</param>
/// <param name="Unmapped">The universes that have arrived lately and that no output uses, in ascending order.</param>
/// <param name="SenderCount">How many senders reach a mapped universe or range.</param>
internal sealed record ReceiverSnapshot(
    TimeSpan TakenAt,
    IReadOnlyList<UniverseSnapshot> Universes,
    IReadOnlyList<DdpRangeSnapshot> DdpRanges,
    DdpTrafficSnapshot? DdpTraffic,
    IReadOnlyList<UnmappedUniverse> Unmapped,
    PacketTotals Packets,
    int SenderCount
);

internal sealed record UniverseSnapshot(
    Universe Universe,
    MergeMode Mode,
    bool IsSynchronised,
    TimeSpan? LastHeard,
    IReadOnlyList<SenderSnapshot> Senders
)
{
    public static UniverseSnapshot Of(UniverseFeed feed) =>
        new(feed.Universe, feed.Mode, feed.IsSynchronised, feed.LastHeard, SenderSnapshot.AllOf(feed));
}

/// <param name="Rivals">The senders that keep overwriting each other's channels in this range, in ascending order.</param>
internal sealed record DdpRangeSnapshot(
    DdpRange Range,
    bool IsSynchronised,
    TimeSpan? LastHeard,
    IReadOnlyList<SenderSnapshot> Senders,
    IReadOnlyList<HostAddress> Rivals
)
{
    public static DdpRangeSnapshot Of(DdpFeed feed, TimeSpan now) =>
        new(feed.Range, feed.IsSynchronised, feed.LastHeard, SenderSnapshot.AllOf(feed), feed.Rivals(now));
}

/// <summary>One sender, as one universe or DDP range hears it.</summary>
/// <param name="Interval">The smoothed time between its packets. It is null until there have been two.</param>
internal sealed record SenderSnapshot(
    Transport Transport,
    HostAddress Address,
    SourceName Name,
    byte Priority,
    bool HasPerAddressPriorities,
    bool Wins,
    TimeSpan LastHeard,
    TimeSpan? Interval,
    long LatePackets,
    long LostPackets
)
{
    /// <summary>Leaves out the streams that have ended, and those that have sent no levels yet.</summary>
    public static IReadOnlyList<SenderSnapshot> AllOf(Feed feed)
    {
        if (feed.Streams.IsEmpty)
        {
            return [];
        }

        var senders = new List<SenderSnapshot>(feed.Streams.Length);
        foreach (var stream in feed.Streams)
        {
            if (stream is { Source: { } source, LastHeard: { } lastHeard })
            {
                senders.Add(
                    new SenderSnapshot(
                        stream.Id.Transport,
                        stream.Origin.Address,
                        source.Name,
                        stream.Arriving.Priority,
                        stream.Arriving.HasPriorities,
                        stream.Wins,
                        lastHeard,
                        stream.Interval,
                        stream.Sequence.Late,
                        stream.Sequence.Lost
                    )
                );
            }
        }

        return senders;
    }

    /// <summary>The rate falls when the sender pauses, so that a sender that has stopped does not seem to be running.</summary>
    public double PacketsPerSecond(TimeSpan now)
    {
        if (Interval is not { Ticks: > 0 } interval)
        {
            return 0;
        }

        var silence = now - LastHeard;
        return 1 / Times.Later(interval, silence / 2).TotalSeconds;
    }
}

/// <summary>The sender has written from offset <paramref name="Start"/> up to <paramref name="End"/>, whether mapped or not.</summary>
internal sealed record DdpTrafficSnapshot(HostAddress Sender, long Start, long End);

/// <summary>A universe that arrives and that no output uses, with its latest sender.</summary>
internal readonly record struct UnmappedUniverse(Universe Universe, Transport Transport, HostAddress Address, SourceName Name);
