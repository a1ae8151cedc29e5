using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Shows.MultiSync;

/// <summary>
/// Works out when the master's show began, on this box's clock. Each packet gives one answer: its time of arrival less its position.
/// The network can make a packet late but never early, so the earliest of the last three answers is the best one.
/// A seek forward is therefore believed at once, and a seek back or a restart at its third packet.
/// </summary>
/// <remarks>
/// The packets that a stall has held arrive together, each less late than the one before. They count as one answer, or else a burst
/// of three would push out every packet that came on time.
/// </remarks>
internal sealed class MasterClock
{
    private const int AnswersKept = 3;

    /// <summary>This is more than a wired network's jitter, and less than the 80 ms between FPP's closest packets.</summary>
    private static readonly TimeSpan BurstMargin = TimeSpan.FromMilliseconds(50);

    /// <summary>The newest answer is first.</summary>
    private readonly TimeSpan[] _origins = new TimeSpan[AnswersKept];
    private TimeSpan _burstBeganAt;

    /// <summary>Whether any packet has been added.</summary>
    public bool IsSet { get; private set; }

    /// <summary>The time at which the master was at position 0. It has a meaning once the clock <see cref="IsSet"/>.</summary>
    public TimeSpan Origin => Times.Earlier(_origins[0], Times.Earlier(_origins[1], _origins[2]));

    public void Add(TimeSpan position, TimeSpan arrivedAt)
    {
        var origin = arrivedAt - position;
        if (!IsSet)
        {
            Array.Fill(_origins, origin);
            _burstBeganAt = arrivedAt;
            IsSet = true;
            return;
        }

        var cameTogether = arrivedAt - _burstBeganAt < BurstMargin;
        var isCatchingUp = origin < _origins[0] - BurstMargin;
        if (cameTogether || isCatchingUp)
        {
            _origins[0] = Times.Earlier(_origins[0], origin);
            return;
        }

        Array.Copy(_origins, 0, _origins, 1, AnswersKept - 1);
        _origins[0] = origin;
        _burstBeganAt = arrivedAt;
    }
}
