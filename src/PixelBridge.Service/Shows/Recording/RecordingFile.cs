using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Recording;

/// <summary>A recording's file in the shows folder, together with the session that writes it.</summary>
internal sealed class RecordingFile : IDisposable
{
    private readonly DraftFile _draft;

    /// <summary>Makes the file. It gets its name only once it has its header, so that what a crash leaves can be known as ours.</summary>
    /// <exception cref="ShowException">The name is taken, or the disk is nearly full.</exception>
    public RecordingFile(ShowFolder folder, RecordingRequest request, DiskProgress progress)
    {
        Folder = folder;
        Request = request;
        ShowDrafts.DeleteIfEmptyRecording(folder, request.Name);
        folder.RefuseIfTaken(request.Name);
        _draft = ShowDrafts.Create(folder, request.Name, progress);
        try
        {
            progress.BeginStep();
            Session = new RecordingSession(request, new RecordingTarget(_draft.Stream, Sync, Room));
            _draft.GiveRealName(overwrite: false, beforeStep: _ => progress.BeginSlowStep());
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>It is raised on the writing thread whenever the disk has answered a call.</summary>
    public event Action? DiskAnswered;

    public ShowFolder Folder { get; }

    public RecordingRequest Request { get; }

    public RecordingSession Session { get; }

    /// <summary>Closes the file. A file with no frame is deleted, because it would only keep its name taken.</summary>
    public void Dispose()
    {
        // The session is null if the constructor failed to make it.
        Session?.Dispose();
        _draft.Dispose();
        if (_draft.HasRealName && Session!.Committed == TimeSpan.Zero)
        {
            ShowDrafts.DeleteIfEmptyRecording(Folder, Request.Name);
        }
    }

    private void Sync()
    {
        DiskAnswered?.Invoke();
        FileWrites.Sync(_draft.Stream);
        DiskAnswered?.Invoke();
    }

    private long Room()
    {
        var room = ShowFolder.RoomFor(_draft.Stream);
        DiskAnswered?.Invoke();
        return room;
    }
}
