using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;

namespace PixelBridge.Service.Diagnostics.Health;

/// <summary>How a sender seems to number its universes, compared with the config.</summary>
internal enum UniverseCounting
{
    NotShifted,
    OneLower,
    OneHigher,
}

/// <summary>A sender of universes that no output uses.</summary>
internal sealed record UnmappedSender(Transport Transport, HostAddress Address, IReadOnlyList<Universe> Unmapped)
{
    public static IReadOnlyList<UnmappedSender> AllOf(ReceiverSnapshot receiver) =>
        [
            .. receiver
                .Unmapped.GroupBy(unmapped => (unmapped.Transport, unmapped.Address), unmapped => unmapped.Universe)
                .Select(universes => new UnmappedSender(universes.Key.Transport, universes.Key.Address, [.. universes])),
        ];

    /// <summary>Gives the smallest difference between one of these universes and one of the sender's unmapped ones.</summary>
    public int DistanceFrom(IReadOnlyList<Universe> universes) =>
        Unmapped.Min(unmapped => universes.Min(universe => Math.Abs(universe.Number - unmapped.Number)));

    public UniverseCounting CountingAgainst(IReadOnlyList<UniverseSnapshot> patch)
    {
        var fitsLower = IsShiftedBy(-1, patch);
        var fitsHigher = IsShiftedBy(+1, patch);

        // A sender that fits both ways has universes on each side of ours, which says nothing of how it counts.
        if (fitsLower == fitsHigher)
        {
            return UniverseCounting.NotShifted;
        }

        return fitsLower ? UniverseCounting.OneLower : UniverseCounting.OneHigher;
    }

    /// <summary>
    /// Tells whether the sender's universe numbers look like those of the whole patch, with the shift added to each.
    /// For a patch of 1-4 and 11-12, a sender of 0-3 and 10-11 is shifted by -1. A sender of 0-3 and 11-12 is not, because it sends
    /// universe 12, and the patch has no universe 13 that it could mean by that.
    /// </summary>
    private bool IsShiftedBy(int shift, IReadOnlyList<UniverseSnapshot> patch)
    {
        var mappedNumbers = patch.Select(mapped => mapped.Universe.Number).ToHashSet();
        var sentAndMapped = patch.Where(IsSentByThis).Select(mapped => mapped.Universe);
        return Unmapped.Any(FitsTheShift) && sentAndMapped.All(FitsTheShift);

        bool FitsTheShift(Universe sent) => mappedNumbers.Contains(sent.Number - shift);
    }

    private bool IsSentByThis(UniverseSnapshot universe) =>
        universe.Senders.Any(sender => sender.Transport == Transport && sender.Address == Address);
}
