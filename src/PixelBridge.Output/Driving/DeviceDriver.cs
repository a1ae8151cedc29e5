using PixelBridge.Output.Emulation;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;
using PixelBridge.Output.Rendering;

namespace PixelBridge.Output.Driving;

/// <summary>The engine whose frames a driver is to send.</summary>
/// <param name="Latch">The devices that must finish each frame together with this one, if the config asks for that.</param>
/// <param name="LatchMember">This device's index in that group.</param>
internal sealed record Assignment(DeviceEngine Engine, LatchGroup? Latch = null, int LatchMember = 0);

/// <summary>
/// Puts an engine's frames on one device, and keeps trying when that fails. A device keeps its driver however often the config changes,
/// so two threads never write to the same wire. The device's thread calls <see cref="Run"/>. Any thread may use the rest.
/// </summary>
internal sealed class DeviceDriver
{
    public static readonly TimeSpan FirstRetry = TimeSpan.FromMilliseconds(20);
    public static readonly TimeSpan SlowestRetry = TimeSpan.FromSeconds(1);

    private const int MostBlankingTries = 5;

    private readonly PortKeeper _port;
    private readonly MonotonicClock _clock;
    private readonly Wakeup _wakeup = new();

    // Other threads give their orders through these fields. The lock decides whether an end or TryKeep comes first.
    private readonly Lock _endLock = new();
    private volatile Assignment? _wanted;
    private volatile bool _isAskedToEnd;
    private Func<OutputPlan, bool> _endsBlack = _ => false;
    private bool _hasEnded;

    // Only the device's thread writes the fields from here on.
    private Assignment? _current;

    /// <summary>The engine whose frame the pixels show. After an edit this is still the old engine, until a new frame goes out.</summary>
    private DeviceEngine? _engineOnPixels;

    /// <summary>A frame that has been taken from the engine, and may be waiting for its moment in the latch group.</summary>
    private TakenFrame? _taken;

    /// <summary>The earliest start of the next frame. It is the end of the chips' reset time, or after a fault the time to retry.</summary>
    private TimeSpan _nextFrameAllowedAt;
    private TimeSpan _retryDelay = FirstRetry;
    private volatile Trouble? _fault;

    public DeviceDriver(Func<DevicePlan, IPixelPort> open, MonotonicClock clock)
    {
        _port = new PortKeeper(open, clock);
        _clock = clock;
        Link = new DeviceLink(_wakeup.Signal);
    }

    /// <summary>Every engine and output that this driver serves must be made with this link.</summary>
    public DeviceLink Link { get; }

    /// <summary>Why frames are not going out, if they are not.</summary>
    public Trouble? Fault => _port.IsHung ? _wanted?.Engine.Plan.Hung : _fault;

    public bool IsDown => _fault is not null || _port.IsHung;

    /// <summary>The last fault, even if it has passed.</summary>
    public Trouble? LastFault { get; private set; }

    /// <summary>Something that is wrong with the device, although frames go out.</summary>
    public Trouble? Warning => _port.Current?.Warning;

    /// <summary>How many frames have failed. The device has totals of its own, because its outputs come and go with edits.</summary>
    public long Faults { get; private set; }

    /// <summary>How many frames have run out of data on their way.</summary>
    public long Underruns { get; private set; }

    /// <summary>What the emulated chips show, if the device is virtual.</summary>
    public EmulatedChain? Emulated => (_port.Current as VirtualPort)?.Chain;

    public void Assign(Assignment assignment)
    {
        _wanted = assignment;
        Link.Wake();
    }

    /// <summary>Asks the driver to close the device and return from <see cref="Run"/>. It does not wait for that.</summary>
    /// <param name="black">Says which outputs are turned off first.</param>
    public void End(Func<OutputPlan, bool> black)
    {
        lock (_endLock)
        {
            _endsBlack = black;
            _isAskedToEnd = true;
        }

        Link.Wake();
    }

    /// <summary>
    /// Takes back an <see cref="End"/> that has not happened yet, as when the bus hangs and an edit brings the device back.
    /// </summary>
    /// <returns>False when the driver has ended, and a new one is needed.</returns>
    public bool TryKeep()
    {
        lock (_endLock)
        {
            if (_hasEnded)
            {
                return false;
            }

            _isAskedToEnd = false;
            return true;
        }
    }

