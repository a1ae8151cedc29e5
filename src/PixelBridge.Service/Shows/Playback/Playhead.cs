using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>
/// The position in a run of shows. It is always worked out from the clock and never from a count of frames, so a late frame does not
/// delay the next. The receiving thread moves it. Other threads may read it, and the MultiSync thread sets <see cref="MasterOrigin"/>.
/// </summary>
internal sealed class Playhead
{
    /// <summary>To catch up with a master, or to wait for it, the speed changes by at most this share.</summary>
    private const double LargestSpeedChange = 0.25;

    /// <summary>A difference from the master shrinks to about a third in this time, so the correction is too gentle to see.</summary>
    private static readonly TimeSpan SlewTime = TimeSpan.FromSeconds(1);

    private readonly bool _followsMaster;
    private TimeSpan _movedAt;
    private bool _isRunning;

    /// <param name="masterOrigin">It is left out for a show that keeps its own time.</param>
    public Playhead(TimeSpan position, TimeSpan? masterOrigin = null)
    {
        Position = position;
        if (masterOrigin is { } origin)
        {
            _followsMaster = true;
            Origin = origin;
            MasterOrigin = origin;
        }
    }

    public TimeSpan Position { get; private set; }

    /// <summary>The clock's time at position 0.</summary>
    public TimeSpan Origin { get; private set; }

    /// <summary>The clock's time at the master's position 0. <see cref="Origin"/> creeps towards it.</summary>
    public TimeSpan MasterOrigin { get; set; }

    /// <summary>
    /// Call this when the first frame is ready. A show that keeps its own time starts at that frame, however long the disk took.
    /// A show that follows a master starts wherever the master is by now.
    /// </summary>
    public void Start(TimeSpan position, TimeSpan now)
    {
        if (!_followsMaster)
        {
            Origin = now - position;
        }

        Position = now - Origin;
        _movedAt = now;
    }

    /// <summary>Brings the position up to now. A time that is earlier than the last one moves nothing.</summary>
    /// <param name="run">Whether the playhead runs from now on. A show that follows a master keeps the master's time either way.</param>
    public void Move(TimeSpan now, bool run)
    {
        if (now > _movedAt)
        {
            MoveOrigin(elapsed: now - _movedAt);
            _movedAt = now;
        }

        _isRunning = run;
        Position = _movedAt - Origin;
    }

    /// <summary>The clock's time at which the playhead will be at this position. While it is held, that is never.</summary>
    public TimeSpan Reaches(TimeSpan position) => _isRunning ? Origin + position : TimeSpan.MaxValue;

    private void MoveOrigin(TimeSpan elapsed)
    {
        if (_followsMaster)
        {
            var speedChange = Math.Clamp((MasterOrigin - Origin) / SlewTime, -LargestSpeedChange, LargestSpeedChange);

            // Slewing for longer than SlewTime in one step would overshoot the master.
            Origin += Times.Earlier(elapsed, SlewTime) * speedChange;
        }
        else if (!_isRunning)
        {
            // Moving the origin along with the clock holds the position still.
            Origin += elapsed;
        }
    }
}
