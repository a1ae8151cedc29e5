using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>
/// Decides whether two addresses that use one sACN CID are one source or two.
/// <para>
/// A console on two networks sends each packet twice, and must count once: merging its delayed copy would smear every fade.
/// But FPP and xLights have the same CID on every installation, and some programs send a CID of zeros. Two of those must be merged.
/// </para>
/// <para>
/// So each address starts as its own source. Two addresses become one source when they send the same packet under the same sequence
/// number, and they become two again as soon as they send different packets under one number.
/// </para>
/// </summary>
internal sealed class SharedCids(SourceTable sources)
{
    /// <summary>This bounds the memory that a flood of senders can take.</summary>
    private const int MostPairs = 32;

    /// <summary>Two desks may agree on one universe and differ on another. This is long enough to hear all of their universes.</summary>
    private static readonly TimeSpan AgreementNeeded = TimeSpan.FromSeconds(5);

    private readonly Dictionary<AddressPair, TimeSpan> _lastDifferedAt = new(MostPairs);

    /// <summary>Compares a packet with the feed's streams that have its CID but another address, and joins or separates sources.</summary>
    public void Review(Feed feed, in DmxPacket packet, HostAddress from, TimeSpan now)
    {
        foreach (var stream in feed.Streams)
        {
            if (stream.Origin.Address == from || stream.Id != packet.Source || stream.Source is not { } source)
            {
                continue;
            }

            var comparison = stream.CompareWithRecent(packet, now);
            var pair = AddressPair.Of(from, stream.Origin.Address);
            var areOneSource = source.Addresses.Contains(from);
            if (comparison == PacketComparison.Different)
            {
                NoteDifference(pair, now);
                if (areOneSource)
                {
                    source.GiveUp(from, now);
                }
            }
            else if (!areOneSource && ShowsCopies(comparison, pair, now))
            {
                Join(source, from, now);
            }
        }
    }

    /// <summary>
    /// Addresses that have differed before need stronger proof. Otherwise two idle desks would be joined and separated again each time
    /// that their counters drifted past each other.
    /// </summary>
    private bool ShowsCopies(PacketComparison comparison, AddressPair pair, TimeSpan now)
    {
        if (_lastDifferedAt.TryGetValue(pair, out var differedAt))
        {
            return comparison == PacketComparison.SameChange && now - differedAt >= AgreementNeeded;
        }

        return comparison is PacketComparison.Same or PacketComparison.SameChange;
    }

    private void NoteDifference(AddressPair pair, TimeSpan now)
    {
        if (_lastDifferedAt.Count == MostPairs && !_lastDifferedAt.ContainsKey(pair))
        {
            _lastDifferedAt.Clear();
        }

        _lastDifferedAt[pair] = now;
    }

    /// <summary>If the address has a source of its own already, the older of the two sources carries on for both.</summary>
    private void Join(Source source, HostAddress address, TimeSpan now)
    {
        var twin = sources.Find(source.Id, address);
        if (twin is null)
        {
            if (source.Addresses.HasRoomFor(1))
            {
                source.Addresses.Add(address, now);
            }
        }
        else if (source.Addresses.HasRoomFor(twin.Addresses))
        {
            var older = twin.AppearedAt < source.AppearedAt ? twin : source;
            var younger = older == twin ? source : twin;
            older.Addresses.AddAll(younger.Addresses);
            younger.Retire(now);
        }
    }

    private readonly record struct AddressPair(HostAddress Lower, HostAddress Higher)
    {
        public static AddressPair Of(HostAddress one, HostAddress other) => one.Bits < other.Bits ? new(one, other) : new(other, one);
    }
}
