using System.Collections.Concurrent;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Recording;

namespace PixelBridge.Service.Shows.Library;

/// <summary>
/// Does everything that a user can do with the shows' files, and holds the rules and the log lines for it. No method waits for a disk
/// without a time limit, and any thread may call them. Every refusal is a <see cref="ShowException"/>.
/// </summary>
internal sealed class ShowLibrary(ShowDisk disk, Recorder recorder, TimeProvider time, ILogger logger)
{
    /// <summary>Each folder has its own turn, so that an upload to a disk that hangs does not delay one to another disk.</summary>
    private readonly ConcurrentDictionary<ShowFolder, SemaphoreSlim> _turnsToVerify = [];
    private ShowFolder? _clearedFolder;

    /// <summary>
    /// Clears what a crash has left in the folder, unless it is the same folder as last time. It returns at once, so call it whenever
    /// a config is applied.
    /// </summary>
    public void ClearLeftoversIfNew(ShowFolder folder)
    {
        var previous = Interlocked.Exchange(ref _clearedFolder, folder);
        if (previous != folder)
        {
            disk.RunInBackground(folder, progress => ShowDrafts.ClearLeftovers(folder, progress));
        }
    }

    public Task<IReadOnlyList<ListedShow>> ListAsync(ShowFolder folder, CancellationToken cancel) =>
        disk.RunAsync<IReadOnlyList<ListedShow>>(folder, progress => List(folder, progress), cancel);

    /// <summary>Opens and closes a show, to learn whether it can be played from the given position.</summary>
    public async Task<Show> CheckPlayableAsync(ShowFolder folder, string name, TimeSpan position, CancellationToken cancel)
    {
        try
        {
            var playable = await disk.RunAsync(folder, () => Describe(folder, name), cancel);
            var length = playable.Show.Header.Length;
            if (position >= length)
            {
                throw new ShowException(
                    ShowFault.BadRequest,
                    $"{ShowName.Quote(name)} lasts {length.TotalSeconds} s, so it cannot start at {position.TotalSeconds} s."
                );
            }

            return playable.Show;
        }
        catch (ShowException)
        {
            // A recording that has only just begun would be called empty or short, and the user would be told to make it again.
            recorder.RefuseIfRecording(folder, name);
            throw;
        }
    }

    /// <summary>Opens a show's file for a client. Dispose of the result with "await using".</summary>
    public async Task<ShowDownload> OpenDownloadAsync(ShowFolder folder, string name, CancellationToken cancel)
    {
        recorder.RefuseIfRecording(folder, name);
        return await disk.RunAsync(folder, () => new ShowDownload(disk, folder, name), cancel);
    }

    /// <summary>Stores a show. It replaces one of the same name only when all of it has been verified.</summary>
    /// <param name="length">The upload's length, or null if the client has not stated it.</param>
    public async Task<PlayableShow> UploadAsync(ShowFolder folder, string name, Stream body, long? length, CancellationToken cancel)
    {
        recorder.RefuseIfRecording(folder, name);
        var upload = new ShowUpload(disk, folder, name, new UploadBody(name, body, time), length);
        var turnToVerify = _turnsToVerify.GetOrAdd(folder, _ => new SemaphoreSlim(1));
        var stored = await upload.StoreAsync(turnToVerify, () => recorder.RefuseIfRecording(folder, name), cancel);
        logger.News($"{ShowName.Quote(name)} is uploaded.");
        return stored;
    }

    /// <summary>Deletes a show's file. The caller stops the show if it is being played by hand.</summary>
    public async Task DeleteAsync(ShowFolder folder, string name)
    {
        recorder.RefuseIfRecording(folder, name);

        // A client that leaves does not cancel this, because the caller must learn whether the file is gone.
        await disk.RunAsync(folder, progress => Delete(folder, name, progress), CancellationToken.None);
        logger.News($"{ShowName.Quote(name)} is deleted.");
        await disk.FinishAsync(folder, folder.Sync);
    }

    public Task StartRecordingAsync(ShowFolder folder, RecordingRequest request, CancellationToken cancel) =>
        recorder.StartAsync(folder, request, cancel);

    /// <summary>Stops the recording, and waits until its file is whole or its disk has stalled.</summary>
    public Task StopRecordingAsync(CancellationToken cancel) => recorder.StopAsync(cancel);

    private static List<ListedShow> List(ShowFolder folder, DiskProgress progress)
    {
        List<ListedShow> shows = [];
        foreach (var name in folder.List())
        {
            progress.BeginStep();
            try
            {
                shows.Add(Describe(folder, name));
            }
            catch (ShowException error) when (error.Fault == ShowFault.Missing)
            {
                // The entry is a folder, or the file has just been deleted.
            }
            catch (ShowException error)
            {
                shows.Add(new UnplayableShow(name, error.Message));
            }
        }

        return shows;
    }

    private static PlayableShow Describe(ShowFolder folder, string name)
    {
        using var file = folder.Open(name);
        return new PlayableShow(file.Show, file.Version.Length);
    }

    /// <returns>The name, because work for the disk must have a result.</returns>
    private static string Delete(ShowFolder folder, string name, DiskProgress progress)
    {
        // The look is a quick step, so a disk that hangs is found soon. Freeing a large file's space may take a working disk long.
        _ = folder.VersionOf(name);
        progress.BeginSlowStep();
        folder.Delete(name);
        return name;
    }
}
