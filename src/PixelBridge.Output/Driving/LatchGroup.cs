namespace PixelBridge.Output.Driving;

/// <param name="Duration">How long its plan says that one transfer takes.</param>
/// <param name="IsDown">Says whether it is in fault. The others do not wait for a device that is.</param>
internal sealed record LatchedDevice(TimeSpan Duration, Func<bool> IsDown);

/// <summary>
/// Makes devices of different lengths finish each frame at the same moment. They send in cycles, and a cycle lasts as long as the longest
/// transfer. Each device takes its frame when the cycle begins, and starts just late enough to end with it. For example, beside a device
/// that needs 25 ms, one that needs 5 ms starts 20 ms into the cycle.
/// </summary>
internal sealed class LatchGroup(LatchedDevice[] devices)
{
    /// <summary>Nothing is learnt from a transfer that takes less than this share of its planned time, as a failed one may.</summary>
    private const double LeastBelievableShare = 0.85;

    /// <summary>
    /// The devices' threads wake at slightly different times. One that comes within this time of the first still joins its cycle, and
    /// makes the cycle longer if it must.
    /// </summary>
    private static readonly TimeSpan JoiningTime = TimeSpan.FromMilliseconds(5);

    private readonly Lock _lock = new();
    private readonly Member[] _members = Array.ConvertAll(devices, device => new Member(device));
    private TimeSpan _cycleBeganAt;
    private TimeSpan _cycleEndsAt;

    /// <summary>
    /// A device calls this when it has a new frame. It joins the cycle that has just begun, or begins one if none is running.
    /// </summary>
    /// <param name="retryAt">If the device could not join, this is when the next cycle can begin.</param>
    /// <returns>False if the device is too late for the present cycle, or has already had a frame in it.</returns>
    public bool TryJoin(int memberIndex, TimeSpan now, out TimeSpan retryAt)
    {
        lock (_lock)
        {
            var member = _members[memberIndex];
            retryAt = _cycleEndsAt;
            if (now >= _cycleEndsAt)
            {
                BeginCycle(now);
            }
            else if (member.HasJoined || now > _cycleBeganAt + JoiningTime)
            {
                return false;
            }

            member.HasJoined = true;
            MakeRoomFor(member, now);
            return true;
        }
    }

    /// <summary>When a device that has joined must start its transfer, so as to end with the cycle.</summary>
    public TimeSpan StartOf(int memberIndex)
    {
        lock (_lock)
        {
            return _cycleEndsAt - _members[memberIndex].Duration;
        }
    }

    /// <summary>
    /// Learns that a device is faster than its plan says. Where a plan is not sure, it assumes that SPI idles for one clock after each
    /// byte. A transfer that takes 8/9 of the planned time shows that it does not.
    /// </summary>
    public void NoteTransferTime(int memberIndex, TimeSpan took)
    {
        lock (_lock)
        {
            var member = _members[memberIndex];
            var isBelievable = took > member.Device.Duration * LeastBelievableShare;
            if (isBelievable && took < member.Duration)
            {
                member.Duration = took;
            }
        }
    }

    /// <summary>The cycle has room for every working device, because the others are expected to have the same frame in a moment.</summary>
    private void BeginCycle(TimeSpan now)
    {
        _cycleBeganAt = now;
        _cycleEndsAt = now;
        foreach (var member in _members)
        {
            member.HasJoined = false;
            if (!member.Device.IsDown())
            {
                MakeRoomFor(member, now);
            }
        }
    }

    private void MakeRoomFor(Member member, TimeSpan now)
    {
        var earliestEnd = now + member.Duration;
        if (earliestEnd > _cycleEndsAt)
        {
            _cycleEndsAt = earliestEnd;
        }
    }

    private sealed class Member(LatchedDevice device)
    {
        public LatchedDevice Device { get; } = device;

        /// <summary>How long its transfer takes. This starts as the planned time, and falls to the shortest that has been seen.</summary>
        public TimeSpan Duration { get; set; } = device.Duration;

        /// <summary>Whether it has a frame in the present cycle.</summary>
        public bool HasJoined { get; set; }
    }
}
