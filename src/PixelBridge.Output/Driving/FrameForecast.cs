namespace PixelBridge.Output.Driving;

/// <summary>
/// Guesses when a device's next frame will come. A move of the dimmer waits for that frame, because a transfer of its own would keep
/// the wire busy just when the frame needs it.
/// </summary>
internal sealed class FrameForecast
{
    /// <summary>Frames that are further apart than this are a still look that is being repeated, so no move waits for them.</summary>
    private static readonly TimeSpan LongestInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>With no wait at all, a cue that raises the fader and changes the look would flash the old look first.</summary>
    private static readonly TimeSpan ShortestWait = TimeSpan.FromMilliseconds(10);

    private TimeSpan? _lastFrameAt;
    private TimeSpan _nextFrameOverdueAt;

    public void NoteFrame(TimeSpan now)
    {
        _nextFrameOverdueAt = now;
        if (now - _lastFrameAt is { } interval && interval <= LongestInterval)
        {
            _nextFrameOverdueAt = now + (2 * interval);
        }

        _lastFrameAt = now;
    }

    /// <summary>The time at which a move that is made now goes out by itself, if no frame has come.</summary>
    public TimeSpan StopWaitingAt(TimeSpan now)
    {
        var earliest = now + ShortestWait;
        return _nextFrameOverdueAt > earliest ? _nextFrameOverdueAt : earliest;
    }
}
