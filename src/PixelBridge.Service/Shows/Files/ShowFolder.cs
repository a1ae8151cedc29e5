using System.Text;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Linux;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Files;

/// <summary>
/// Finds the files of the shows by name. The folder is made when the first show is stored. Every failure is a
/// <see cref="ShowException"/>. The methods wait for the disk for as long as it takes, so a request calls them through
/// <see cref="ShowDisk"/>.
/// </summary>
internal sealed record ShowFolder(string Path)
{
    /// <summary>This much is left free for the config, the log and the system.</summary>
    private const long ReservedBytes = 100 << 20;

    /// <summary>On a disk of under 2 GB, a twentieth is left free instead.</summary>
    private const int ReservedShareDivisor = 20;

    /// <summary>How many more bytes of shows may go on the disk that a file is on.</summary>
    public static long RoomFor(FileStream file)
    {
        var (free, total) = Disk.SpaceAround(file.SafeFileHandle);
        if (total == 0)
        {
            // The file system does not tell its size.
            return long.MaxValue;
        }

        return free - Math.Min(ReservedBytes, total / ReservedShareDivisor);
    }

    /// <summary>The path that a new show of this name gets. It touches no disk.</summary>
    public string PathOf(string name)
    {
        RefuseBadName(name);
        return System.IO.Path.Join(Path, name);
    }

    /// <summary>Whether the show's file is there. It is false too if the disk fails, and <see cref="Open"/> then says why.</summary>
    public bool Has(string name) => VersionOf(name) != FileVersion.NoSuchFile;

    /// <summary>Gives <see cref="FileVersion.NoSuchFile"/> for a file that is missing, badly named or cannot be looked at.</summary>
    public FileVersion VersionOf(string name)
    {
        try
        {
            return Find(name) is { } path ? FileVersion.Of(FileCalls.StatusOf(path, followLinks: true)) : FileVersion.NoSuchFile;
        }
        catch (Exception error) when (error is ShowException or IOException)
        {
            return FileVersion.NoSuchFile;
        }
    }

    /// <summary>The names of the folder's entries that a show could have, in alphabetical order.</summary>
    public string[] List()
    {
        var storedNames = ShowException.Guard(Path, "listed", () => FileCalls.NamesIn(Encoding.UTF8.GetBytes(Path)));
        return [.. storedNames.Select(StoredName.Decode).Where(ShowName.IsValid).Distinct().Order(StringComparer.OrdinalIgnoreCase)];
    }

    public ShowFile Open(string name) => ShowException.Guard(name, "read", () => new ShowFile(name, OpenStream(name)));

    /// <summary>Opens the show's file without looking at what it holds.</summary>
    public FileStream OpenBytes(string name) => ShowException.Guard(name, "read", () => OpenStream(name));

    /// <exception cref="ShowException">The name is taken.</exception>
    public void RefuseIfTaken(string name)
    {
        if (ShowException.Guard(name, "written", () => Find(name)) is not null)
        {
            throw new ShowException(ShowFault.InUse, $"There is already a show {ShowName.Quote(name)}. Delete it, or use another name.");
        }
    }

    /// <summary>Deletes the show. A power cut can bring it back until <see cref="Sync"/> has been called.</summary>
    public void Delete(string name)
    {
        var deletedCount = ShowException.Guard(name, "deleted", () => DeleteAll(PossiblePathsOf(name)));
        if (deletedCount == 0)
        {
            throw ShowException.Missing(name, Path);
        }
    }

    /// <summary>Deletes a file that has the name in Windows-1252, once a new file has the same name in UTF-8.</summary>
    public void DeleteOtherSpellings(string name) => ShowException.Guard(name, "replaced", () => DeleteAll(PossiblePathsOf(name).Skip(1)));

    /// <summary>Returns when the folder's list of files is on the disk.</summary>
    public void Sync() => ShowException.Guard(Path, "written", () => Libc.Sync(Path));

    private static void RefuseBadName(string name)
    {
        if (!ShowName.IsValid(name))
        {
            throw new ShowException(ShowFault.BadRequest, $"A show's name must be {ShowName.Form}, not {ShowName.Quote(name)}.");
        }
    }

    /// <summary>A link counts even if it leads nowhere, so that it can be deleted. A folder does not count.</summary>
    private static bool IsFile(byte[] path) =>
        FileCalls.StatusOf(path, followLinks: false).Kind is not (FileKind.Missing or FileKind.Folder);

    private static int DeleteAll(IEnumerable<byte[]> paths)
    {
        var files = paths.Where(IsFile).ToList();
        foreach (var file in files)
        {
            FileCalls.Delete(file);
        }

        return files.Count;
    }

    private List<byte[]> PossiblePathsOf(string name)
    {
        RefuseBadName(name);
        var folder = Encoding.UTF8.GetBytes($"{Path}/");
        return StoredName.Spellings(name).ConvertAll<byte[]>(spelling => [.. folder, .. spelling]);
    }

    /// <returns>Null if the disk has answered that there is no such file.</returns>
    private byte[]? Find(string name) => PossiblePathsOf(name).Find(IsFile);

    private FileStream OpenStream(string name)
    {
        var path = Find(name) ?? throw ShowException.Missing(name, Path);
        var status = FileCalls.StatusOf(path, followLinks: true);
        if (status.Kind is FileKind.Missing or FileKind.Folder)
        {
            throw new FseqException("is a link that leads to no file. Delete it, or put back the file that it names.");
        }

        // Opening a pipe would wait for ever.
        if (status.Kind == FileKind.Special || status.Length == 0)
        {
            throw FseqException.Empty();
        }

        var handle = FileCalls.OpenToRead(path);
        try
        {
            return new FileStream(handle, FileAccess.Read, bufferSize: 0);
        }
        catch
        {
            handle.Dispose();
            throw;
        }
    }
}
