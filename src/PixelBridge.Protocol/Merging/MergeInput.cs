using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Merging;

/// <summary>What one source brings to a merge: its levels, and its priority for each slot.</summary>
internal sealed class MergeInput(int slots)
{
    /// <summary>The priority of a slot that the source does not drive. It is lower than every real priority.</summary>
    public const int NotDriven = -1;

    private const int HighestPriority = 200;

    // Few sources send per-address priorities and few configs use LTP, so these arrays are made at their first use.
    private byte[]? _priorities;
    private long[]? _changeStamps;

    public byte[] Levels { get; } = new byte[slots];

    /// <summary>The source has levels for the slots from this one up to <see cref="End"/>. Only DDP starts anywhere but at 0.</summary>
    public int Start { get; private set; }

    public int End { get; private set; }

    /// <summary>The packet's priority, which applies to every slot unless <see cref="HasPriorities"/> is set.</summary>
    public byte Priority { get; set; }

    /// <summary>Whether the source sends per-address priorities (start code 0xDD).</summary>
    public bool HasPriorities { get; set; }

    /// <summary>The merge sets this when the source's levels count on at least one slot that is in use.</summary>
    public bool Wins { get; set; }

    /// <summary>
    /// An input that stands by keeps lower priorities out, but does not show.
    /// The slots that it would win keep their levels.
    /// </summary>
    public bool StandsBy { get; set; }

    /// <summary>Leaves the input with no slots.</summary>
    /// <param name="background">The levels for any slots that later fall between two written blocks.</param>
    public void Reset(ReadOnlySpan<byte> background, byte priority)
    {
        background.CopyTo(Levels);
        Start = 0;
        End = 0;
        Priority = priority;
        HasPriorities = false;
        Wins = false;
        StandsBy = false;
    }

    /// <param name="keepOthers">Whether the source goes on driving the slots that it had outside this block.</param>
    public void Write(int offset, ReadOnlySpan<byte> block, bool keepOthers)
    {
        block.CopyTo(Levels.AsSpan(offset));
        var blockEnd = offset + block.Length;
        if (keepOthers && End > 0)
        {
            Start = Math.Min(Start, offset);
            End = Math.Max(End, blockEnd);
        }
        else
        {
            Start = offset;
            End = blockEnd;
        }
    }

    /// <summary>The slots past the end of the packet get priority 0, so they are not driven.</summary>
    public void SetPriorities(ReadOnlySpan<byte> priorities)
    {
        _priorities ??= new byte[Universe.Slots];
        priorities.CopyTo(_priorities);
        _priorities.AsSpan(priorities.Length).Clear();
        HasPriorities = true;
    }

    /// <summary>Whether the packet would change nothing here.</summary>
    public bool AlreadyHolds(in DmxPacket packet)
    {
        if (packet.IsPriorities)
        {
            return AlreadyHoldsPriorities(packet.Slots);
        }

        var hasSamePriority = packet.Priority is null || packet.Priority == Priority;
        return hasSamePriority && Levels.AsSpan(0, End).StartsWith(packet.Slots);
    }

    /// <summary>For LTP, marks the slots that the next frame will change. Call it before <see cref="CopyFrom"/>.</summary>
    /// <param name="stamp">A number that rises with time.</param>
    public void StampChangesIn(MergeInput next, long stamp)
    {
        _changeStamps ??= new long[Universe.Slots];
        for (var slot = 0; slot < next.End; slot++)
        {
            if (slot >= End || Levels[slot] != next.Levels[slot])
            {
                _changeStamps[slot] = stamp;
            }
        }
    }

    public void CopyFrom(MergeInput next)
    {
        Write(next.Start, next.Levels.AsSpan(next.Start..next.End), keepOthers: false);
        Priority = next.Priority;
        HasPriorities = next.HasPriorities;
        if (HasPriorities)
        {
            SetPriorities(next._priorities);
        }
    }

    public int PriorityOf(int slot)
    {
        if (slot >= End)
        {
            return NotDriven;
        }

        if (!HasPriorities)
        {
            return Priority;
        }

        // A per-address priority of 0 means that the slot is not driven. The values above 200 are reserved, and count as 200.
        int priority = _priorities![slot];
        return priority == 0 ? NotDriven : Math.Min(priority, HighestPriority);
    }

    public long ChangeStampOf(int slot) => _changeStamps?[slot] ?? 0;

    private bool AlreadyHoldsPriorities(ReadOnlySpan<byte> priorities)
    {
        if (!HasPriorities)
        {
            return false;
        }

        var drivesLaterSlots = _priorities.AsSpan(priorities.Length).ContainsAnyExcept((byte)0);
        return _priorities.StartsWith(priorities) && !drivesLaterSlots;
    }
}
