using PixelBridge.Output.Driving;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>
/// Gives each of one player's decoders a thread of its own. A decoder that is stuck on a hung disk is simply left behind, so it cannot
/// keep the player from a playlist on another disk.
/// </summary>
internal sealed class DecoderThreads(FailureGuard guard) : IDecoderRunner
{
    /// <summary>A MultiSync master can ask for show after show, so only this many threads may be stuck on one folder.</summary>
    private const int MostThreadsInAFolder = 4;

    private static readonly TimeSpan BetweenLooksForRoom = TimeSpan.FromMilliseconds(100);

    /// <summary>The player itself reports a show that does not play.</summary>
    public static readonly ServicePart Part = new("the reading of a show", LightsNeedIt: false);

    private readonly Lock _lock = new();

    /// <summary>It has an entry for each decoder that is at work, so a folder may be in it several times.</summary>
    private readonly List<ShowFolder> _foldersInUse = [];

    public Action Start(ShowDecoder decoder)
    {
        var wakeup = new Wakeup();
        guard.StartThread("decode", Part, realTime: false, () => Run(decoder, wakeup));
        return wakeup.Signal;
    }

    private void Run(ShowDecoder decoder, Wakeup wakeup)
    {
        var folder = decoder.Playlist.Folder;
        decoder.NoteWaitingForDisk();
        while (!TryEnter(folder))
        {
            if (decoder.IsCancelled)
            {
                return;
            }

            wakeup.Wait(BetweenLooksForRoom);
        }

        try
        {
            while (!decoder.IsCancelled)
            {
                var wait = decoder.FillQueue();
                wakeup.Wait(wait);
            }

            decoder.Dispose();
        }
        finally
        {
            Leave(folder);
        }
    }

    private bool TryEnter(ShowFolder folder)
    {
        lock (_lock)
        {
            if (_foldersInUse.Count(used => used == folder) == MostThreadsInAFolder)
            {
                return false;
            }

            _foldersInUse.Add(folder);
            return true;
        }
    }

    private void Leave(ShowFolder folder)
    {
        lock (_lock)
        {
            _foldersInUse.Remove(folder);
        }
    }
}
