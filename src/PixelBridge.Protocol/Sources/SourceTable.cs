using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>All the sources that the box hears.</summary>
internal sealed class SourceTable
{
    /// <summary>Far more than a rig has: it bounds the memory that a flood of new CIDs can take.</summary>
    public const int Capacity = 256;

    private readonly Source[] _sources = new Source[Capacity];
    private volatile int _used;

    public SourceRules Rules { get; private set; } = new();

    /// <summary>Those that have gone too; test <see cref="Source.IsAlive"/>.</summary>
    public ReadOnlySpan<Source> All => _sources.AsSpan(0, _used);

    public int CountWithStreams()
    {
        var count = 0;
        foreach (var source in All)
        {
            if (source.Streams.Count > 0)
            {
                count++;
            }
        }

        return count;
    }

    public void Configure(SourceRules rules)
    {
        Rules = rules;
        Array.ForEach(_sources[.._used], source => source.Rules = rules);
    }

    /// <summary>The source at this address; else one with the same CID at another, if their priorities agree or the packet has none.</summary>
    public Source? Find(SourceId id, HostAddress from, byte? priority = null)
    {
        var copied = (Source?)null;
        foreach (var source in All)
        {
            if (source.IsAlive && source.Id == id.Machine)
            {
                if (source.Origin.Address == from)
                {
                    return source;
                }

                copied ??= (priority ?? source.Priority) == source.Priority ? source : null;
            }
        }

        return copied;
    }

    /// <summary>A source with no stream, if there is one, makes way for the newcomer.</summary>
    /// <returns>Null when the table is full.</returns>
    public Source? Add(in DmxPacket packet, in Origin from, TimeSpan now)
    {
        var added = Array.Find(_sources, source => source?.Streams.Count == 0);
        if (added is null && _used < Capacity)
        {
            added = _sources[_used] = new Source { Rules = Rules };
            _used++;
        }

        added?.Appear(packet, from, now);
        return added;
    }
}
