using PixelBridge.Output.Colors;
using PixelBridge.Output.Planning;

namespace PixelBridge.Output.Rendering;

/// <summary>
/// Turns the picture that one string has been given into colour bytes, and knows when they must be made again. It does not choose the
/// picture. The receiving thread calls <see cref="Stage"/>. The device calls the other methods, with its link's lock held.
/// </summary>
internal sealed class OutputEngine
{
    private static readonly TimeSpan FastestRefresh = TimeSpan.FromSeconds(1.0 / Dither.FastestRefreshHz);

    /// <summary>A longer wait between frames is a pause in the show, and not a frame rate to blend over.</summary>
    private static readonly TimeSpan LongestBlend = TimeSpan.FromMilliseconds(100);

    private readonly FrameRenderer _renderer;

    /// <summary>A copy of the shown picture's channels, which the device's thread may read at any time.</summary>
    private readonly byte[] _channels;

    private Picture _staged = Picture.Black;
    private TimeSpan _stagedReadyAt;
    private Picture _shown = Picture.Black;
    private TimeSpan _frameShownAt;
    private TimeSpan _blendTime;

    /// <summary>When the frame that is waiting for the wire was ready. It is null when no frame is waiting.</summary>
    private TimeSpan? _waitingSince;

    private bool _hasNewPicture = true;
    private TimeSpan _changesAt = TimeSpan.MaxValue;
    private byte _dimmerRendered = byte.MaxValue;

    /// <summary>The levels have not changed since they were last worked out, so a refresh need only repeat the rounding.</summary>
    private bool _onlyDitherMoves;

    public OutputEngine(OutputPlan plan, OutputCounters counters)
    {
        Plan = plan;
        Counters = counters;
        _renderer = new FrameRenderer(plan);
        _channels = new byte[plan.Map.Channels];
        Sent = plan.Settings.Supply is null ? Pixels : new byte[Pixels.Length];
    }

    public OutputPlan Plan { get; }

    public OutputCounters Counters { get; }

    /// <summary>The newest colour bytes. They are always in the same array.</summary>
    public byte[] Pixels => _renderer.Pixels;

    /// <summary>The colour bytes after the limit of a shared supply. The page's live view copies them without the lock.</summary>
    public byte[] Sent { get; }

    /// <summary>How many times <see cref="Pixels"/> has been written.</summary>
    public long RenderCount { get; private set; }

    /// <summary>Whether the colour bytes depend on the moment at which they are sent, as with dithering or interpolation.</summary>
    public bool IsAnimated => _renderer.IsAnimated;

    /// <summary>
    /// The console's level for the dimmer, or null until it is heard. It takes effect at the next <see cref="ShowStaged"/>.
    /// </summary>
    public byte? Fader { get; set; }

    /// <summary>The level that scales the picture. It is the console's fader, or a recording's while that is lower.</summary>
    public byte Dimmer { get; private set; } = byte.MaxValue;

    /// <summary>Whether <see cref="Pixels"/> has yet to show a move of the dimmer. The device decides how soon it does.</summary>
    public bool DimmerMoved => Dimmer != _dimmerRendered;

    /// <summary>When <see cref="Refresh"/> next has something to do.</summary>
    public TimeSpan DueAt => _hasNewPicture ? TimeSpan.Zero : _changesAt;

    /// <summary>Sets the picture that the next <see cref="ShowStaged"/> will show. It may be the same as the last one.</summary>
    /// <param name="readyAt">When a new frame in it was complete. The output's delay is measured from then.</param>
    public void Stage(in Picture picture, TimeSpan readyAt)
    {
        _staged = picture;
        _stagedReadyAt = readyAt;
    }

    /// <summary>Makes the staged picture the one that is shown.</summary>
    /// <returns>Whether that changes what is seen.</returns>
    public bool ShowStaged(TimeSpan now)
    {
        // With the product of the two, a recording that is played with the fader where it was recorded would be dimmed twice.
        Dimmer = Math.Min(Fader ?? byte.MaxValue, _staged.RecordedFader ?? byte.MaxValue);

        var isChanged = !ReferenceEquals(_staged.Painter, _shown.Painter);
        if (!_staged.HasSameFrameAs(_shown))
        {
            CopyStagedFrame(now);
            if (_staged.Painter is null)
            {
                NoteFrameIsWaiting();
                isChanged = true;
            }
        }

        _shown = _staged;
        if (isChanged)
        {
            _hasNewPicture = true;
        }

        return isChanged;
    }

    /// <summary>Brings <see cref="Pixels"/> up to date.</summary>
    /// <param name="showDimmerMove">Whether a move of the dimmer is reason enough to make them again.</param>
    public void Refresh(TimeSpan now, bool showDimmerMove = false)
    {
        if (now >= DueAt || (showDimmerMove && DimmerMoved))
        {
            Render(now);
        }
    }

    /// <summary>The device has taken the pixels for the wire.</summary>
    public void NoteTaken(TimeSpan now)
    {
        if (_waitingSince is { } since)
        {
            Counters.NoteDelay(now - since);
        }

        _waitingSince = null;
    }

    private void CopyStagedFrame(TimeSpan now)
    {
        if (Plan.Settings.Interpolate)
        {
            BeginBlend(now);
        }

        _staged.Channels.AsSpan().CopyTo(_channels);
        _channels.AsSpan(_staged.Channels.Length).Clear();
        _frameShownAt = now;
        Counters.FramesIn++;
    }

    private void BeginBlend(TimeSpan now)
    {
        // A frame that replaces a painted picture, such as the loss colour, blends from what is on the pixels.
        var replacesPainter = _shown.Painter is not null && _staged.Painter is null;
        _renderer.BeginBlend(replacesPainter ? [] : _channels);

        var sinceLastFrame = now - _frameShownAt;
        if (sinceLastFrame <= LongestBlend)
        {
            _blendTime = sinceLastFrame;
        }
    }

    private void NoteFrameIsWaiting()
    {
        if (_waitingSince is not null)
        {
            Counters.FramesSkipped++;
        }

        _waitingSince = _stagedReadyAt;
    }

    private void Render(TimeSpan now)
    {
        var painter = _shown.Painter;
        var isDimmed = painter?.IsDimmed ?? true;
        _renderer.Dimmer = isDimmed ? Dimmer / (double)byte.MaxValue : 1;

        if (painter is not null)
        {
            _changesAt = painter.Paint(_renderer, _channels, now);
            _onlyDitherMoves = false;
        }
        else if (_onlyDitherMoves && !_hasNewPicture && !DimmerMoved)
        {
            _renderer.Round();
            _changesAt = TimeSpan.MaxValue;
        }
        else
        {
            RenderFrame(now);
        }

        if (_renderer.IsDithering && now + FastestRefresh < _changesAt)
        {
            _changesAt = now + FastestRefresh;
        }

        RenderCount++;
        _hasNewPicture = false;
        _dimmerRendered = Dimmer;
    }

    private void RenderFrame(TimeSpan now)
    {
        var sinceShown = now - _frameShownAt;
        var blend = sinceShown < _blendTime ? Math.Max(0, sinceShown / _blendTime) : 1;
        var isBlending = blend < 1;
        _renderer.RenderChannels(_channels, blend);
        _changesAt = isBlending ? now + FastestRefresh : TimeSpan.MaxValue;
        _onlyDitherMoves = !isBlending && _renderer.IsDithering;
    }
}
