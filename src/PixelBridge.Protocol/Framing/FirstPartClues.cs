namespace PixelBridge.Protocol.Framing;

/// <summary>Gathers what one cycle of packets suggests about the part that a source's frames begin with.</summary>
internal sealed class FirstPartClues
{
    /// <summary>The longest pause stands out only if it is this many times as long as any other.</summary>
    private const double StandOutRatio = 1.5;

    /// <summary>Packets that are read together get about the same time, so a gap this short is not a pause.</summary>
    private static readonly TimeSpan TimingNoise = TimeSpan.FromMicroseconds(500);

    private long _partAfterLongestPause;
    private TimeSpan _secondLongestPause;
    private long _partWithNewSequenceNumber;
    private int _newSequenceNumbers;
    private long _lowestPart = long.MaxValue;
    private bool _isShuffled;

    public TimeSpan LongestPause { get; private set; }

    public void Add(in PartArrival arrival, bool hasNewSequenceNumber)
    {
        if (arrival.Pause > LongestPause)
        {
            _secondLongestPause = LongestPause;
            LongestPause = arrival.Pause;
            _partAfterLongestPause = arrival.Position;
        }
        else if (arrival.Pause > _secondLongestPause)
        {
            _secondLongestPause = arrival.Pause;
        }

        if (hasNewSequenceNumber)
        {
            _partWithNewSequenceNumber = arrival.Position;
            _newSequenceNumbers++;
        }

        if (arrival.IsOutOfOrder)
        {
            _isShuffled = true;
        }

        _lowestPart = Math.Min(_lowestPart, arrival.Position);
    }

    /// <summary>Goes by the best clue that the cycle has given.</summary>
    /// <returns>The part's position, or null if the source shuffles its parts and so has no usual first one.</returns>
    public long? SuggestFirstPart()
    {
        if (_isShuffled)
        {
            return null;
        }

        // Most sources send a frame in a burst, and then pause.
        if (LongestPause > TimingNoise && LongestPause >= _secondLongestPause * StandOutRatio)
        {
            return _partAfterLongestPause;
        }

        // A source that spreads its packets evenly may give all the packets of a frame the same sequence number.
        if (_newSequenceNumbers == 1)
        {
            return _partWithNewSequenceNumber;
        }

        return _lowestPart;
    }

    public void Clear()
    {
        LongestPause = TimeSpan.Zero;
        _secondLongestPause = TimeSpan.Zero;
        _newSequenceNumbers = 0;
        _lowestPart = long.MaxValue;
        _isShuffled = false;
    }
}
