using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Status;

internal sealed record UniverseStatus(int Universe, string Merge, bool Synchronised, IReadOnlyList<SenderStatus> Senders)
{
    public static IReadOnlyList<UniverseStatus> AllOf(ReceiverSnapshot receiver) =>
        [.. receiver.Universes.Select(universe => Of(universe, receiver.TakenAt))];

    private static UniverseStatus Of(UniverseSnapshot universe, TimeSpan now) =>
        new(
            universe.Universe.Number,
            Words.Kebab(universe.Mode),
            universe.IsSynchronised,
            [.. universe.Senders.Select(sender => SenderStatus.Of(sender, now))]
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
    public static SenderStatus Of(SenderSnapshot sender, TimeSpan now) =>
        new(
            sender.Name.ToString(),
            sender.Address.ToString(),
            Words.Name(sender.Transport),
            sender.Priority,
            sender.HasPerAddressPriorities,
            Math.Round(sender.PacketsPerSecond(now), 1),
            sender.Wins,
            sender.LatePackets,
            sender.LostPackets
        );
}

internal sealed record UnmappedStatus(int Universe, string Protocol, string Address, string Name)
{
    public static IReadOnlyList<UnmappedStatus> AllOf(ReceiverSnapshot receiver) => [.. receiver.Unmapped.Select(Of)];

    private static UnmappedStatus Of(UnmappedUniverse unmapped) =>
        new(unmapped.Universe.Number, Words.Name(unmapped.Transport), unmapped.Address.ToString(), unmapped.Name.ToString());
}

/// <param name="Address">Null while nobody sends.</param>
internal sealed record DdpStatus(string? Address, long FirstChannel, long LastChannel, bool Synchronised)
{
    /// <returns>Null when no output takes DDP.</returns>
    public static DdpStatus? Of(ReceiverSnapshot receiver)
    {
        if (receiver.DdpRanges.Count == 0)
        {
            return null;
        }

        if (receiver.DdpTraffic is not { } traffic)
        {
            return new DdpStatus(Address: null, FirstChannel: 0, LastChannel: 0, Synchronised: false);
        }

        var isSynchronised = receiver.DdpRanges.Any(range => range.IsSynchronised);
        return new DdpStatus(traffic.Sender.ToString(), traffic.Start + 1, traffic.End, isSynchronised);
    }
}

/// <param name="Outcome">"used", or why they were not.</param>
internal sealed record PacketStatus(string Protocol, string Outcome, long Count)
{
    public const string Used = "used";

    /// <summary>Lists the used packets of every protocol, and each reason for dropping packets that has occurred.</summary>
    public static IReadOnlyList<PacketStatus> AllOf(ReceiverSnapshot receiver)
    {
        var statuses = new List<PacketStatus>();
        foreach (var transport in Enum.GetValues<Transport>())
        {
            foreach (var drop in Enum.GetValues<Drop>())
            {
                var count = receiver.Packets[transport, drop];
                if (drop == Drop.None || count > 0)
                {
                    var outcome = drop == Drop.None ? Used : Words.Kebab(drop);
                    statuses.Add(new PacketStatus(Words.Name(transport), outcome, count));
                }
            }
        }

        return statuses;
    }
}
