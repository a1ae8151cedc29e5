using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>Drops late and repeated packets (E1.31 6.7.2), but never lets a stuck or restarted counter freeze the output.</summary>
internal struct SequenceTracker
{
    /// <summary>Packets that a network has swapped or doubled arrive at most this far apart.</summary>
    public static readonly TimeSpan ReorderingTime = TimeSpan.FromMilliseconds(5);

    /// <summary>A packet that is this many numbers behind, or more, comes from a counter that has restarted.</summary>
    private const int RestartDistance = 20;
    private const int RepeatsWhenStuck = 4;

    /// <summary>When no packet has been taken for this long, the next is taken whatever its number.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(1);

    private byte? _lastNumber;
    private int _repeats;
    private bool _countsByOne;

    public TimeSpan LastTakenAt { readonly get; private set; }

    public long Late { readonly get; private set; }

    /// <summary>
    /// How many numbers were skipped. Gaps count only while the source counts by one, because a source that shares one counter among
    /// its universes skips numbers all the time.
    /// </summary>
    public long Lost { readonly get; private set; }

    /// <summary>Whether several packets running have been taken under the same number.</summary>
    public readonly bool IsStuck => _repeats >= RepeatsWhenStuck;

    public readonly bool IsRepeat(byte? sequence) => sequence is not null && sequence == _lastNumber;

    /// <param name="sequence">The packet's number, or null if the source does not number its packets.</param>
    /// <param name="hasNewContent">Whether the packet differs from the last. With the same number, that shows a stuck counter.</param>
    /// <param name="byAnotherPath">Whether the packet came by another interface, or from another address, than the last.</param>
    /// <returns>Whether the packet is to be used.</returns>
    public bool Accept(Transport transport, byte? sequence, TimeSpan now, bool hasNewContent = false, bool byAnotherPath = false)
    {
        // The step is how far the number is ahead of the last, allowing for the wrap. It is null if either packet has no number.
        int? step = (sbyte?)(sequence - _lastNumber);
        var silence = now - LastTakenAt;
        var isLate = byAnotherPath ? IsLateByAnotherPath(step, silence) : IsLate(transport, step, silence, hasNewContent);
        if (isLate)
        {
            Late++;
            return false;
        }

        CountLostPackets(sequence, step, silence);
        _repeats = step == 0 ? Math.Min(_repeats + 1, RepeatsWhenStuck) : 0;
        _lastNumber = sequence;
        LastTakenAt = now;
        return true;
    }

    private static bool IsLate(Transport transport, int? step, TimeSpan silence, bool hasNewContent)
    {
        // Art-Net's numbers alone cannot be trusted: WLED counts 14, 16, 2, 4, and others share one counter among all their universes.
        // So an Art-Net packet is late only if it comes hard on the heels of the packet that overtook it.
        var longestDelay = transport == Transport.ArtNet ? ReorderingTime : LongestSilence;
        var isBehind = step is < 0 and > -RestartDistance;
        var isDuplicate = step == 0 && !hasNewContent;
        return silence < longestDelay && (isBehind || isDuplicate);
    }

    /// <summary>
    /// A copy by another path may lag by any amount, as Wi-Fi does beside a cable. So it counts only if its number is ahead, or if the
    /// first path has fallen silent. A packet with no number is never ahead.
    /// </summary>
    private static bool IsLateByAnotherPath(int? step, TimeSpan silence)
    {
        var isAhead = step > 0;
        return silence < LongestSilence && !isAhead;
    }

    private void CountLostPackets(byte? sequence, int? step, TimeSpan silence)
    {
        if (step is not { } numbersAhead || silence >= LongestSilence)
        {
            _countsByOne = false;
            return;
        }

        // Art-Net, and QLC+'s sACN, count from 255 to 1. So the 0 that a wrap passes over is not a lost packet.
        var skipped = numbersAhead - 1;
        var hasPassedZero = numbersAhead > 0 && sequence != 0 && sequence < _lastNumber;
        if (hasPassedZero)
        {
            skipped--;
        }

        if (_countsByOne && skipped > 0)
        {
            Lost += skipped;
        }

        _countsByOne = skipped == 0;
    }
}
