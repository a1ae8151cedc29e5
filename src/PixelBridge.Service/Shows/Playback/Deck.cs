using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>
/// Plays one cue at a time: takes each frame from its decoder when the playhead reaches it. Any thread may give it a cue.
/// The receiving thread does the rest, and takes no lock.
/// </summary>
internal sealed class Deck
{
    private readonly Action _wakeDecoder;
    private readonly Action _wake;
    private volatile Cue _cue = Cue.Stop();
    private byte[] _levels = [];
    private TimeSpan _at;
    private TimeSpan _nextAt = TimeSpan.MaxValue;
    private bool _runs = true;

    /// <param name="wake">Has <see cref="Advance"/> called soon.</param>
    /// <param name="wakeDecoder">Has <see cref="Decoder.Work"/> called soon, on another thread.</param>
    public Deck(ShowLog log, Action wake, Action wakeDecoder)
    {
        (Log, _wake, _wakeDecoder, Current) = (log, wake, wakeDecoder, _cue);
        Decoder = new Decoder(() => _cue, log, wake);
    }

    public ShowLog Log { get; }

    public Decoder Decoder { get; }

    /// <summary>The newest cue.</summary>
    public Cue Cue => _cue;

    /// <summary>The cue that the picture is from. After a new one is given, the old picture stays until the new one's is ready.</summary>
    public Cue Current { get; private set; }

    /// <summary>The show that the picture is from; null for black.</summary>
    public Show? Show { get; private set; }

    /// <summary>Rises each time that the picture changes.</summary>
    public long Pictures { get; private set; }

    public int Frame { get; private set; }

    public ReadOnlySpan<byte> Levels => _levels;

    /// <summary>When false, the last picture is still there.</summary>
    public bool IsPlaying { get; private set; }

    public TimeSpan? EndedAt { get; private set; }

    /// <summary>Frames whose time had passed before they could be shown.</summary>
    public long FramesDropped { get; private set; }

    /// <summary>The time of the picture in its show.</summary>
    public TimeSpan Position => Show?.Header.TimeOf(Frame) ?? default;

    /// <summary>With no frame waiting there is none, since the decoder calls when it has one.</summary>
    public TimeSpan NextDeadline => _nextAt == TimeSpan.MaxValue ? _nextAt : Current.Head.Reaches(_nextAt);

    public void Play(Cue cue)
    {
        _cue = cue;
        _wakeDecoder();
        _wake();
    }

    public void Advance(TimeSpan now)
    {
        if (_cue is { Names.Count: 0 } stop && stop != Current)
        {
            // A stop does not wait for the decoder, which a dying disk may hold for ever.
            End(stop, now);
        }

        Run(_runs, now);
        var (frames, took, dueAt) = (Decoder.Frames, false, TimeSpan.MaxValue);
        for (; frames.Count > 0; took = true)
        {
            var next = frames.Next;
            var followsOn = next.Cue == Current && IsPlaying;
            if (next.Cue != _cue)
            {
                frames.Drop();
            }
            else if (followsOn && next.At > Current.Head.Position)
            {
                dueAt = next.At;
                break;
            }
            else if (next.Show is null)
            {
                frames.Drop();
                End(next.Cue, now);
            }
            else
            {
                // The decoder leaves out frames that are late already, and one that was taken in this same call is never seen.
                FramesDropped += followsOn ? (long)((next.At - _at) / Show!.Header.Step) - (took ? 0 : 1) : 0;
                Take(next, followsOn, now);
            }
        }

        _nextAt = dueAt;
        if (took && Decoder.IsLow)
        {
            _wakeDecoder();
        }
    }

    /// <param name="runs">False holds it where it is, with its picture ready.</param>
    public void Run(bool runs, TimeSpan now)
    {
        _runs = runs;
        if (IsPlaying)
        {
            Current.Head.Move(now, runs && !Current.Paused);
        }
    }

    private void Take(FrameStamp next, bool followsOn, TimeSpan now)
    {
        if (!followsOn)
        {
            next.Cue.Head.Start(next.At, now);
        }

        _levels = Decoder.Frames.Take(_levels);
        (Show, Frame, _at, IsPlaying, EndedAt, Current) = (next.Show, next.Frame, next.At, true, null, next.Cue);
        Pictures++;
        Run(_runs, now);
    }

    private void End(Cue cue, TimeSpan now)
    {
        var blanks = cue.Blanks && cue != Current;
        (Show, Pictures) = blanks ? (null, Pictures + 1) : (Show, Pictures);
        (EndedAt, IsPlaying, Current) = (IsPlaying || blanks ? now : EndedAt, false, cue);
    }
}
