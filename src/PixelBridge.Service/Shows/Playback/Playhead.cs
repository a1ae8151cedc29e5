namespace PixelBridge.Service.Shows.Playback;

/// <summary>
/// The time in a run of shows. It is always worked out from the clock and never from a count of frames, so a late frame delays no
/// other. The receiving thread moves it; other threads may read it, and one may set <see cref="MasterOrigin"/>.
/// </summary>
internal sealed class Playhead
{
    /// <summary>An error shrinks to about a third in this time, so one packet that Wi-Fi has held moves the show very little.</summary>
    private static readonly TimeSpan SlewTime = TimeSpan.FromSeconds(1);

    /// <summary>The most that the speed is changed by.</summary>
    private const double FastestSlew = 0.25;

    private readonly bool _follows;
    private TimeSpan _movedAt;
    private bool _isRunning;

    /// <param name="masterOrigin">Null for a show that keeps its own time.</param>
    public Playhead(TimeSpan position, TimeSpan? masterOrigin = null)
    {
        (Position, _follows) = (position, masterOrigin is not null);
        Origin = MasterOrigin = masterOrigin ?? default;
    }

    public TimeSpan Position { get; private set; }

    /// <summary>The clock's time at position 0.</summary>
    public TimeSpan Origin { get; private set; }

    /// <summary>The clock's time at the master's position 0, which <see cref="Origin"/> creeps towards.</summary>
    public TimeSpan MasterOrigin { get; set; }

    /// <summary>The first frame is ready. The time that it took is not lost from the show, unless a master is keeping the time.</summary>
    public void Start(TimeSpan position, TimeSpan now)
    {
        Origin = _follows ? Origin : now - position;
        (Position, _movedAt) = (now - Origin, now);
    }

    /// <param name="run">Whether it runs from now on.</param>
    public void Move(TimeSpan now, bool run)
    {
        var passed = now > _movedAt ? now - _movedAt : TimeSpan.Zero;
        if (_follows)
        {
            var speed = Math.Clamp((MasterOrigin - Origin) / SlewTime, -FastestSlew, FastestSlew);
            Origin += (passed < SlewTime ? passed : SlewTime) * speed;
        }
        else if (!_isRunning)
        {
            Origin += passed;
        }

        (_movedAt, _isRunning) = (_movedAt + passed, run);
        Position = _movedAt - Origin;
    }

    public TimeSpan Reaches(TimeSpan position) => _isRunning ? Origin + position : TimeSpan.MaxValue;
}
