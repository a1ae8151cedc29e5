using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>Keeps the idle player on the list that the config gives.</summary>
internal sealed class IdleList(ShowPlayer player)
{
    private ShowFolder? _folder;
    private IReadOnlyList<string> _names = [];

    /// <summary>If the show that is playing is still in the new list, it plays on, and the list continues after it.</summary>
    /// <param name="playing">What the idle player is playing now.</param>
    public void Follow(ShowFolder folder, IReadOnlyList<string> names, PlayingShow? playing)
    {
        if (names.SequenceEqual(_names) && (folder == _folder || names.Count == 0))
        {
            return;
        }

        player.Log.Forget();
        if (names.Count == 0)
        {
            player.Stop();
        }
        else if (playing is not null && folder == _folder && names.Contains(playing.Show.Name))
        {
            var place = names.ToList().IndexOf(playing.Show.Name);
            string[] fromPlaying = [.. names.Skip(place), .. names.Take(place)];
            player.Play(new Playlist(folder, fromPlaying, PlayMode.IdleList) { StartAt = playing.Position });
        }
        else
        {
            player.Play(new Playlist(folder, names, PlayMode.IdleList));
        }

        _folder = folder;
        _names = names;
    }
}
