using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Files;

/// <summary>A show that is open. It goes on reading the same file if another takes its name.</summary>
internal sealed class ShowFile : IDisposable
{
    private readonly FileStream _file;
    private readonly (string Path, DateTime Written, long Length) _opened;

    /// <param name="file">Closed with this, or at once if it cannot be played.</param>
    public ShowFile(string name, FileStream file)
    {
        try
        {
            (_file, _opened) = (file, (file.Name, File.GetLastWriteTimeUtc(file.SafeFileHandle), file.Length));
            Reader = new FseqReader(file);
            Show = new Show(name, Reader.Header);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public Show Show { get; }

    public FseqReader Reader { get; }

    public long Bytes => _opened.Length;

    /// <summary>Whether opening a path would give this same show.</summary>
    public bool IsAt(string path) =>
        new FileInfo(path) is { Exists: true } now && (now.FullName, now.LastWriteTimeUtc, now.Length) == _opened;

    public void Dispose()
    {
        Reader.Dispose();
        _file.Dispose();
    }
}
