using PixelBridge.Output.Emulation;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;
using PixelBridge.Output.Rendering;

namespace PixelBridge.Output.Driving;

/// <summary>An engine, and its place among the devices that latch together.</summary>
internal sealed record Assignment(DeviceEngine Engine, LatchGroup? Latch = null, int LatchMember = 0);

/// <summary>
/// Puts an engine's frames on one device, and keeps trying when that fails. There is one for each device however often the
/// config changes, so two threads never write to the same wire.
/// </summary>
internal sealed class DeviceDriver
{
    public static readonly TimeSpan FirstRetry = TimeSpan.FromMilliseconds(20);
    public static readonly TimeSpan SlowestRetry = TimeSpan.FromSeconds(1);

    private const int MostBlankTries = 5;

    private readonly PortKeeper _port;
    private readonly MonotonicClock _clock;
    private readonly Lock _lock = new();
    private readonly Wakeup _wakeup = new();
    private volatile Assignment? _wanted;
    private volatile bool _ending;
    private Func<OutputPlan, bool> _endsBlack = _ => false;
    private bool _ended;
    private Assignment? _current;
    private DeviceEngine? _lit;
    private volatile Trouble? _fault;
    private byte[]? _taken;
    private bool _inRound;
    private TimeSpan _freeAt;
    private TimeSpan _retryAfter = FirstRetry;

    public DeviceDriver(Func<DevicePlan, IPixelPort> open, MonotonicClock clock) =>
        (_port, _clock, Link) = (new PortKeeper(open, clock), clock, new DeviceLink(_wakeup.Signal));

    /// <summary>For every engine and output that this driver is to serve.</summary>
    public DeviceLink Link { get; }

    /// <summary>The last fault, even if it has passed.</summary>
    public Trouble? LastFault { get; private set; }

    /// <summary>Its outputs come and go, so it has totals of its own.</summary>
    public long Faults { get; private set; }

    public long Underruns { get; private set; }

    /// <summary>What the emulated chips show, if the device is virtual.</summary>
    public EmulatedChain? Emulated => (_port.Current as VirtualPort)?.Chain;

    /// <summary>Something that is wrong with the device, although frames go out.</summary>
    public Trouble? Warning => _port.Current?.Warning;

    public bool IsDown => _fault is not null || _port.IsHung;

    public Trouble? Fault => _port.IsHung ? _wanted?.Engine.Plan.Hung : _fault;

    /// <summary>Takes back an <see cref="End"/> that has not happened yet, as on a bus that hangs.</summary>
    /// <returns>False when the driver has ended, and a new one is needed.</returns>
    public bool TryKeep()
    {
        lock (_lock)
        {
            _ending = _ended;
            return !_ended;
        }
    }

    public void Assign(Assignment assignment)
    {
        _wanted = assignment;
        Link.Wake();
    }

    /// <param name="black">Which outputs are put out first.</param>
    public void End(Func<OutputPlan, bool> black)
    {
        lock (_lock)
        {
            (_endsBlack, _ending) = (black, true);
        }

        Link.Wake();
    }

    /// <summary>The body of the device's thread. It returns after <see cref="End"/>. If it throws, call it again.</summary>
    public void Run()
    {
        while (Step() is { } next)
        {
            _wakeup.Wait(next - _clock.Now);
        }
    }

    /// <summary>Does whatever is due, sending at most one frame.</summary>
    /// <remarks>An unexpected exception is passed on to be logged. The port is closed first, and the device is in fault until a frame goes out.</remarks>
    /// <returns>When to call again if nothing wakes the driver first; null when it has ended.</returns>
    public TimeSpan? Step()
    {
        try
        {
            return DoWhatIsDue();
        }
        catch (Exception error)
        {
            _taken = null;
            var cause = $"An unexpected error stopped its frames ({error.GetType().Name}: {error.Message}).";
            var fault = new Trouble(cause, "It is being retried. Please report this, with the line that the log has about it.");
            NoteOutcome(fault, (_current ?? _wanted)!.Engine);
            _port.Close();
            throw;
        }
    }

