using System.Text;

namespace PixelBridge.Service.Platform.Files;

/// <summary>
/// A new file that has a hidden name until it is ready. Disposing of it deletes it, unless it has been given its real name. Only a
/// crash leaves a draft behind, and <see cref="DeleteIfAbandoned"/> can tell such a draft from one that is still being written.
/// </summary>
internal sealed class DraftFile : IDisposable
{
    private static readonly Lock OpenPathsLock = new();

    /// <summary>
    /// These are the hidden names and the real names of the drafts that this process has open. Other processes go by a draft's lock,
    /// but the lock is taken just after the file is made, and is released just before the rename.
    /// </summary>
    private static readonly List<string> OpenPaths = [];

    private readonly string _path;
    private readonly string _target;
    private int _timesDisposed;

    /// <param name="path">The full path of the hidden name.</param>
    /// <param name="target">The full path of the real name, in the same folder.</param>
    /// <param name="mode">By default the umask decides.</param>
    public DraftFile(string path, string target, UnixFileMode? mode = null)
    {
        _path = path;
        _target = target;
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.None,
            UnixCreateMode = mode,
            BufferSize = 0,
        };
        FileCalls.IgnoreFileSizeSignal();
        RememberPaths();
        try
        {
            Stream = new FileStream(path, options);
        }
        catch
        {
            ForgetPaths();
            throw;
        }
    }

    /// <summary>Write to it through <see cref="FileWrites"/>. It stays open after the rename.</summary>
    public FileStream Stream { get; }

    public bool HasRealName { get; private set; }

    /// <summary>Whether this process is writing a file that has this full path, or that will be given it.</summary>
    public static bool IsOpen(string path)
    {
        lock (OpenPathsLock)
        {
            return OpenPaths.Contains(path);
        }
    }

    /// <summary>Deletes a draft that no process is writing. A link, a folder and a file that cannot be deleted are left alone.</summary>
    public static void DeleteIfAbandoned(string path)
    {
        try
        {
            if (!IsOpen(path) && FileCalls.StatusOf(Encoding.UTF8.GetBytes(path), followLinks: false).Kind == FileKind.Regular)
            {
                // This open needs the lock, so it fails while another process is writing the draft.
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose).Dispose();
            }
        }
        catch (Exception error) when (SmallFile.IsFileError(error))
        {
            // The draft is in use, or the disk does not let it go now. A later search for drafts finds it again.
        }
    }

    /// <summary>Renames the file as <see cref="Durable.Move"/> does. From the rename on, it holds no lock that stops a reader.</summary>
    public void GiveRealName(bool overwrite, Action<MoveStep>? beforeStep = null)
    {
        Durable.Move(_path, _target, overwrite, BeforeStep);

        void BeforeStep(MoveStep step)
        {
            if (step == MoveStep.Rename)
            {
                FileCalls.Unlock(Stream.SafeFileHandle);
            }
            else if (step == MoveStep.SyncTarget)
            {
                HasRealName = true;
            }

            beforeStep?.Invoke(step);
        }
    }

    public void Dispose()
    {
        if (Interlocked.Increment(ref _timesDisposed) > 1)
        {
            return;
        }

        try
        {
            Stream.Dispose();
            if (!HasRealName)
            {
                File.Delete(_path);
            }
        }
        catch (Exception error) when (SmallFile.IsFileError(error))
        {
            // The draft is now an abandoned one, and a later search for drafts deletes it.
        }
        finally
        {
            ForgetPaths();
        }
    }

    private void RememberPaths()
    {
        lock (OpenPathsLock)
        {
            OpenPaths.Add(_path);
            OpenPaths.Add(_target);
        }
    }

    private void ForgetPaths()
    {
        lock (OpenPathsLock)
        {
            OpenPaths.Remove(_path);
            OpenPaths.Remove(_target);
        }
    }
}