    /// <summary>The body of the device's thread. It returns after <see cref="End"/>. If it throws, call it again.</summary>
    public void Run()
    {
        while (Step() is { } nextStepAt)
        {
            _wakeup.Wait(nextStepAt - _clock.Now);
        }
    }

    /// <summary>
    /// Does whatever is due, and never sleeps. An unexpected exception is passed on for the caller to log. Before that the port is closed,
    /// and the device is put in fault until a frame goes out.
    /// </summary>
    /// <returns>When to call again if nothing wakes the driver first, or null when it has ended.</returns>
    public TimeSpan? Step()
    {
        try
        {
            return DoWhatIsDue(_clock.Now);
        }
        catch (Exception error)
        {
            RecoverFrom(error);
            throw;
        }
    }

    private TimeSpan? DoWhatIsDue(TimeSpan now)
    {
        var wanted = _wanted;
        var isAskedToEnd = _isAskedToEnd;
        var hasNewEngine = wanted?.Engine != _current?.Engine;
        if (isAskedToEnd || hasNewEngine)
        {
            // The chips get their reset time first. A failing device's wait for its retry does not hold up an edit or a stop.
            if (_fault is null && now < _nextFrameAllowedAt)
            {
                return _nextFrameAllowedAt;
            }

            if (isAskedToEnd)
            {
                return TryEnd() ? null : now;
            }

            SwitchTo(wanted);
            return now;
        }

        // The engine is the same, but an edit may have put it in another latch group.
        _current = wanted;
        return wanted is null ? TimeSpan.MaxValue : SendFrameIfDue(wanted, now);
    }

    /// <returns>When to step again.</returns>
    private TimeSpan SendFrameIfDue(Assignment assignment, TimeSpan now)
    {
        var (engine, latch, member) = assignment;
        if (_taken is { } waiting)
        {
            return SendTakenFrame(waiting, assignment, now);
        }

        var dueAt = NextFrameDueAt(engine);
        if (dueAt > now)
        {
            return dueAt;
        }

        if (_engineOnPixels is { } old && old != engine && TryBlankWhatIsLeftBehind(old, engine))
        {
            return now;
        }

        // A resend or a retry changes no picture that the other devices must match, so it does not join them or hold them up.
        var isAligned = latch is not null && _fault is null && engine.HasNews(now);
        if (isAligned && !latch!.TryJoin(member, now, out var nextCycleAt))
        {
            return nextCycleAt;
        }

        var taken = new TakenFrame(engine.Take(now), isAligned);
        _taken = taken;
        return SendTakenFrame(taken, assignment, now);
    }

    private TimeSpan NextFrameDueAt(DeviceEngine engine)
    {
        // After a fault or an underrun the pixels may show anything, so a frame is due whether or not there is a new one.
        if (_fault is not null || _port.Underran)
        {
            return _nextFrameAllowedAt;
        }

        var wantedAt = engine.DueAt;
        return wantedAt > _nextFrameAllowedAt ? wantedAt : _nextFrameAllowedAt;
    }

    /// <summary>An aligned frame is held back until the moment at which it will finish together with the others.</summary>
    /// <returns>When to step again.</returns>
    private TimeSpan SendTakenFrame(TakenFrame frame, Assignment assignment, TimeSpan now)
    {
        var (engine, latch, member) = assignment;
        if (frame.IsAligned && latch is not null)
        {
            var startAt = latch.StartOf(member);
            if (startAt > now)
            {
                return startAt;
            }
        }

        _taken = null;
        if (Send(frame.Bytes, engine) is { } fault)
        {
            NoteFault(fault, engine);
        }
        else
        {
            NoteSuccess(engine);
        }

        latch?.NoteTransferTime(member, _clock.Now - now);
        return now;
    }

    private void SwitchTo(Assignment? assignment)
    {
        _current = assignment;
        _taken = null;
        if (_fault is not null)
        {
            // The edit may be the cure, so the new engine is tried at once.
            _nextFrameAllowedAt = TimeSpan.Zero;
        }
    }

