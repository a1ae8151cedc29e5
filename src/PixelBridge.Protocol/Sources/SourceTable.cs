using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>The senders on one universe: who has a place, and who has gone.</summary>
internal sealed class SourceTable
{
    public const int Capacity = 8;

    private readonly Source[] _places = new Source[Capacity];
    private volatile int _used;

    /// <summary>Every place that was ever used; test <see cref="Source.Active"/>. A source's bit in a mask is its index here.</summary>
    public ReadOnlySpan<Source> Places => _places.AsSpan(0, _used);

    public bool IsEmpty => Lanes == 0;

    /// <summary>A bit for the lane of each active sender.</summary>
    public ulong Lanes
    {
        get
        {
            var lanes = 0UL;
            foreach (var source in Places)
            {
                lanes |= source.Active ? 1UL << source.Lane : 0;
            }

            return lanes;
        }
    }

    /// <summary>A bit for each place with this lane.</summary>
    public int PlacesOn(int lane)
    {
        var places = 0;
        for (var index = 0; index < _used; index++)
        {
            places |= _places[index].Lane == lane ? 1 << index : 0;
        }

        return places;
    }

    /// <summary>The sender's place, even if it has just ended: its sequence state still stops stragglers from reviving it.</summary>
    public int IndexOf(SenderId id)
    {
        var places = Places;
        for (var index = 0; index < places.Length; index++)
        {
            if (places[index].Id == id)
            {
                return index;
            }
        }

        return -1;
    }

    /// <summary>A free place; else that of the lowest priority, if the newcomer's is higher; else -1.</summary>
    public int PlaceFor(byte priority, TimeSpan now)
    {
        // A sender that has only just left may still be leaving its other universes, and until then its levels are needed.
        var (lowest, justLeft) = (0, -1);
        for (var index = 0; index < _used; index++)
        {
            if (!_places[index].Active && _places[index].IsSilent(now))
            {
                return index;
            }

            justLeft = _places[index].Active ? justLeft : index;
            lowest = _places[index].Data.Priority < _places[lowest].Data.Priority ? index : lowest;
        }

        if (_used < Capacity)
        {
            _places[_used] = new Source();
            return _used++;
        }

        return justLeft < 0 && priority > _places[lowest].Data.Priority ? lowest : justLeft;
    }

    /// <summary>
    /// Whether a sender has timed out and may be removed. When one cable carried two desks, the main one times out first and
    /// the backup's last packet would flash. So it stays until each other sender has timed out too, or was heard well after
    /// it fell silent: half a timeout later, which is longer than either protocol's keep-alive interval.
    /// </summary>
    public bool IsGone(Source source, SourceRules rules, SenderLanes lanes)
    {
        if (!source.TimedOut)
        {
            return false;
        }

        // One in doubt need not be waited for if a living one would hide it anyway.
        var (provesAlive, alive, inDoubt) = (lanes.EndOfLastFrame(source, rules) + (rules.Timeout(source.Id.Transport) / 2), -1, -1);
        foreach (var other in Places)
        {
            if (other is not { Active: true, HasLevels: true, TimedOut: false })
            {
                continue;
            }

            if (lanes.EndOfLastFrame(other, rules) < provesAlive)
            {
                inDoubt = Math.Max(inDoubt, other.Data.HasPriorities ? int.MaxValue : other.Data.Priority);
            }
            else if (!other.Data.HasPriorities)
            {
                alive = Math.Max(alive, other.Data.Priority);
            }
        }

        return inDoubt < 0 || inDoubt < alive;
    }

    public static TimeSpan ExpiryOf(Source source, SourceRules rules) => source.LastHeard + rules.Timeout(source.Id.Transport);
}
