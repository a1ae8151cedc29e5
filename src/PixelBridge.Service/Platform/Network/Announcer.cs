namespace PixelBridge.Service.Platform.Network;

/// <summary>
/// Says when a link's multicast groups are to be announced again. A switch that snoops IGMP forgets them with the cable, and some
/// ignore a report from a box with no address yet. Linux repeats them for neither, so they would stay dark until the switch's next
/// query, up to 125 s later. It does repeat IPv6's.
/// </summary>
/// <param name="listen">Starts noting who sends to which group.</param>
/// <param name="announce">Ends that, and announces the groups of these interfaces without cutting off anyone who was heard.</param>
internal sealed class Announcer(Action listen, Action<IReadOnlySet<int>> announce)
{
    /// <summary>An sACN source repeats an unchanged universe every second at the latest.</summary>
    public static readonly TimeSpan Listening = TimeSpan.FromSeconds(1.1);

    /// <summary>A port may not forward yet when its link comes up: for a few seconds, or for 30 under classic spanning tree.</summary>
    private static readonly TimeSpan[] Rounds = [TimeSpan.Zero, TimeSpan.FromSeconds(3), TimeSpan.FromSeconds(32)];

    private readonly HashSet<int> _interfaces = [];
    private Queue<TimeSpan> _starts = [];
    private TimeSpan? _listeningUntil;

    public TimeSpan NextDeadline => _listeningUntil ?? (_starts.TryPeek(out var start) ? start : TimeSpan.MaxValue);

    /// <summary>The interface has got its carrier, or an address.</summary>
    public void Came(int index, TimeSpan now)
    {
        _interfaces.Add(index);
        _starts = new(Rounds.Select(delay => now + delay));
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
            _listeningUntil = now + Listening;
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
