using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Files;

/// <summary>A show that is open. It goes on reading the same file if another file takes its name.</summary>
internal sealed class ShowFile : IDisposable
{
    private readonly FileStream _file;
    private readonly OverwriteDetector _overwriteDetector;

    /// <param name="file">It is closed with this object, or at once if it cannot be played.</param>
    public ShowFile(string name, FileStream file)
    {
        _file = file;
        try
        {
            Version = FileVersion.Of(FileCalls.StatusOf(file.SafeFileHandle));
            var start = FseqReader.ReadStart(file);
            Reader = new FseqReader(file, start);
            Show = new Show(name, Reader.Header);
            _overwriteDetector = new OverwriteDetector(file.SafeFileHandle, Reader.Header, start);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public Show Show { get; }

    public FseqReader Reader { get; }

    /// <summary>The file's version when it was opened. It equals <see cref="ShowFolder.VersionOf"/> until the file changes.</summary>
    public FileVersion Version { get; }

    /// <summary>Reads the frame that <see cref="FseqReader.Next"/> names, and allocates nothing for it.</summary>
    /// <exception cref="ShowException">
    /// The frame cannot be read, or a different show has been written over the file. The levels must then not be used.
    /// </exception>
    public void Read(Span<byte> levels)
    {
        try
        {
            ReadUnlessOverwritten(levels);
        }
        catch (Exception error) when (ShowException.Explains(error))
        {
            throw ShowException.About(Show.Name, "read", error);
        }
    }

    public void Dispose()
    {
        Reader.Dispose();
        _file.Dispose();
    }

    private void ReadUnlessOverwritten(Span<byte> levels)
    {
        try
        {
            Reader.Read(levels);
        }
        catch (FseqException)
        {
            // Another show's bytes look like damage to this show's reader.
            ThrowIfOverwritten();
            throw;
        }

        // The check follows the read, so that an overwrite between the two cannot slip through.
        ThrowIfOverwritten();
    }

    private void ThrowIfOverwritten()
    {
        if (_overwriteDetector.IsOverwritten())
        {
            throw new ShowException(
                ShowFault.Overwritten,
                $"{ShowName.Quote(Show.Name)} was overwritten while it was playing. Play it again once the copy has finished."
            );
        }
    }
}
