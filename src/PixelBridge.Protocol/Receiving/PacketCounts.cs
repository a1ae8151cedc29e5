using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Receiving;

/// <summary>Counts packets by protocol and by what became of them. <see cref="Drop.None"/> counts those that were used.</summary>
internal sealed class PacketCounts
{
    private readonly long[] _counts = new long[Enum.GetValues<Transport>().Length * PacketTotals.Outcomes];

    public long this[Transport transport, Drop drop] => _counts[PacketTotals.IndexOf(transport, drop)];

    public void Add(Transport transport, Drop drop) => _counts[PacketTotals.IndexOf(transport, drop)]++;

    public PacketTotals Snapshot() => new([.. _counts]);
}

/// <summary>The <see cref="PacketCounts"/> as they were at one moment.</summary>
internal sealed class PacketTotals(long[] counts)
{
    public static readonly int Outcomes = Enum.GetValues<Drop>().Length;

    public long this[Transport transport, Drop drop] => counts[IndexOf(transport, drop)];

    public static int IndexOf(Transport transport, Drop drop) => ((int)transport * Outcomes) + (int)drop;

    public long Damaged(Transport transport)
    {
        var damaged = 0L;
        for (var drop = Drop.TooShort; drop <= Drop.BadLength; drop++)
        {
            damaged += this[transport, drop];
        }

        return damaged;
    }
}
