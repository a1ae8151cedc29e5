using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Linux;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Files;

/// <summary>The files of the shows, by name. The folder is made when the first is stored. All failures are <see cref="ShowException"/>s.</summary>
internal sealed record ShowFolder(string Path)
{
    /// <summary>Left free for the config, the log and the system. A disk of under 2 GB keeps a twentieth.</summary>
    private const long Reserve = 100 << 20;

    private const string DraftPrefix = ".upload-";

    /// <summary>How many more bytes of shows may go on a file's disk.</summary>
    public static long RoomFor(FileStream file) =>
        Disk.SpaceAround(file.SafeFileHandle) is (var free, > 0 and var total) ? free - Math.Min(Reserve, total / 20) : long.MaxValue;

    public string PathOf(string name) =>
        ShowName.IsValid(name)
            ? System.IO.Path.Join(Path, name)
            : throw new ShowException(ShowFault.BadRequest, $"A show's name must be {ShowName.Form}, not {ShowName.Quote(name)}.");

    public bool Has(string name) => File.Exists(PathOf(name));

    /// <summary>Gives <see cref="FileVersion.NoSuchFile"/> for a file that is missing, badly named or cannot be looked at.</summary>
    public FileVersion VersionOf(string name)
    {
        try
        {
            var file = new FileInfo(PathOf(name));
            var target = file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file;
            return new FileVersion(target.Length, target.LastWriteTimeUtc);
        }
        catch (Exception error) when (error is ShowException || SmallFile.IsFileError(error))
        {
            return FileVersion.NoSuchFile;
        }
    }

    public string[] List() =>
        [
            .. ShowException
                .Guard(Path, "listed", () => Directory.Exists(Path) ? Directory.GetFiles(Path) : [])
                .Select(path => System.IO.Path.GetFileName(path))
                .Where(ShowName.IsValid)
                .Order(StringComparer.OrdinalIgnoreCase),
        ];

    public ShowFile Open(string name) => Attempt(name, "read", _ => new ShowFile(name, OpenBytes(name)));

    public FileStream OpenBytes(string name) =>
        Attempt(
            name,
            "read",
            path =>
            {
                var file = Has(name) ? new FileInfo(path) : throw ShowException.Missing(name, Path);

                // Opening a pipe would wait for ever, and its length is 0 too.
                return (file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file).Length > 0
                    ? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0)
                    : throw FseqException.Empty();
            }
        );

    /// <summary>Makes an empty file under a name that is free.</summary>
    public FileStream Create(string name) =>
        Attempt(
            name,
            "written",
            path =>
            {
                if (System.IO.Path.Exists(path))
                {
                    throw new ShowException(
                        ShowFault.InUse,
                        $"There is already a show {ShowName.Quote(name)}. Delete it, or use another name."
                    );
                }

                Prepare();
                var file = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);
                Libc.Sync(Path);
                return file;
            }
        );

    /// <summary>Makes an empty file that is hidden, and locked while it is open. Its failures are the caller's to explain.</summary>
    public FileStream CreateDraft()
    {
        Prepare();
        var path = System.IO.Path.Join(Path, DraftPrefix + System.IO.Path.GetRandomFileName());
        return new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
    }

    public void Delete(string name) =>
        ShowException.Guard(
            name,
            "deleted",
            () =>
            {
                File.Delete(Has(name) ? PathOf(name) : throw ShowException.Missing(name, Path));
                Libc.Sync(Path);
            }
        );

    /// <summary>A draft that nobody has locked was left by a crash. It is in no list, so its space is freed before any is needed.</summary>
    private void Prepare()
    {
        Durable.CreateFolder(Path);
        foreach (var path in Directory.GetFiles(Path, $"{DraftPrefix}*"))
        {
            try
            {
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.None, 0, FileOptions.DeleteOnClose).Dispose();
            }
            catch (Exception error) when (SmallFile.IsFileError(error))
            {
                // An upload is writing it.
            }
        }
    }

    private T Attempt<T>(string name, string done, Func<string, T> work) => ShowException.Guard(name, done, () => work(PathOf(name)));
}
