namespace PixelBridge.Output.Gating;

/// <summary>
/// Decides where the frames of unsynchronised senders end: when all universes have fresh data, when one comes again, or when none
/// has come for 10 ms. Each sender is followed apart, since two desks' packets interleave in any way. Sets of senders are masks of lanes.
/// </summary>
internal sealed class FrameGate(int inputs)
{
    public static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(10);

    private readonly (ulong Unfinished, ulong Senders)[] _inputs = new (ulong, ulong)[inputs];
    private readonly (int Fresh, TimeSpan Deadline, FrameBoundary Boundary)[] _lanes = new (int, TimeSpan, FrameBoundary)[Turn.Lanes];

    /// <summary>The senders whose unfinished frames bear on the picture. The end of an outranked backup's frame shows nothing.</summary>
    private ulong _visible;

    /// <summary>The senders whose unfinished frames reach universes that are new to them. Where those frames end is not known.</summary>
    private ulong _joining;
    private TimeSpan _revisedSince;
    private TimeSpan _revisionDue = TimeSpan.MaxValue;

    /// <summary>The senders that are in the middle of a frame.</summary>
    public ulong Unfinished { get; private set; }

    /// <summary>When a frame ends for lack of packets, or a revision is to be shown by itself.</summary>
    public TimeSpan Deadline
    {
        get
        {
            var next = _visible == 0 ? _revisionDue : TimeSpan.MaxValue;
            for (var rest = Unfinished; rest != 0; rest &= rest - 1)
            {
                next = _lanes[Lowest(rest)].Deadline is var deadline && deadline < next ? deadline : next;
            }

            return next;
        }
    }

    /// <summary>The senders whose latest packet for this input is part of an unfinished frame.</summary>
    public ulong UnfinishedOn(int input) => _inputs[input].Unfinished;

    /// <summary>Ask before taking a packet: if it belongs to its sender's next frame, the unfinished one must end first.</summary>
    public bool BeginsNextFrame(int input, Turn turn, TimeSpan now) =>
        (Unfinished & turn.Bit) != 0 && ((_inputs[input].Unfinished & turn.Bit) != 0 || _lanes[turn.Lane].Boundary.Cuts(input, now));

    /// <returns>The senders whose frames are now whole.</returns>
    public ulong Add(int input, Turn turn, bool visible, TimeSpan now)
    {
        ref var lane = ref _lanes[turn.Lane];
        lane.Boundary.Note(input, opensFrame: lane.Fresh == 0, now);
        (lane.Fresh, lane.Deadline) = (lane.Fresh + 1, now + Patience);
        _joining |= turn.Bit & ~_inputs[input].Senders;
        _inputs[input] = (_inputs[input].Unfinished | turn.Bit, turn.Senders | turn.Bit);
        Unfinished |= turn.Bit;
        _visible |= visible ? turn.Bit : 0;

        var whole =
            lane.Fresh == inputs ? turn.Bit
            : ulong.PopCount(_visible) > 1 && AreWholeTogether() ? _visible
            : 0;
        for (var rest = whole; rest != 0; rest &= rest - 1)
        {
            _lanes[Lowest(rest)].Boundary.Learn();
        }

        return whole;
    }

    /// <returns>Whether there is a new picture to show.</returns>
    public bool End(ulong lanes)
    {
        var shows = (_visible & lanes) != 0;
        foreach (ref var input in _inputs.AsSpan())
        {
            input.Unfinished &= ~lanes;
        }

        for (var rest = lanes; rest != 0; rest &= rest - 1)
        {
            _lanes[Lowest(rest)].Fresh = 0;
        }

        (Unfinished, _visible, _joining) = (Unfinished & ~lanes, _visible & ~lanes, _joining & ~lanes);
        return shows;
    }

    /// <summary>Ends the frames whose senders have paused, and with them those that have no more to come.</summary>
    /// <returns>Whether there is a new picture to show.</returns>
    public bool EndOverdue(TimeSpan now)
    {
        var overdue = 0UL;
        for (var rest = Unfinished; rest != 0; rest &= rest - 1)
        {
            overdue |= now >= _lanes[Lowest(rest)].Deadline ? 1UL << Lowest(rest) : 0;
        }

        overdue |= (overdue & _visible) != 0 ? Done() : 0;
        return (overdue != 0 && End(overdue)) || (_visible == 0 && now >= _revisionDue);
    }

    /// <summary>Something changed that is not part of a sender's frame. It goes out with the next frame, or soon by itself.</summary>
    /// <param name="expectMore">Wait for a pause first, but not so long that a sender that never pauses is stalled.</param>
    public void Revise(TimeSpan now, bool expectMore)
    {
        if (_revisionDue == TimeSpan.MaxValue)
        {
            (_revisedSince, _revisionDue) = (now, now + Patience);
        }

        if (expectMore && now - _revisedSince < 4 * Patience)
        {
            _revisionDue = now + Patience;
            for (var rest = _visible; rest != 0; rest &= rest - 1)
            {
                _lanes[Lowest(rest)].Deadline = _revisionDue;
            }
        }
    }

    public void RevisionShown() => _revisionDue = TimeSpan.MaxValue;

    /// <summary>A picture went out that these senders' unfinished frames would have changed, so their ends must be shown.</summary>
    public void LeftOut(ulong lanes) => _visible |= lanes;

    /// <summary>Goes on from where a gate for the same inputs stands.</summary>
    public void Inherit(FrameGate earlier)
    {
        earlier._inputs.CopyTo(_inputs, 0);
        earlier._lanes.CopyTo(_lanes, 0);
        (Unfinished, _visible, _joining) = (earlier.Unfinished, earlier._visible, earlier._joining);
    }

    private static int Lowest(ulong lanes) => (int)ulong.TrailingZeroCount(lanes);

    /// <summary>Senders may share out an output's universes: each has sent all that it drives, and they cover them all.</summary>
    private bool AreWholeTogether()
    {
        foreach (var (unfinished, _) in _inputs)
        {
            if ((unfinished & _visible) == 0)
            {
                return false;
            }
        }

        return Done() == _visible;
    }

    /// <summary>The visible senders that have sent every universe that they are known to drive.</summary>
    private ulong Done()
    {
        var done = _visible & ~_joining;
        foreach (var (unfinished, senders) in _inputs)
        {
            done &= unfinished | ~senders;
        }

        return done;
    }
}