    private TimeSpan? DoWhatIsDue()
    {
        var now = _clock.Now;
        if (_ending || _wanted?.Engine != _current?.Engine)
        {
            return now < _freeAt && _fault is null ? _freeAt
                : Change() ? now
                : null;
        }

        // The same engine may have been given another latch group.
        _current = _wanted is { } wanted && wanted.Engine == _current?.Engine ? wanted : _current;
        if (_current is not var (engine, latch, member))
        {
            return TimeSpan.MaxValue;
        }

        if (_taken is null)
        {
            // After a fault or an underrun the pixels may show anything, so a frame is owed whether or not there is a new one.
            var due = _fault is null && !_port.Underran && engine.DueAt is var wantedAt && wantedAt > _freeAt ? wantedAt : _freeAt;
            if (due > now)
            {
                return due;
            }

            // What an earlier plan lit and this one cannot reach is put out first: all of it, if this one's frames are failing.
            if (_lit is { } earlier && earlier != engine && BlankBeyond(earlier, _fault is null ? engine.Plan.Outputs : []))
            {
                return now;
            }

            // A resend or a retry changes no picture that others must match, so it holds nobody up.
            _inRound = latch is not null && _fault is null && engine.HasNews(now);
            if (_inRound && !latch!.TryJoin(member, now, out var nextRound))
            {
                return nextRound;
            }

            _taken = engine.Take(now);
        }

        if (_inRound && latch?.StartOf(member) is { } start && start > now)
        {
            return start;
        }

        NoteOutcome(Send(_taken, engine), engine);
        _taken = null;
        latch?.Observe(member, _clock.Now - now);
        return now;
    }

    /// <returns>False when the driver has ended.</returns>
    private bool Change()
    {
        var (next, ending) = (_wanted, _ending);
        if (ending && _lit is { } lit)
        {
            Blank(lit, output => _endsBlack(output) ? 0 : output.Map.Chips);
        }

        if (ending)
        {
            _port.Close();
        }

        (_current, _taken, _freeAt) = (ending ? null : next, null, _fault is null ? _freeAt : TimeSpan.Zero);
        lock (_lock)
        {
            _ended = ending && _ending;
            return !_ended;
        }
    }

    private bool BlankBeyond(DeviceEngine earlier, IReadOnlyList<OutputPlan> reached) =>
        Blank(earlier, output => reached.Select(next => next.ChipsCovered(output)).DefaultIfEmpty().Max());

    /// <summary>
    /// Sends one frame of an earlier plan, each output dark after its first chips.
    /// Its failure is left for the next real frame to report.
    /// </summary>
    /// <returns>Whether a frame went out.</returns>
    private bool Blank(DeviceEngine engine, Func<OutputPlan, int> keep)
    {
        if (engine.Plan.Outputs.All(output => keep(output) == output.Map.Chips))
        {
            return false;
        }

        // If the earlier plan's frame throws, it is given up, so that it cannot keep the driver from the next plan or from ending.
        _lit = null;

        // No later frame reaches these pixels, so one that underran is sent again, but not for ever.
        var (frame, sent, tries) = (engine.TakeDarkAfter(keep), false, 0);
        do
        {
            sent = Send(frame, engine) is null;
        } while (sent && _port.Underran && ++tries < MostBlankTries);

        _lit = sent ? null : engine;
        return sent;
    }

    private void NoteOutcome(Trouble? fault, DeviceEngine engine)
    {
        _fault = fault;
        if (fault is null)
        {
            (_lit, _retryAfter) = (engine, FirstRetry);
            return;
        }

        (LastFault, Faults) = (fault, Faults + 1);
        Array.ForEach(engine.Outputs, output => output.Counters.Faults++);
        _freeAt = _clock.Now + _retryAfter;
        _retryAfter = _retryAfter * 2 < SlowestRetry ? _retryAfter * 2 : SlowestRetry;
    }

    private Trouble? Send(byte[] frame, DeviceEngine engine)
    {
        try
        {
            _freeAt = _port.Send(frame, engine.Plan);
        }
        catch (DeviceException error)
        {
            return error.Fault;
        }

        Underruns += _port.Underran ? 1 : 0;
        foreach (var output in engine.Outputs)
        {
            output.Counters.FramesOut++;
            output.Counters.Underruns += _port.Underran ? 1 : 0;
        }

        return null;
    }
}
