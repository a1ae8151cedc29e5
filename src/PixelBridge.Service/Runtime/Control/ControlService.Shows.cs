using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Library;
using PixelBridge.Service.Shows.Playback;
using PixelBridge.Service.Shows.Recording;

namespace PixelBridge.Service.Runtime.Control;

/// <summary>
/// This part of the control service plays and records shows, and keeps their files. No method waits for a disk without a time limit.
/// Each refuses with a <see cref="ShowException"/>, and what was playing then goes on.
/// </summary>
internal sealed partial class ControlService
{
    /// <summary>The caller waits this long for a show's first frame. If the disk takes longer, the show still plays when it can.</summary>
    private static readonly TimeSpan LongestWaitForAFrame = TimeSpan.FromSeconds(3);

    private ShowRunner Shows => bridge.Shows;

    private ShowPlayer HandPlayer => Shows.Players.ByHand;

    /// <summary>Plays a show over the consoles, or seeks or pauses in it. It returns when the first frame is on the outputs.</summary>
    public async Task PlayAsync(PlayOrder order, CancellationToken cancel)
    {
        var folder = Shows.Folder;
        await Shows.Library.CheckPlayableAsync(folder, order.Name, order.At ?? TimeSpan.Zero, cancel);

        Task firstFrame;
        lock (_lock)
        {
            var player = HandPlayerNow();
            var playlist = order.ToPlaylist(folder, player);
            if (!order.CarriesOn(player))
            {
                HandPlayer.Log.Forget();
                var inALoop = playlist.Mode == PlayMode.Loop ? " in a loop" : "";
                logger.News($"Playing {ShowName.Quote(order.Name)}{inALoop}.");
            }

            firstFrame = HandPlayer.Play(playlist);
        }

        await firstFrame.WaitAsync(LongestWaitForAFrame, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (HandPlayerNow().Error is { } error)
        {
            throw new ShowException(ShowFault.BadFile, error);
        }
    }

    /// <summary>Stops the show that is played by hand, if there is one. It returns when the outputs have chosen again.</summary>
    public Task StopShowAsync()
    {
        lock (_lock)
        {
            if (HandPlayerNow().Playing is { } playing)
            {
                logger.News($"{ShowName.Quote(playing.Show.Name)} is stopped.");
            }

            return HandPlayer.Stop();
        }
    }

    /// <param name="length">How long to record, or null to record until it is stopped.</param>
    public Task StartRecordingAsync(string name, int stepMs, TimeSpan? length, CancellationToken cancel)
    {
        var feeds = bridge.Loop.Invoke(() => Shows.Levels.Feeds);
        return Shows.Library.StartRecordingAsync(Shows.Folder, new RecordingRequest(name, feeds, stepMs, length), cancel);
    }

    /// <summary>It returns when the recording's file is whole, or its disk has stalled.</summary>
    public Task StopRecordingAsync(CancellationToken cancel) => Shows.Library.StopRecordingAsync(cancel);

    public async Task<ShowListing> ListShowsAsync(CancellationToken cancel)
    {
        var folder = Shows.Folder;
        return new ShowListing(folder, await Shows.Library.ListAsync(folder, cancel));
    }

    public Task<ShowDownload> OpenDownloadAsync(string name, CancellationToken cancel) =>
        Shows.Library.OpenDownloadAsync(Shows.Folder, name, cancel);

    /// <param name="length">The upload's length, or null if the client has not stated it.</param>
    public Task<PlayableShow> UploadShowAsync(string name, Stream body, long? length, CancellationToken cancel) =>
        Shows.Library.UploadAsync(Shows.Folder, name, body, length, cancel);

    /// <summary>Deletes a show, and stops it if it is being played by hand.</summary>
    public async Task DeleteShowAsync(string name)
    {
        await Shows.Library.DeleteAsync(Shows.Folder, name);

        var stopped = Task.CompletedTask;
        lock (_lock)
        {
            if (HandPlayerNow().Playlist?.Names.Contains(name) == true)
            {
                stopped = StopShowAsync();
            }
        }

        await stopped;
    }

    private PlayerSnapshot HandPlayerNow() => bridge.Snapshot().Shows.Player(PlayerRole.Hand);
}