    /// <summary>Turns off the outputs that are to end black, and closes the port.</summary>
    /// <returns>False if <see cref="TryKeep"/> has taken the end back in the meantime.</returns>
    private bool TryEnd()
    {
        if (_engineOnPixels is { } engine)
        {
            TryBlank(engine, chipsToKeep: output => _endsBlack(output) ? 0 : output.Map.Chips);
        }

        _port.Close();
        SwitchTo(null);
        lock (_endLock)
        {
            _hasEnded = _isAskedToEnd;
            return _hasEnded;
        }
    }

    /// <summary>
    /// Turns off the pixels that the old engine lit and the new one will not reach. If an edit shortens a string from 100 pixels to 60,
    /// those are the last 40. While the new engine's frames are failing it reaches none, so all are turned off.
    /// </summary>
    /// <returns>Whether a frame went out.</returns>
    private bool TryBlankWhatIsLeftBehind(DeviceEngine old, DeviceEngine replacement)
    {
        IReadOnlyList<OutputPlan> newOutputs = _fault is null ? replacement.Plan.Outputs : [];
        return TryBlank(old, ChipsStillReached);

        int ChipsStillReached(OutputPlan oldOutput) => newOutputs.Select(output => output.ChipsCovered(oldOutput)).DefaultIfEmpty(0).Max();
    }

    /// <summary>
    /// Sends the last picture of an engine that is being retired, with each output dark after its first chips. A failure here is not
    /// reported, because the next ordinary frame will meet it too.
    /// </summary>
    /// <returns>Whether a frame went out. None does if there is nothing to turn off.</returns>
    private bool TryBlank(DeviceEngine engine, Func<OutputPlan, int> chipsToKeep)
    {
        if (engine.Plan.Outputs.All(output => chipsToKeep(output) == output.Map.Chips))
        {
            return false;
        }

        // The engine is forgotten first. If its frame throws, it then cannot keep the driver from the next engine or from ending.
        _engineOnPixels = null;
        var frame = engine.TakeDarkAfter(chipsToKeep);

        // No later frame will reach these pixels, so one that underran is sent again, but not for ever.
        for (var tries = 0; tries < MostBlankingTries; tries++)
        {
            if (Send(frame, engine) is not null)
            {
                _engineOnPixels = engine;
                return false;
            }

            if (!_port.Underran)
            {
                break;
            }
        }

        return true;
    }

    /// <returns>Why the frame did not go out, or null if it did.</returns>
    private Trouble? Send(byte[] frame, DeviceEngine engine)
    {
        try
        {
            _nextFrameAllowedAt = _port.Send(frame, engine.Plan);
        }
        catch (DeviceException error)
        {
            return error.Fault;
        }

        foreach (var output in engine.Outputs)
        {
            output.Counters.FramesOut++;
        }

        if (_port.Underran)
        {
            NoteUnderrun(engine);
        }

        return null;
    }

    private void NoteUnderrun(DeviceEngine engine)
    {
        Underruns++;
        foreach (var output in engine.Outputs)
        {
            output.Counters.Underruns++;
        }
    }

    private void NoteSuccess(DeviceEngine engine)
    {
        _fault = null;
        _engineOnPixels = engine;
        _retryDelay = FirstRetry;
    }

    private void NoteFault(Trouble fault, DeviceEngine engine)
    {
        _fault = fault;
        LastFault = fault;
        Faults++;
        foreach (var output in engine.Outputs)
        {
            output.Counters.Faults++;
        }

        _nextFrameAllowedAt = _clock.Now + _retryDelay;
        var doubled = _retryDelay * 2;
        _retryDelay = doubled < SlowestRetry ? doubled : SlowestRetry;
    }

    private void RecoverFrom(Exception unexpected)
    {
        _taken = null;
        if ((_current ?? _wanted) is { } assignment)
        {
            var cause = $"An unexpected error stopped its frames ({unexpected.GetType().Name}: {unexpected.Message}).";
            var cure = "It is being retried. Please report this, with the line that the log has about it.";
            NoteFault(new Trouble(cause, cure), assignment.Engine);
        }

        _port.Close();
    }

    /// <param name="IsAligned">Whether the frame has joined a cycle of the latch group.</param>
    private readonly record struct TakenFrame(byte[] Bytes, bool IsAligned);
}
