using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>All the sources that the box hears.</summary>
internal sealed class SourceTable
{
    /// <summary>This is far more than any rig has. It bounds the memory that a flood of new CIDs can take.</summary>
    public const int Capacity = 256;

    private readonly Source[] _sources = new Source[Capacity];
    private volatile int _count;

    public SourceRules Rules { get; private set; } = new();

    /// <summary>This includes the sources that have gone, for which <see cref="Source.IsAlive"/> is false.</summary>
    public ReadOnlySpan<Source> All => _sources.AsSpan(0, _count);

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
        foreach (var source in All)
        {
            source.Rules = rules;
        }
    }

    public Source? Find(SourceId id, HostAddress from)
    {
        foreach (var source in All)
        {
            if (source.IsAlive && source.Id == id.Machine && source.Addresses.Contains(from))
            {
                return source;
            }
        }

        return null;
    }

    /// <summary>A console on two networks may send its sync packets from an address that none of its levels come from.</summary>
    public Source? FindAtAnyAddress(SourceId id)
    {
        foreach (var source in All)
        {
            if (source.IsAlive && source.Id == id.Machine)
            {
                return source;
            }
        }

        return null;
    }

    /// <returns>Null when the table is full.</returns>
    public Source? Add(in DmxPacket packet, in Origin from, TimeSpan now)
    {
        var source = FindWithoutStreams() ?? AddObject();
        source?.Appear(packet, from, now);
        return source;
    }

    private Source? FindWithoutStreams()
    {
        foreach (var source in All)
        {
            if (source.Streams.Count == 0)
            {
                return source;
            }
        }

        return null;
    }

    private Source? AddObject()
    {
        if (_count == Capacity)
        {
            return null;
        }

        var source = new Source { Rules = Rules };
        _sources[_count] = source;
        _count++;
        return source;
    }
}
