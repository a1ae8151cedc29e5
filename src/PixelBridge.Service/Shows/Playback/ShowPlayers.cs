using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>The box's players. Each keeps its own place, so the idle list carries on where it was after a show played by hand.</summary>
internal sealed class ShowPlayers
{
    public ShowPlayers(Func<PlayerRole, ShowPlayer> newPlayer)
    {
        All = Array.ConvertAll(Enum.GetValues<PlayerRole>(), role => newPlayer(role));
    }

    /// <summary>There is one for each <see cref="PlayerRole"/>. Their order here has no bearing on which is shown.</summary>
    public ShowPlayer[] All { get; }

    public ShowPlayer ByHand => this[PlayerRole.Hand];

    public ShowPlayer MultiSync => this[PlayerRole.MultiSync];

    public ShowPlayer Idle => this[PlayerRole.Idle];

    public TimeSpan NextDeadline
    {
        get
        {
            var next = TimeSpan.MaxValue;
            foreach (var player in All)
            {
                next = Times.Earlier(next, player.NextDeadline);
            }

            return next;
        }
    }

    private ShowPlayer this[PlayerRole role] => All[(int)role];

    /// <returns>Whether any of them has a new picture, or has started or stopped.</returns>
    public bool Advance(TimeSpan now)
    {
        var anyChanged = false;
        foreach (var player in All)
        {
            if (player.Advance(now))
            {
                anyChanged = true;
            }
        }

        return anyChanged;
    }
}
