using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Discovery;

/// <summary>
/// Keeps track of which controllers are owed an ArtPollReply, and when. A random delay keeps a hundred nodes from answering at once.
/// Each poller has at most one reply pending, and the number of pollers is bounded, so a flood of polls cannot become a larger flood
/// of replies. This class is not thread-safe.
/// </summary>
internal sealed class PollSchedule(Random random)
{
    public const int MostPollers = 32;

    public static readonly TimeSpan LongestDelay = TimeSpan.FromMilliseconds(400);
    public static readonly TimeSpan ShortestInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>Controllers poll every 3 s, so one that has been silent for this long no longer wants to hear of changes.</summary>
    private static readonly TimeSpan SubscriptionTime = TimeSpan.FromSeconds(10);

    private readonly Poller[] _pollers = [.. Enumerable.Range(0, MostPollers).Select(_ => new Poller())];

    public TimeSpan NextDeadline
    {
        get
        {
            var next = Times.Never;
            foreach (var poller in _pollers)
            {
                next = Times.Earlier(next, poller.ReplyDueAt ?? Times.Never);
            }

            return next;
        }
    }

    public void Polled(ArtPoll poll, in Origin origin, TimeSpan now)
    {
        var known = Find(origin);
        var poller = known ?? LongestUnused(now);
        if (poller is null)
        {
            return;
        }

        if (known is null)
        {
            poller.WantsChangesUntil = null;
        }

        // A poll that does not ask for changes leaves the wish standing. It may be the controller's ArtAddress, or a second tool there.
        if (poll.ReplyOnChange)
        {
            poller.WantsChangesUntil = now + SubscriptionTime;
        }

        var isReplyPending = poller.ReplyDueAt is not null;
        poller.Poll = isReplyPending ? poll.WidenedToCover(poller.Poll) : poll;
        poller.Origin = origin;
        ScheduleReply(poller, now);
    }

    /// <summary>Schedules a reply to each poller that has asked to hear when the node's state changes.</summary>
    public void Changed(TimeSpan now)
    {
        foreach (var poller in _pollers)
        {
            if (now < poller.WantsChangesUntil)
            {
                ScheduleReply(poller, now);
            }
        }
    }

    public bool TryTakeDue(TimeSpan now, out ArtPoll poll, out Origin origin)
    {
        foreach (var poller in _pollers)
        {
            if (poller.ReplyDueAt <= now)
            {
                poller.ReplyDueAt = null;
                poller.NoReplyBefore = now + ShortestInterval;
                poll = poller.Poll;
                origin = poller.Origin;
                return true;
            }
        }

        poll = default;
        origin = default;
        return false;
    }

    private void ScheduleReply(Poller poller, TimeSpan now)
    {
        var delay = LongestDelay * random.NextDouble();
        poller.ReplyDueAt ??= Times.Later(now + delay, poller.NoReplyBefore);
    }

    private Poller? Find(in Origin origin)
    {
        foreach (var poller in _pollers)
        {
            if (origin.IsSamePathAs(poller.Origin))
            {
                return poller;
            }
        }

        return null;
    }

    /// <returns>Null if every poller is owed a reply or has just had one.</returns>
    private Poller? LongestUnused(TimeSpan now)
    {
        Poller? oldest = null;
        foreach (var poller in _pollers)
        {
            var isFree = poller.ReplyDueAt is null && now >= poller.NoReplyBefore;
            if (isFree && (oldest is null || poller.NoReplyBefore < oldest.NoReplyBefore))
            {
                oldest = poller;
            }
        }

        return oldest;
    }

    private sealed class Poller
    {
        public Origin Origin { get; set; }

        public ArtPoll Poll { get; set; }

        public TimeSpan? ReplyDueAt { get; set; }

        public TimeSpan NoReplyBefore { get; set; }

        public TimeSpan? WantsChangesUntil { get; set; }
    }
}
