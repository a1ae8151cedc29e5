using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Framing;

/// <summary>
/// Recognises the first packet of a frame by the habits of its source.
/// <para>
/// Counting parts is not enough for that. Suppose that a source sends 1 2 3 4, and the box starts listening at 3. Then 3 4 1 2 looks like
/// a complete frame, and so does every later 3 4 1 2, although each mixes two pictures. One lost packet can have the same effect.
/// </para>
/// <para>
/// Two habits give a frame's start away, and either is enough: <see cref="IsUsualFirstPart"/> and <see cref="IsStepDownOfRisingSource"/>.
/// </para>
/// </summary>
internal sealed class FrameStartDetector
{
    /// <summary>A stall or a lost packet can make one cycle misleading, but it does not mislead this many cycles running.</summary>
    private const int CyclesToTrustAHabit = 3;

    /// <summary>Two universes in random order rise a few times running by chance, but hardly ever a dozen times.</summary>
    private const int CyclesToTrustRisingAgain = 12;

    private readonly FirstPartClues _clues = new();
    private PartArrival? _previous;

    // These fields learn the first habit: the part that the source's frames begin with, and the pause before it.
    private long? _usualFirstPart;
    private long? _suggestedFirstPart;
    private int _cyclesThatAgree;
    private bool _hasFinishedACycle;
    private TimeSpan _lastCyclesLongestPause;
    private TimeSpan _usualPause;

    // These fields learn the second habit: that the source sends each burst of packets in rising order.
    private bool _hasRisenInThisCycle;
    private int _risingCyclesStillNeeded = CyclesToTrustAHabit;

    /// <summary>Whether the packet that was last given to <see cref="Learn"/> begins a frame.</summary>
    public bool IsFrameStart { get; private set; }

    public void Learn(in PartArrival arrival)
    {
        // A source's very first packet has no pause and no step to learn from.
        if (_previous is { } previous)
        {
            _clues.Add(arrival, hasNewSequenceNumber: arrival.Sequence != previous.Sequence);
            LearnDirection(previous, arrival);
            if (arrival.BeginsCycle)
            {
                LearnFirstPartFromFinishedCycle();
                CountRisingCycle();
            }

            IsFrameStart = IsUsualFirstPart(arrival) || IsStepDownOfRisingSource(previous, arrival);
        }

        _previous = arrival;
    }

    public void Reset()
    {
        _clues.Clear();
        _previous = null;
        _usualFirstPart = null;
        _suggestedFirstPart = null;
        _cyclesThatAgree = 0;
        _hasFinishedACycle = false;
        _lastCyclesLongestPause = TimeSpan.Zero;
        _usualPause = TimeSpan.Zero;
        _hasRisenInThisCycle = false;
        _risingCyclesStillNeeded = CyclesToTrustAHabit;
        IsFrameStart = false;
    }

    /// <summary>
    /// Most sources begin every frame with the same part. That part counts only after at least half its usual pause, because a source
    /// may shuffle a frame: in a burst of 2 1 3, universe 1 does not begin anything.
    /// </summary>
    private bool IsUsualFirstPart(in PartArrival arrival) => arrival.Position == _usualFirstPart && arrival.Pause * 2 >= _usualPause;

    /// <summary>
    /// A source that sends only what has changed has no usual first part: one frame is 3, and the next is 2 3. But if its bursts always
    /// rise, then the step down from 3 to 2 can only be the start of a frame.
    /// </summary>
    private bool IsStepDownOfRisingSource(in PartArrival previous, in PartArrival arrival) =>
        _risingCyclesStillNeeded == 0 && arrival.Position < previous.Position;

    private void LearnFirstPartFromFinishedCycle()
    {
        var isFirstCycle = !_hasFinishedACycle;
        _hasFinishedACycle = true;

        var suggested = _clues.SuggestFirstPart();
        if (suggested == _suggestedFirstPart)
        {
            _cyclesThatAgree = Math.Min(_cyclesThatAgree + 1, CyclesToTrustAHabit);
        }
        else
        {
            _suggestedFirstPart = suggested;
            _cyclesThatAgree = 1;
        }

        // The first cycle's suggestion is better than none. It stands until enough cycles running agree on another.
        if (isFirstCycle || _cyclesThatAgree == CyclesToTrustAHabit)
        {
            _usualFirstPart = suggested;
        }

        // One cycle's longest pause may be a stall, so the shorter of two cycles' is the usual one.
        _usualPause = isFirstCycle ? _clues.LongestPause : Times.Earlier(_clues.LongestPause, _lastCyclesLongestPause);
        _lastCyclesLongestPause = _clues.LongestPause;
        _clues.Clear();
    }

    private void LearnDirection(in PartArrival previous, in PartArrival arrival)
    {
        var isSameBurst = arrival.Pause <= FrameWaits.Short;
        if (isSameBurst && arrival.Position > previous.Position)
        {
            _hasRisenInThisCycle = true;
        }

        if (isSameBurst && arrival.Position < previous.Position)
        {
            _risingCyclesStillNeeded = CyclesToTrustRisingAgain;
        }
    }

    private void CountRisingCycle()
    {
        if (_hasRisenInThisCycle && _risingCyclesStillNeeded > 0)
        {
            _risingCyclesStillNeeded--;
        }

        _hasRisenInThisCycle = false;
    }
}
