using PixelBridge.Output.Driving;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Runtime.Receiving;
using PixelBridge.Service.Runtime.Snapshots;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Library;
using PixelBridge.Service.Shows.MultiSync;
using PixelBridge.Service.Shows.Playback;
using PixelBridge.Service.Shows.Recording;

namespace PixelBridge.Service.Runtime;

/// <summary>
/// Owns the players, the recorder and the MultiSync remote, and keeps them as the config's "shows" section asks. None of them has a
/// thread, a file or a socket until it is used.
/// </summary>
internal sealed class ShowRunner : IDisposable
{
    private static readonly TimeSpan LongestUsualDiskWait = TimeSpan.FromSeconds(1);

    private readonly string _usualFolder;
    private readonly IdleList _idleList;
    private readonly MonotonicClock _clock;
    private readonly FailureGuard _guard;
    private readonly ILogger _logger;
    private volatile ShowFolder _folder;
    private volatile string _boxName = "";

    /// <summary>It is null while "multiSync" is off.</summary>
    private volatile MultiSyncRemote? _remote;

    /// <param name="usualFolder">Where the shows are, unless the config names a folder.</param>
    /// <param name="wake">Wakes the receiving thread.</param>
    public ShowRunner(
        string usualFolder,
        ShowPlayers players,
        MergedLevels levels,
        Action wake,
        MonotonicClock clock,
        FailureGuard guard,
        ILogger logger
    )
    {
        _usualFolder = Path.GetFullPath(usualFolder);
        _folder = new ShowFolder(_usualFolder);
        _idleList = new IdleList(players.Idle);
        _clock = clock;
        _guard = guard;
        _logger = logger;
        Players = players;
        Levels = levels;
        Disk = new ShowDisk(guard, clock, TimeProvider.System);
        Recorder = new Recorder(levels.Copy, wake, Disk, guard, logger);
        Library = new ShowLibrary(Disk, Recorder, TimeProvider.System, logger);
    }

    /// <summary>Where the running config keeps its shows.</summary>
    public ShowFolder Folder => _folder;

    public ShowPlayers Players { get; }

    /// <summary>What the recorder records.</summary>
    public MergedLevels Levels { get; }

    public ShowDisk Disk { get; }

    public Recorder Recorder { get; }

    public ShowLibrary Library { get; }

    /// <summary>
    /// Starts and ends what the plan asks for. It waits for no disk, and calling it again with the same plan does no harm.
    /// </summary>
    /// <param name="idle">This and <paramref name="byHand"/> are the players as they are now.</param>
    public void Apply(BridgePlan plan, PlayerSnapshot idle, PlayerSnapshot byHand)
    {
        var settings = plan.Config.Shows;
        _folder = new ShowFolder(settings.Folder ?? _usualFolder);
        _boxName = plan.Config.Name;
        Library.ClearLeftoversIfNew(Folder);
        _idleList.Follow(Folder, settings.Idle, idle.Playing);
        MoveToNewFolderIfStuck(byHand);
        if (!settings.MultiSync)
        {
            StopFollowing();
        }
        else if (_remote is { } remote)
        {
            remote.Apply(plan);
        }
        else
        {
            var follower = new Follower(Players.MultiSync, new ShowFinder(Disk), () => new ShowHome(Folder, _boxName), _logger);
            _remote = new MultiSyncRemote(plan, follower, _clock, _guard, _logger);
        }
    }

    /// <summary>Starts the MultiSync remote's thread, if the system had none to give when that was switched on.</summary>
    public void RetryMultiSync() => _remote?.StartIfNeeded();

    /// <param name="players">Only the receiving thread can make these.</param>
    public ShowsSnapshot Snapshot(IReadOnlyList<PlayerSnapshot> players) =>
        new(Folder, players, _remote?.Snapshot ?? MultiSyncSnapshot.Empty, Recorder.State, Disk.StuckFolders());

    /// <summary>Call it once the receiving thread has stopped.</summary>
    public void Dispose()
    {
        StopFollowing();

        // A recording that has only just been started gets its first frame here, so that it leaves a show that plays.
        Recorder.Advance(_clock.Now);
        Recorder.Dispose();
        foreach (var player in Players.All)
        {
            player.Stop();
        }
    }

    /// <summary>
    /// A show that plays well stays in its folder. For one that is stuck, another folder is the cure that the status gives.
    /// </summary>
    private void MoveToNewFolderIfStuck(PlayerSnapshot byHand)
    {
        var isStuck = byHand.HasNothingToPlay || byHand.DiskWait?.Length > LongestUsualDiskWait;
        if (isStuck && byHand.Playlist is { } playlist && playlist.Folder != Folder)
        {
            Players.ByHand.Log.Forget();
            Players.ByHand.Play(playlist with { Folder = Folder, StartAt = TimeSpan.Zero });
        }
    }

    private void StopFollowing()
    {
        if (_remote is { } remote)
        {
            _remote = null;
            remote.Dispose();
            Players.MultiSync.Stop();
        }
    }
}
