namespace PixelBridge.Service.Platform.Network;

/// <summary>
/// Decides when a link's IPv4 multicast groups are announced again. A switch that snoops IGMP forgets the groups when the cable is
/// pulled, and some switches ignore a report from a box that has no address yet. Linux repeats its reports in neither case, so the pixels
/// would stay dark until the switch's next query, up to 125 s later. Linux does repeat IPv6's reports.
/// </summary>
/// <param name="listen">Starts noting who sends to which group.</param>
/// <param name="announce">Stops noting, and announces the groups of these interfaces without cutting off anyone who was heard.</param>
internal sealed class Announcer(Action listen, Action<IReadOnlySet<int>> announce)
{
    /// <summary>This is long enough to hear every sender, because sACN repeats even an unchanged universe every second.</summary>
    private static readonly TimeSpan ListeningTime = TimeSpan.FromSeconds(1.1);

    /// <summary>
    /// Groups are announced three times, because a switch's port may not forward anything when its link first comes up.
    /// That lasts a few seconds, or 30 s under classic spanning tree.
    /// </summary>
    private static readonly TimeSpan[] Delays = [TimeSpan.Zero, TimeSpan.FromSeconds(3), TimeSpan.FromSeconds(32)];

    private readonly HashSet<int> _interfaces = [];

    /// <summary>When the listening begins for each announcement that is still to come.</summary>
    private Queue<TimeSpan> _starts = [];
    private TimeSpan? _listeningUntil;

    public TimeSpan NextDeadline
    {
        get
        {
            if (_listeningUntil is { } listeningUntil)
            {
                return listeningUntil;
            }

            return _starts.TryPeek(out var start) ? start : TimeSpan.MaxValue;
        }
    }

    /// <summary>Call it when an interface has got its carrier, or an address.</summary>
    public void Schedule(int interfaceIndex, TimeSpan now)
    {
        _interfaces.Add(interfaceIndex);
        _starts = new Queue<TimeSpan>(Delays.Select(delay => now + delay));
    }

    public void Advance(TimeSpan now)
    {
        if (now < NextDeadline)
        {
            return;
        }

        if (_listeningUntil is null)
        {
            _starts.Dequeue();
            _listeningUntil = now + ListeningTime;
            listen();
            return;
        }

        _listeningUntil = null;
        announce(_interfaces);
        if (_starts.Count == 0)
        {
            _interfaces.Clear();
        }
    }
}
