using PixelBridge.Output.Driving;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>
/// Plays one playlist at a time. It takes each frame from the playlist's decoder when the playhead reaches it. Any thread may call
/// <see cref="Play(Playlist)"/> and <see cref="Stop"/>. Everything else is for the receiving thread, which takes no lock here.
/// </summary>
/// <param name="wake">Has the receiving thread call <see cref="Advance"/> soon.</param>
internal sealed class ShowPlayer(PlayerRole role, ShowLog log, IDecoderRunner decoders, MonotonicClock clock, Action wake)
{
    private readonly Lock _requestLock = new();

    /// <summary>The newest request. It is null until the first.</summary>
    private volatile Request? _requested;

    /// <summary>The request that has last taken effect. After a new one, the old picture stays until the new one's is ready.</summary>
    private Request? _current;

    private byte[] _levels = [];
    private int _frameNumber;
    private long _framesDropped;
    private bool _isWaiting;
    private PlayOutcome? _outcome;

    /// <summary>The playhead's position for the next frame in the queue. It is null when the queue is empty.</summary>
    private TimeSpan? _nextFrameAt;

    public PlayerRole Role => role;

    public ShowLog Log => log;

    /// <summary>When it is false, <see cref="Show"/> and <see cref="Levels"/> still hold the last picture.</summary>
    public bool IsPlaying { get; private set; }

    /// <summary>When it last stopped playing. It is null while it plays, and before its first show.</summary>
    public TimeSpan? EndedAt { get; private set; }

    /// <summary>The show that the picture is from. It is null when the picture is black.</summary>
    public Show? Show { get; private set; }

    /// <summary>The present frame of <see cref="Show"/>.</summary>
    public ReadOnlySpan<byte> Levels => _levels;

    /// <summary>It rises with each frame that the player takes.</summary>
    public long FramesShown { get; private set; }

    /// <summary>With an empty queue there is no deadline, because the decoder wakes the player when it adds a frame.</summary>
    public TimeSpan NextDeadline => _nextFrameAt is { } position ? _current!.Decoder!.Playhead.Reaches(position) : TimeSpan.MaxValue;

    /// <returns>
    /// A task that ends when the first frame is shown, when the playlist has failed, or when another request replaces it.
    /// </returns>
    public Task Play(Playlist playlist) => Play(playlist, new Playhead(playlist.StartAt));

    /// <param name="playhead">The caller may go on steering it, as the MultiSync follower does.</param>
    public Task Play(Playlist playlist, Playhead playhead)
    {
        var decoder = new ShowDecoder(playlist, playhead, log, clock, wake);
        var wakeDecoder = decoders.Start(decoder);
        return Replace(new Request(decoder, wakeDecoder, Blanks: false));
    }

    /// <param name="blank">Whether the picture that is left is black, and not the last frame.</param>
    /// <returns>A task that ends when the player has stopped. It does not wait for the disk.</returns>
    public Task Stop(bool blank = false) => Replace(new Request(Decoder: null, WakeDecoder: null, blank));

    /// <summary>Carries out a new request, and takes the frames that are due.</summary>
    /// <returns>Whether the picture has changed, or the player has started or stopped.</returns>
    public bool Advance(TimeSpan now)
    {
        switch (_requested)
        {
            case { Decoder: { } decoder } request:
                return TakeDueFrames(request, decoder, now);
            case { } stop when !ReferenceEquals(stop, _current):
                _nextFrameAt = null;
                End(stop, now);
                return true;
            default:
                return false;
        }
    }

    /// <summary>A waiting player stays where it is, with its picture ready.</summary>
    public void SetWaiting(bool isWaiting, TimeSpan now)
    {
        _isWaiting = isWaiting;
        MovePlayhead(now);
    }

