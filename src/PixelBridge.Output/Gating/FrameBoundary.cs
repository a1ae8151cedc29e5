namespace PixelBridge.Output.Gating;

/// <summary>
/// Learns which universe opens a sender's frames. Without it, losing that one packet from a fast sender would pair the rest
/// of each frame with the start of the next, for good: every set would look complete.
/// </summary>
internal struct FrameBoundary
{
    /// <summary>This many frames in a row teach an opener, and this many that it cuts short unteach it.</summary>
    private const int Convincing = 3;

    /// <summary>A lost packet or a hiccup makes two changes of opener. More than two of those in 64 frames is a shuffle.</summary>
    private const ulong MostChanges = 4;

    /// <summary>Packets that were read together have the same time, so a smaller difference between gaps means nothing.</summary>
    private static readonly TimeSpan Noise = TimeSpan.FromMicroseconds(200);

    private TimeSpan _lastAt;
    private (int? Input, TimeSpan Gap) _opener;
    private (int? Input, TimeSpan Gap) _candidate;
    private (int? Input, TimeSpan Gap) _inThisFrame;

    /// <summary>A bit for each recent whole frame that opened with another universe than the one before.</summary>
    private ulong _changes;
    private int _streak;
    private int _cuts;

    /// <summary>
    /// Whether this packet ends the unfinished frame: it is the usual opener, after at least half its usual pause.
    /// A sender that only changed its order makes no such pause, and one that shuffles has no usual opener.
    /// </summary>
    public bool Cuts(int input, TimeSpan now)
    {
        var gap = now - _lastAt;
        var cuts = input == _opener.Input && gap * 2 >= _opener.Gap && !IsOurOwn(gap) && ulong.PopCount(_changes) <= MostChanges;
        if (cuts && ++_cuts == Convincing)
        {
            (_opener, _cuts) = (default, 0);
        }

        return cuts;
    }

    public void Note(int input, bool opensFrame, TimeSpan now)
    {
        // A pause inside the set that dwarfs the one before it shows that the set began in the middle of a frame.
        var gap = now - _lastAt;
        if (opensFrame || (gap > (_inThisFrame.Gap * 2) + Noise && !IsOurOwn(gap)))
        {
            _inThisFrame = (input, gap);
        }

        _lastAt = now;
    }

    /// <summary>A set of all universes is complete.</summary>
    public void Learn()
    {
        var same = _inThisFrame.Input == _candidate.Input;
        (_changes, _cuts) = ((_changes << 1) | (same || _candidate.Input is null ? 0UL : 1), 0);
        _candidate = same && _streak > 0 && _candidate.Gap < _inThisFrame.Gap ? _candidate : _inThisFrame;
        _streak = same ? _streak + 1 : 1;

        // A few hiccups in a row can look like another opener, so it takes more to replace one than to learn the first.
        if (_streak >= (_opener.Input is { } known && known != _candidate.Input ? 4 * Convincing : Convincing))
        {
            (_opener, _streak) = (_candidate, 0);
        }
    }

    // Had the sender paused this long, its frame would have ended, even by a late timer. It was the receiving thread that was held up.
    private static bool IsOurOwn(TimeSpan gapInFrame) => gapInFrame > FrameGate.Patience + TimeSpan.FromMilliseconds(2);
}
