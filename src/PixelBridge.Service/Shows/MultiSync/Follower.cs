using System.Text;
using PixelBridge.Protocol.MultiSync;
using PixelBridge.Service.Config;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Shows.MultiSync;

/// <summary>Keeps a deck at the master's seconds. Its thread may touch the disk, and does so only when the show changes or jumps.</summary>
/// <param name="home">Where the shows are, and this box's name.</param>
internal sealed class Follower(Deck deck, Func<(ShowFolder Folder, string Host)> home)
{
    /// <summary>Played when the master names a show that is not here, as on FPP.</summary>
    private const string Fallback = "fallback.fseq";

    /// <summary>A smaller error is slewed away.</summary>
    private static readonly TimeSpan Jump = TimeSpan.FromSeconds(0.5);

    /// <summary>A show that could not be played is tried again this often, so that it joins in once it has been uploaded.</summary>
    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(2);

    private byte[] _named = [];
    private Cue? _cue;
    private TimeSpan _cuedAt;
    private TimeSpan? _step;

    public void Follow(in MultiSyncPacket packet, TimeSpan now)
    {
        var isSameShow = packet.FileName.SequenceEqual(_named);
        if (packet.Kind == MultiSyncKind.Position)
        {
            (_named, _cue, _step) = isSameShow ? (_named, _cue, _step) : (packet.FileName.ToArray(), null, null);

            // Our copy may have another step than the master's, so the frame counts only for a master that sends no seconds.
            MoveTo(
                packet is { Seconds: 0, Frame: > 0 } ? packet.Frame * (_step ??= ReadStep()) : TimeSpan.FromSeconds(packet.Seconds),
                now
            );
        }
        else if (packet.Kind == MultiSyncKind.Blank || (packet.Kind == MultiSyncKind.Stop && isSameShow))
        {
            (_named, _cue) = ([], null);
            deck.Play(Cue.Stop(blank: packet.Kind == MultiSyncKind.Blank));
        }
    }

    private void MoveTo(TimeSpan position, TimeSpan now)
    {
        var origin = now - position;
        if (_cue is null || (origin - _cue.Head.Origin).Duration() > Jump || (now >= _cuedAt + Retry && deck.Log.HasFailed(_cue.Names[0])))
        {
            var (folder, name) = Find();
            deck.Log.Forget(except: name);
            deck.Play(_cue = new Cue(folder, [name], Repeat.Once, new Playhead(position, origin)));
            _cuedAt = now;
        }

        _cue.Head.MasterOrigin = origin;
    }

    /// <summary>A name that could be a path is passed on as it is. The folder refuses it, and that is logged.</summary>
    private (ShowFolder Folder, string Name) Find()
    {
        var ((folder, host), name) = (home(), Encoding.UTF8.GetString(_named));
        string[] choices = ShowName.IsValid(name) ? [name.Insert(name.Length - ShowName.Extension.Length, $"-{host}"), name, Fallback] : [];
        return (folder, choices.Where(ShowName.IsValid).FirstOrDefault(folder.Has, name));
    }

    private TimeSpan ReadStep()
    {
        try
        {
            var (folder, name) = Find();
            using var file = folder.Open(name);
            return file.Show.Header.Step;
        }
        catch (ShowException)
        {
            // The deck meets the same fault, and reports it.
            return TimeSpan.Zero;
        }
    }
}