    public PlayerSnapshot Snapshot()
    {
        var request = _requested;
        var decoder = request?.Decoder;
        var pending = ReferenceEquals(request, _current) ? null : decoder?.Playlist;
        var playing = IsPlaying ? new PlayingShow(Show!, Show!.Header.TimeOf(_frameNumber), _current!.Decoder!.Playlist) : null;
        return new PlayerSnapshot(role, playing, pending)
        {
            Outcome = pending is null ? _outcome : null,
            FramesDropped = _framesDropped,
            Failures = log.FailuresOf(decoder?.Playlist.Names ?? []),

            // A file that is replaced within the time that the queue covers is never missed.
            HasNothingToPlay = decoder is { HasNothingToPlay: true, Frames.Count: 0 },
            DiskWait = decoder is null ? null : new DiskWaitSnapshot(decoder.Playlist.Folder, decoder.WaitingForDisk),
        };
    }

    private Task Replace(Request request)
    {
        Request? replaced;
        lock (_requestLock)
        {
            replaced = _requested;
            request.ReplacesPendingPlay = replaced is { Decoder: not null, TookEffect.Task.IsCompleted: false };
            _requested = request;
        }

        replaced?.Decoder?.Cancel();
        replaced?.WakeDecoder?.Invoke();
        replaced?.TookEffect.TrySetResult();
        wake();
        return request.TookEffect.Task;
    }

    private bool TakeDueFrames(Request request, ShowDecoder decoder, TimeSpan now)
    {
        MovePlayhead(now);
        _nextFrameAt = null;
        var hasChanged = false;
        while (decoder.Frames.Count > 0)
        {
            // The first frame of a playlist is taken at once, and the playhead starts from it. So is the first after an end mark.
            var frame = decoder.Frames.Next;
            var isUnderWay = IsPlaying && ReferenceEquals(request, _current);
            if (isUnderWay && frame.DueAt > decoder.Playhead.Position)
            {
                _nextFrameAt = frame.DueAt;
                break;
            }

            if (frame.Show is null)
            {
                decoder.Frames.Drop();
                End(request, now);
            }
            else if (isUnderWay)
            {
                _framesDropped += frame.Skipped;
                if (hasChanged)
                {
                    // The frame before was taken in this same call, so nobody has seen it.
                    _framesDropped++;
                }

                TakeFrame(decoder, frame);
            }
            else
            {
                TakeFrame(decoder, frame);
                Begin(request, frame, now);
            }

            hasChanged = true;
        }

        if (hasChanged && decoder.NeedsFilling)
        {
            request.WakeDecoder!();
        }

        return hasChanged;
    }

    private void TakeFrame(ShowDecoder decoder, DecodedFrame frame)
    {
        _levels = decoder.Frames.Take(_levels);
        _frameNumber = frame.Number;
        Show = frame.Show;
        FramesShown++;
    }

    private void Begin(Request request, DecodedFrame firstFrame, TimeSpan now)
    {
        _current = request;
        _outcome = null;
        IsPlaying = true;
        EndedAt = null;
        request.Decoder!.Playhead.Start(firstFrame.DueAt, now);
        MovePlayhead(now);
        request.TookEffect.TrySetResult();
    }

    private void End(Request request, TimeSpan now)
    {
        if (request.Decoder is { } decoder)
        {
            _outcome = decoder.HasFailed ? PlayOutcome.Failed : PlayOutcome.Ended;
        }
        else if (IsPlaying || request.ReplacesPendingPlay)
        {
            _outcome = PlayOutcome.Stopped;
        }

        if (IsPlaying || request.Blanks)
        {
            EndedAt = now;
        }

        if (request.Blanks)
        {
            Show = null;
        }

        _current = request;
        IsPlaying = false;
        request.TookEffect.TrySetResult();
    }

    private void MovePlayhead(TimeSpan now)
    {
        if (IsPlaying && _current!.Decoder is { } decoder)
        {
            decoder.Playhead.Move(now, run: !_isWaiting && !decoder.Playlist.IsPaused);
        }
    }

    /// <summary>A request to play a playlist. With no decoder, it is a request to stop.</summary>
    private sealed record Request(ShowDecoder? Decoder, Action? WakeDecoder, bool Blanks)
    {
        /// <summary>Whether the request before it was for a playlist that never got its first frame.</summary>
        public bool ReplacesPendingPlay { get; set; }

        public TaskCompletionSource TookEffect { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
