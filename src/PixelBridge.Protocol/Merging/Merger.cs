using System.Runtime.CompilerServices;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Merging;

/// <summary>
/// Merges one universe. In each slot the highest priority wins, and HTP or LTP decides among equals.
/// A slot that no input has a level for is 0.
/// </summary>
internal static class Merger
{
    /// <summary>Fills <paramref name="merged"/>, and sets each input's <see cref="MergeInput.Wins"/>.</summary>
    /// <param name="look">The levels until now. Its length is the number of slots that are in use.</param>
    /// <param name="holdUndriven">Whether a slot that per-address priorities leave to nobody keeps its level. If not, it goes to 0.</param>
    public static void Merge(ReadOnlySpan<MergeInput> inputs, MergeMode mode, ReadOnlySpan<byte> look, bool holdUndriven, Span<byte> merged)
    {
        if (!TryMergeWholeInputs(inputs, mode, merged))
        {
            MergeSlotBySlot(inputs, mode, look, holdUndriven, merged);
        }
    }

    /// <summary>
    /// Handles the usual case quickly. That is when each input has one priority for all its slots, the inputs of the top priority cover
    /// every slot, and HTP can decide between them.
    /// </summary>
    private static bool TryMergeWholeInputs(ReadOnlySpan<MergeInput> inputs, MergeMode mode, Span<byte> merged)
    {
        var topPriority = MergeInput.NotDriven;
        var slotsOfAll = 0;
        foreach (var input in inputs)
        {
            if (input.HasPriorities || input.StandsBy)
            {
                return false;
            }

            topPriority = Math.Max(topPriority, input.Priority);
            slotsOfAll = Math.Max(slotsOfAll, input.End);
        }

        var topInputs = 0;
        var slotsOfTopInputs = 0;
        foreach (var input in inputs)
        {
            if (input.Priority == topPriority)
            {
                topInputs++;
                slotsOfTopInputs = Math.Max(slotsOfTopInputs, input.End);
            }
        }

        if (slotsOfTopInputs < slotsOfAll || (mode == MergeMode.Ltp && topInputs > 1))
        {
            return false;
        }

        merged[..Universe.Slots].Clear();
        foreach (var input in inputs)
        {
            input.Wins = input.Priority == topPriority && input.End > 0;
            if (input.Wins)
            {
                Htp.Merge(input.Levels.AsSpan(0, input.End), merged);
            }
        }

        return true;
    }

    private static void MergeSlotBySlot(
        ReadOnlySpan<MergeInput> inputs,
        MergeMode mode,
        ReadOnlySpan<byte> look,
        bool holdUndriven,
        Span<byte> merged
    )
    {
        var slots = 0;
        var lowestPriority = 0;
        foreach (var input in inputs)
        {
            slots = Math.Max(slots, input.End);

            // Per-address priorities begin at 1, because their 0 means "not driven". Beside them, a packet priority of 0 counts as 1.
            if (input.HasPriorities)
            {
                lowestPriority = 1;
            }
        }

        var winnerBits = 0;
        for (var slot = 0; slot < slots; slot++)
        {
            var result = MergeSlot(inputs, slot, mode, lowestPriority);
            var isInUse = slot < look.Length;
            var isHeld = result.IsBlockedByStandby || (result.WinnerBits == 0 && holdUndriven);
            merged[slot] = isInUse && isHeld ? look[slot] : result.Level;
            if (isInUse && !isHeld)
            {
                winnerBits |= result.WinnerBits;
            }
        }

        merged[slots..Universe.Slots].Clear();
        for (var index = 0; index < inputs.Length; index++)
        {
            inputs[index].Wins = (winnerBits & (1 << index)) != 0;
        }
    }

    // This runs for each of 512 slots, where a call would cost as much as the work.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static SlotResult MergeSlot(ReadOnlySpan<MergeInput> inputs, int slot, MergeMode mode, int lowestPriority)
    {
        var topPriority = MergeInput.NotDriven;
        var topStandbyPriority = MergeInput.NotDriven;
        var winnerBits = 0;
        var latestChange = 0L;
        byte level = 0;
        for (var index = 0; index < inputs.Length; index++)
        {
            var input = inputs[index];
            var priority = input.PriorityOf(slot);
            if (priority == MergeInput.NotDriven)
            {
                continue;
            }

            priority = Math.Max(priority, lowestPriority);
            if (input.StandsBy)
            {
                topStandbyPriority = Math.Max(topStandbyPriority, priority);
                continue;
            }

            // In HTP all changes count as equally old, so the higher level decides.
            var change = mode == MergeMode.Ltp ? input.ChangeStampOf(slot) : 0;
            if (priority > topPriority)
            {
                topPriority = priority;
                winnerBits = 1 << index;
                latestChange = change;
                level = input.Levels[slot];
            }
            else if (priority == topPriority)
            {
                winnerBits |= 1 << index;
                if (change > latestChange || (change == latestChange && input.Levels[slot] > level))
                {
                    latestChange = change;
                    level = input.Levels[slot];
                }
            }
        }

        return new SlotResult(level, winnerBits, IsBlockedByStandby: topStandbyPriority > topPriority);
    }

    /// <param name="WinnerBits">One bit for each input, which is set if the input has the slot's top priority.</param>
    /// <param name="IsBlockedByStandby">Whether an input that stands by has a higher priority still.</param>
    private readonly record struct SlotResult(byte Level, int WinnerBits, bool IsBlockedByStandby);
}
