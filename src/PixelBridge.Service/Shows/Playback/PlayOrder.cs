using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>
/// A request to play a show by hand. A plain order starts the show from its beginning. An order that says whether to pause, and that
/// names the show that is playing, carries on from where that is, and keeps looping if it was.
/// </summary>
internal sealed record PlayOrder(string Name, bool? Loop = null, TimeSpan? At = null, bool? Paused = null)
{
    public bool CarriesOn(PlayerSnapshot player) => Paused is not null && player.Playlist?.Names.Contains(Name) == true;

    public Playlist ToPlaylist(ShowFolder folder, PlayerSnapshot player)
    {
        var wasLooping = false;
        var position = TimeSpan.Zero;
        if (CarriesOn(player))
        {
            wasLooping = player.Playlist!.Mode == PlayMode.Loop;
            position = player.Pending?.StartAt ?? player.Playing!.Position;
        }

        var loops = Loop ?? wasLooping;
        return new Playlist(folder, [Name], loops ? PlayMode.Loop : PlayMode.Once) { StartAt = At ?? position, IsPaused = Paused ?? false };
    }
}
