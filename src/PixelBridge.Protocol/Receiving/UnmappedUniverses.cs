using System.Collections;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Receiving;

/// <summary>
/// Notes the universes that arrive but drive nothing, so that a message can say "the console sends universe 0, and the config says 1".
/// </summary>
internal sealed class UnmappedUniverses(IReceiverSink sink)
{
    private static readonly TimeSpan RememberedFor = TimeSpan.FromSeconds(10);

    // The index is the universe's low byte, so a network that broadcasts thousands of universes costs one look-up for each packet.
    private readonly Sighting[] _sightings = new Sighting[byte.MaxValue + 1];
    private readonly BitArray _isReported = new(ushort.MaxValue + 1);

    public void Note(in DmxPacket packet, HostAddress from, TimeSpan now)
    {
        ref var sighting = ref _sightings[(byte)packet.Universe.Number];
        if (sighting.Unmapped.Universe == packet.Universe || !sighting.IsRecent(now))
        {
            var unmapped = new UnmappedUniverse(packet.Universe, packet.Source.Transport, from, SourceName.From(packet.Name));
            sighting = new Sighting(unmapped, now);
        }

        if (!_isReported[packet.Universe.Number])
        {
            _isReported[packet.Universe.Number] = true;
            sink.Report(ReceiverEvent.About(EventKind.Unmapped, packet, from));
        }
    }

    /// <summary>Forgets a universe that is now mapped. If a later config unmaps it, it is reported again.</summary>
    public void Forget(Universe universe)
    {
        _isReported[universe.Number] = false;
        ref var sighting = ref _sightings[(byte)universe.Number];
        if (sighting.Unmapped.Universe == universe)
        {
            sighting = default;
        }
    }

    public IEnumerable<UnmappedUniverse> Recent(TimeSpan now) =>
        _sightings
            .Where(sighting => sighting.IsRecent(now))
            .Select(sighting => sighting.Unmapped)
            .OrderBy(unmapped => unmapped.Universe.Number);

    private readonly record struct Sighting(UnmappedUniverse Unmapped, TimeSpan? LastHeard)
    {
        public bool IsRecent(TimeSpan now) => now - LastHeard < RememberedFor;
    }
}
