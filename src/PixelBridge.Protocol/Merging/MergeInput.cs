using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Merging;

/// <summary>What one sender brings to a merge.</summary>
internal sealed class MergeInput
{
    private byte[]? _priorities;
    private long[]? _changed;

    public byte[] Levels { get; } = new byte[Universe.Slots];

    public byte Priority { get; set; }

    public bool HasPriorities { get; set; }

    public void Reset()
    {
        HasPriorities = false;
        _changed?.AsSpan().Clear();
    }

    public void CopyFrom(MergeInput other)
    {
        (Priority, HasPriorities) = (other.Priority, other.HasPriorities);
        other.Levels.CopyTo(Levels.AsSpan());
        other._changed?.CopyTo((_changed ??= new long[Universe.Slots]).AsSpan());
        if (HasPriorities)
        {
            SetPriorities(other._priorities);
        }
    }

    /// <param name="changeStamp">A number that rises with each packet, or 0 when the merge is not LTP and needs none.</param>
    public void SetLevels(ReadOnlySpan<byte> slots, long changeStamp, bool allChanged)
    {
        if (changeStamp != 0)
        {
            _changed ??= new long[Universe.Slots];
            for (var slot = 0; slot < Universe.Slots; slot++)
            {
                if (allChanged || Levels[slot] != (slot < slots.Length ? slots[slot] : 0))
                {
                    _changed[slot] = changeStamp;
                }
            }
        }

        Fill(Levels, slots);
    }

    public void SetPriorities(ReadOnlySpan<byte> slots)
    {
        Fill(_priorities ??= new byte[Universe.Slots], slots);
        HasPriorities = true;
    }

    /// <summary>1 to 200, or 0 where this sender does not drive the slot. Reserved values count as 200.</summary>
    public int PriorityOf(int slot) => HasPriorities ? Math.Min((int)_priorities![slot], 200) : Math.Max((int)Priority, 1);

    public long ChangeStampOf(int slot) => _changed?[slot] ?? 0;

    private static void Fill(Span<byte> universe, ReadOnlySpan<byte> slots)
    {
        slots.CopyTo(universe);
        universe[slots.Length..].Clear();
    }
}
