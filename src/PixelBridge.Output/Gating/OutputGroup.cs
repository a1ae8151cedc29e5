using PixelBridge.Output.Mapping;
using PixelBridge.Output.Playback;

namespace PixelBridge.Output.Gating;

/// <summary>The outputs behind one frame gate: a single one, or with alignLatch all of them. Only the receiving thread calls it.</summary>
internal sealed class OutputGroup
{
    private readonly (int Member, MappedFeed Feed)[][] _targets;
    private readonly FrameGate _gate;
    private readonly LevelsBefore _levelsBefore;

    // What each output waits for, so that one sender's sync never shows half of another's frame on a different output.
    private readonly Awaits[] _awaits;

    public OutputGroup(IReadOnlyList<OutputEngine> engines, LevelsBefore levelsBefore)
    {
        var byFeed = engines
            .SelectMany((engine, member) => engine.Plan.Map.Feeds.Select(feed => (member, feed)))
            .GroupBy(target => target.feed.Id)
            .ToArray();
        Engines = [.. engines];
        Inputs = [.. byFeed.Select(targets => targets.Key)];
        _targets = [.. byFeed.Select(targets => targets.ToArray())];
        _gate = new FrameGate(Inputs.Length);
        _levelsBefore = levelsBefore;
        _awaits = new Awaits[Engines.Length];
    }

    [Flags]
    private enum Awaits
    {
        Nothing = 0,
        Gate = 1,
        Commit = 2,
    }

    public OutputEngine[] Engines { get; }

    public FeedId[] Inputs { get; }

    public TimeSpan Deadline => _gate.Deadline;

    /// <summary>Every output that has had data has had a frame.</summary>
    public bool HasShownAll => Array.TrueForAll(Engines, engine => engine.HasFrame || !engine.HasHeard);

    /// <summary>An edit may land in the middle of a frame. A group for the same inputs knows how much of it has come.</summary>
    public void Inherit(IEnumerable<OutputGroup> earlier)
    {
        if (earlier.FirstOrDefault(group => group.Inputs.SequenceEqual(Inputs)) is { } twin)
        {
            _gate.Inherit(twin._gate);
        }
    }

    public void Heard(int input, TimeSpan now)
    {
        foreach (var (member, _) in _targets[input])
        {
            Engines[member].Heard(now);
        }
    }

    public void Locate(int input, TimeSpan until)
    {
        foreach (var (member, _) in _targets[input])
        {
            Engines[member].Locate(until);
        }
    }

    /// <summary>Takes one universe of a sender's frame.</summary>
    /// <param name="levels">The universe after merging; empty if the packet had no effect on it.</param>
    public void Offer(int input, ReadOnlySpan<byte> levels, Turn turn, TimeSpan now)
    {
        if (_gate.BeginsNextFrame(input, turn, now) && _gate.End(turn.Bit))
        {
            ShowFinished(now, early: (input, turn.Bit));
        }

        Stage(input, levels, Awaits.Gate, now);
        if (_gate.Add(input, turn, visible: !levels.IsEmpty, now) is not 0 and var whole && _gate.End(whole))
        {
            ShowFinished(now);
        }
    }

    public void Revise(int input, ReadOnlySpan<byte> levels, bool expectMore, TimeSpan now)
    {
        Stage(input, levels, Awaits.Gate, now);
        _gate.Revise(now, expectMore);
    }

    /// <summary>Takes levels that go out at the next <see cref="Commit"/>.</summary>
    public void Hold(int input, ReadOnlySpan<byte> levels, TimeSpan now) => Stage(input, levels, Awaits.Commit, now);

    public void Commit(TimeSpan now) => ShowAsStaged(Awaits.Commit, now);

    public void Advance(TimeSpan now)
    {
        if (_gate.EndOverdue(now))
        {
            ShowFinished(now);
        }
    }

    public void ReleaseAll(TimeSpan now) => ShowAsStaged(Awaits.Gate | Awaits.Commit, now);

    /// <summary>Shows each sender's last finished frame: what has come of unfinished ones is taken out, and put back after.</summary>
    /// <param name="early">A packet of the next frame that the merge has already seen, and the gate has not.</param>
    private void ShowFinished(TimeSpan now, (int Input, ulong Lanes) early = default)
    {
        var leftOut = 0UL;
        for (var input = 0; _gate.Unfinished != 0 && input < Inputs.Length; input++)
        {
            if (_gate.UnfinishedOn(input) is not 0 and var lanes)
            {
                var finished = _levelsBefore(Inputs[input], input == early.Input ? lanes | early.Lanes : lanes);
                leftOut |= finished.SequenceEqual(_levelsBefore(Inputs[input], 0)) ? 0 : lanes;
                Stage(input, finished, Awaits.Nothing, now);
            }
        }

        Release(Awaits.Gate, now);
        _gate.Shown(leftOut);
        for (var input = 0; _gate.Unfinished != 0 && input < Inputs.Length; input++)
        {
            if (_gate.UnfinishedOn(input) is not 0 and var lanes)
            {
                Stage(input, _levelsBefore(Inputs[input], 0), (lanes & leftOut) != 0 ? Awaits.Gate : Awaits.Nothing, now);
            }
        }
    }

    /// <summary>A sync packet ends the frame of every universe on the outputs that it releases.</summary>
    private void ShowAsStaged(Awaits reason, TimeSpan now)
    {
        if (Release(reason, now) && !Array.Exists(_awaits, awaits => (awaits & Awaits.Gate) != 0))
        {
            _gate.End(_gate.Unfinished);
            _gate.Shown(leftOut: 0);
        }
    }

    /// <returns>Whether any output was waiting for this.</returns>
    private bool Release(Awaits reason, TimeSpan now)
    {
        var any = false;
        for (var member = 0; member < Engines.Length; member++)
        {
            if ((_awaits[member] & reason) != 0)
            {
                (_awaits[member], any) = (Awaits.Nothing, true);
                Engines[member].Release(now);
            }
        }

        return any;
    }

    private void Stage(int input, ReadOnlySpan<byte> levels, Awaits awaits, TimeSpan now)
    {
        foreach (var (member, feed) in levels.IsEmpty ? [] : _targets[input])
        {
            Engines[member].Stage(feed, levels, now);
            _awaits[member] |= awaits;
        }
    }
}
