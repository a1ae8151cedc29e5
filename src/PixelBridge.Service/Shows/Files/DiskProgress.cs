using PixelBridge.Output.Driving;

namespace PixelBridge.Service.Shows.Files;

/// <summary>
/// Tells a slow disk from one that hangs. Long work begins a new step whenever the disk has answered, and only a single step that
/// overruns its limit counts as stuck. For example, a list of 200 shows has one step for each show, and may take a minute in all.
/// </summary>
/// <param name="isAbandoned">Whether nobody is waiting for the work any longer.</param>
internal sealed class DiskProgress(ShowFolder folder, MonotonicClock clock, Func<bool> isAbandoned)
{
    /// <summary>This is short enough for a refusal to reach the commands, which wait for 5 s.</summary>
    public static readonly TimeSpan LongestStep = TimeSpan.FromSeconds(3);

    /// <summary>A working SD card may take several seconds over one write or sync.</summary>
    public static readonly TimeSpan LongestSlowStep = TimeSpan.FromSeconds(15);

    private readonly Lock _lock = new();
    private TimeSpan _stepBeganAt = clock.Now;
    private StepKind _stepKind = StepKind.BehindOtherWork;

    private enum StepKind
    {
        Quick,
        Slow,

        /// <summary>The work is waiting for a thread, or its quick step may be waiting for a slow step of other work.</summary>
        BehindOtherWork,
    }

    public ShowFolder Folder => folder;

    /// <summary>When the present step began, if it has overrun its limit. Otherwise it is null.</summary>
    public TimeSpan? StuckSince
    {
        get
        {
            lock (_lock)
            {
                var limit = _stepKind == StepKind.Quick ? LongestStep : LongestSlowStep;
                return TimeInStep >= limit ? _stepBeganAt : null;
            }
        }
    }

    /// <summary>How long the present step has taken so far.</summary>
    public TimeSpan TimeInStep
    {
        get
        {
            lock (_lock)
            {
                return clock.Now - _stepBeganAt;
            }
        }
    }

    public bool IsInSlowStep
    {
        get
        {
            lock (_lock)
            {
                return _stepKind == StepKind.Slow;
            }
        }
    }

    /// <summary>How long the present step has been held up by other work, or zero if it is not held up.</summary>
    public TimeSpan TimeBehindOtherWork
    {
        get
        {
            lock (_lock)
            {
                return _stepKind == StepKind.BehindOtherWork ? TimeInStep : TimeSpan.Zero;
            }
        }
    }

    /// <summary>Begins a step that a working disk does at once, such as opening a show.</summary>
    /// <exception cref="OperationCanceledException">Nobody is waiting for the work any longer, so it must stop here.</exception>
    public void BeginStep()
    {
        Restart(StepKind.Quick);
        ThrowIfAbandoned();
    }

    /// <summary>Begins a step that may take a working disk several seconds, such as a sync.</summary>
    /// <exception cref="OperationCanceledException">Nobody is waiting for the work any longer, so it must stop here.</exception>
    public void BeginSlowStep()
    {
        Restart(StepKind.Slow);
        ThrowIfAbandoned();
    }

    /// <summary>Begins a slow step that must be done even if nobody is waiting, such as the sync that follows a rename.</summary>
    public void BeginFinishingStep() => Restart(StepKind.Slow);

    /// <summary>Gives a quick step the limit of a slow one, unless it has already overrun.</summary>
    public void AllowForOtherWork()
    {
        lock (_lock)
        {
            if (_stepKind == StepKind.Quick && StuckSince is null)
            {
                _stepKind = StepKind.BehindOtherWork;
            }
        }
    }

    private void Restart(StepKind kind)
    {
        lock (_lock)
        {
            _stepBeganAt = clock.Now;
            _stepKind = kind;
        }
    }

    private void ThrowIfAbandoned()
    {
        if (isAbandoned())
        {
            throw new OperationCanceledException();
        }
    }
}
