using PixelBridge.Output.Driving;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Runtime.Receiving;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Library;
using PixelBridge.Service.Shows.MultiSync;
using PixelBridge.Service.Shows.Playback;
using PixelBridge.Service.Shows.Recording;

namespace PixelBridge.Service.Runtime;

/// <summary>
/// The player, the recorder and the MultiSync remote, joined to the bridge. Until one of them is used there is no thread, file,
/// socket or frame buffer for it, and the receiving thread finds nothing to do here.
/// </summary>
internal sealed class ShowRunner : ITimedWork, IDisposable
{
    private readonly string _usualFolder;
    private readonly MonotonicClock _clock;
    private readonly FailureGuard _guard;
    private readonly ILogger _logger;
    private readonly MergedLevels _levels;
    private string _name = "";

    /// <param name="wake">Makes the receive loop come round.</param>
    public ShowRunner(string usualFolder, MergedLevels levels, Action wake, MonotonicClock clock, FailureGuard guard, ILogger logger)
    {
        _guard = guard;
        Disk = new ShowDisk(guard, clock, TimeProvider.System);
        (_usualFolder, _levels, _clock, _logger) = (Path.GetFullPath(usualFolder), levels, clock, logger);
        (Folder, Player, Recorder) = (new(_usualFolder), new(clock, wake, logger), new(levels.Copy, wake, Disk, guard, logger));
        Library = new ShowLibrary(Disk, Recorder, TimeProvider.System, logger);
    }

    public ShowFolder Folder { get; private set; }

    public ShowDisk Disk { get; }

    public ShowLibrary Library { get; }

    public Player Player { get; }

    public Recorder Recorder { get; }

    /// <summary>Null while "multiSync" is off.</summary>
    public MultiSyncRemote? Remote { get; private set; }

    public TimeSpan NextDeadline => Times.Earlier(Player.Arbiter.NextDeadline, Recorder.NextDeadline);

    public void Advance(TimeSpan now)
    {
        Player.Arbiter.Advance(now);
        Recorder.Advance(now);
    }

    /// <returns>What the receiving thread must do, once the receiver has the plan.</returns>
    public Action Prepare(BridgePlan plan, DeviceEngine[] devices) => Player.Prepare(plan, devices) + (() => _levels.Follow(plan));

    /// <summary>Starts and ends what the plan's "shows" section asks for.</summary>
    public void Apply(BridgePlan plan)
    {
        var settings = plan.Config.Shows;
        (Folder, _name) = (new ShowFolder(settings.Folder ?? _usualFolder), plan.Config.Name);
        Library.ClearLeftoversIfNew(Folder);
        Player.SetIdle(Folder, settings.Idle);
        if (settings.MultiSync)
        {
            Remote?.Apply(plan);
            Remote ??= new MultiSyncRemote(plan, NewFollower(), _clock, _guard, _logger);
        }
        else if (Remote is { } remote)
        {
            Remote = null;
            remote.Dispose();
            Player.MasterDeck().Play(Cue.Stop());
        }
    }

    /// <exception cref="ShowException">It cannot be played, and what was playing goes on.</exception>
    public async Task PlayAsync(PlayOrder order, CancellationToken cancel)
    {
        var folder = Folder;
        await Library.CheckPlayableAsync(folder, order.Name, order.At ?? TimeSpan.Zero, cancel);
        await Disk.RunAsync(folder, () => Start(folder, order), cancel);
    }

    /// <exception cref="ShowException">It has not started.</exception>
    public Task RecordAsync(string name, int stepMs, TimeSpan? length, CancellationToken cancel) =>
        Library.StartRecordingAsync(Folder, new RecordingRequest(name, _levels.Feeds, stepMs, length), cancel);

    /// <summary>Deletes a show, and stops it if it is being played by hand.</summary>
    public async Task DeleteAsync(string name)
    {
        await Library.DeleteAsync(Folder, name);
        if (Player.Arbiter.ByHand?.Cue.Names.Contains(name) == true)
        {
            Player.Stop();
        }
    }

    /// <summary>For when the receive loop has stopped, so that the outputs keep the show's last picture if onStop says to.</summary>
    public void Dispose()
    {
        Remote?.Dispose();
        Recorder.Advance(_clock.Now);
        Recorder.Dispose();
        Player.Dispose();
    }

    private PlayOrder Start(ShowFolder folder, PlayOrder order)
    {
        Player.Play(folder, order);
        return order;
    }

    private Follower NewFollower() => new(Player.MasterDeck(), new ShowFinder(Disk), () => new ShowHome(Folder, _name), _logger);
}
