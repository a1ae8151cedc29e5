using PixelBridge.Protocol.MultiSync;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Shows.MultiSync;

/// <summary>
/// Keeps a player at the chosen master's show and position. Only the MultiSync thread calls it, apart from <see cref="Close"/>.
/// It looks at the disk when the show changes, and every 2 s while the master's packets keep coming.
/// </summary>
/// <param name="home">It is asked at each packet, so an edit of the shows folder takes effect at once.</param>
internal sealed class Follower(ShowPlayer player, ShowFinder finder, Func<ShowHome> home, ILogger logger)
{
    private const int MostRefusedNamesLoggedAMinute = 30;

    /// <summary>The show jumps when it is further than this from the master. A smaller error is slewed away.</summary>
    private static readonly TimeSpan LargestErrorToSlew = TimeSpan.FromSeconds(0.5);

    /// <summary>The file is looked for again this often, so that a show joins in once it has been uploaded or replaced.</summary>
    private static readonly TimeSpan SearchInterval = TimeSpan.FromSeconds(2);

    private readonly RateLimit _refusedNameLimit = new(MostRefusedNamesLoggedAMinute, TimeSpan.FromMinutes(1));
    private readonly Lock _closing = new();
    private bool _isClosed;
    private MasterShow? _show;
    private MasterShow? _previousShow;
    private TimeSpan _searchedAt;

    /// <summary>The playhead that the player was last given for the present show. It is null when the player must be told anew.</summary>
    private Playhead? _playhead;

    public MasterChooser Masters { get; } = new();

    /// <summary>Applies the config's "multiSyncFrom". The show of a master that it shuts out is stopped.</summary>
    public void Restrict(HostAddress? onlyMaster, TimeSpan now)
    {
        Masters.Restrict(onlyMaster);
        if (Masters.Master is null && _show is not null)
        {
            Stop(blank: false, now);
        }
    }

    /// <param name="now">When the packet arrived.</param>
    public void Follow(in MultiSyncPacket packet, HostAddress sender, TimeSpan now)
    {
        var isAboutAShow = packet.Kind is MultiSyncKind.Position or MultiSyncKind.Stop or MultiSyncKind.Blank;
        if (!isAboutAShow || !Masters.Accept(sender, packet.Kind, showIsRunning: _show is not null, now))
        {
            return;
        }

        switch (packet.Kind)
        {
            case MultiSyncKind.Position:
                FollowPosition(packet, sender, now);
                break;
            case MultiSyncKind.Stop when _show?.HasName(packet.FileName) == true:
                Stop(blank: false, now);
                break;
            case MultiSyncKind.Blank:
                Stop(blank: true, now);
                break;
        }
    }

    /// <summary>After this the player is given no more orders, even by a thread that is still waiting for the disk.</summary>
    public void Close()
    {
        lock (_closing)
        {
            _isClosed = true;
        }
    }

    private void FollowPosition(in MultiSyncPacket packet, HostAddress sender, TimeSpan now)
    {
        if (_previousShow?.WasSentBeforeTheEnd(sender, packet, now) == true)
        {
            return;
        }

        if (_show is null || !_show.Is(sender, packet.FileName))
        {
            EndShow(now);
            _show = new MasterShow(sender, packet.FileName);
        }

        if (_show.File?.Home != home() || now >= _searchedAt + SearchInterval)
        {
            Search(_show, now);
        }

        if (_show.PositionOf(packet) is { } position)
        {
            _show.Clock.Add(position, now);
        }

        KeepInStep(_show, now);
    }

    private void Search(MasterShow show, TimeSpan now)
    {
        var file = finder.Find(home(), show.Name, show.File);
        var isAnotherFile = file != show.File;
        if (isAnotherFile || player.Log.HasFailed(file.Name))
        {
            _playhead = null;
        }

        if (file.Name != show.File?.Name)
        {
            LogIfRefused(show.Name, file, now);
        }

        show.UseFile(file);
        _searchedAt = now;
    }

    /// <summary>When there is no fallback, the player is given the refused name, and it is the player that logs it.</summary>
    private void LogIfRefused(string masterName, FoundShow file, TimeSpan now)
    {
        var fallbackStandsIn = !ShowName.IsValid(masterName) && file.Name == ShowFinder.Fallback;
        if (fallbackStandsIn && _refusedNameLimit.TryTake(now))
        {
            logger.Warning(
                $"A show's name must be {ShowName.Form}, not {ShowName.Quote(masterName)}. "
                    + $"{ShowFinder.Fallback} plays in its place. Rename the show on the MultiSync master."
            );
        }
    }

    private void KeepInStep(MasterShow show, TimeSpan now)
    {
        if (!show.Clock.IsSet)
        {
            // The master sends only frame numbers, and there is no file to give their length. The player will report why.
            _playhead ??= Play(show.File!, origin: now, now);
            return;
        }

        var origin = show.Clock.Origin;
        if (_playhead is null || (origin - _playhead.Origin).Duration() > LargestErrorToSlew)
        {
            _playhead = Play(show.File!, origin, now);
        }

        _playhead.MasterOrigin = origin;
    }

    private Playhead Play(FoundShow file, TimeSpan origin, TimeSpan now)
    {
        var playhead = new Playhead(now - origin, origin);
        player.Log.Forget(except: file.Name);
        var playlist = new Playlist(file.Home.Folder, [file.Name], PlayMode.Once) { StartAt = playhead.Position };
        UnlessClosed(() => player.Play(playlist, playhead));
        return playhead;
    }

    private void Stop(bool blank, TimeSpan now)
    {
        EndShow(now);
        UnlessClosed(() => player.Stop(blank));
    }

    private void EndShow(TimeSpan now)
    {
        if (_show is not null)
        {
            _show.End(now);
            _previousShow = _show;
        }

        _show = null;
        _playhead = null;
    }

    private void UnlessClosed(Action order)
    {
        lock (_closing)
        {
            if (!_isClosed)
            {
                order();
            }
        }
    }
}
