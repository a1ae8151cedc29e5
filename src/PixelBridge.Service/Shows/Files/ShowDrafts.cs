using System.Text;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Files;

/// <summary>Makes the hidden files in which uploads and recordings begin, and clears what a crash has left of them.</summary>
internal static class ShowDrafts
{
    private const string Prefix = ".upload-";

    /// <summary>Makes the draft of a show. Abandoned drafts are in no list, so their space is freed first.</summary>
    /// <exception cref="IOException">The draft cannot be made. The caller explains that.</exception>
    public static DraftFile Create(ShowFolder folder, string name, DiskProgress progress)
    {
        var target = folder.PathOf(name);
        if (FileCalls.StatusOf(Encoding.UTF8.GetBytes(folder.Path), followLinks: true).Kind == FileKind.Missing)
        {
            progress.BeginSlowStep();
            Durable.CreateFolder(folder.Path);
        }

        ClearAbandonedDrafts(folder, progress);
        progress.BeginStep();
        return new DraftFile(Path.Join(folder.Path, Prefix + Path.GetRandomFileName()), target);
    }

    /// <summary>Deletes abandoned drafts and empty recordings. Whatever the disk does not let go is left for the next time.</summary>
    public static void ClearLeftovers(ShowFolder folder, DiskProgress progress)
    {
        try
        {
            ClearAbandonedDrafts(folder, progress);
            progress.BeginStep();
            foreach (var name in folder.List())
            {
                progress.BeginStep();
                DeleteIfEmptyRecording(folder, name);
            }
        }
        catch (Exception error) when (error is ShowException || SmallFile.IsFileError(error))
        {
            // The folder cannot be listed. Whoever needs a show from it reports that.
        }
    }

    /// <summary>
    /// Deletes a recording that was killed before its first frame was counted. A recording gets its name only once it has our header,
    /// so a file without that header is never ours. A file of 0 bytes, for example, may be one that a user has begun to copy in.
    /// </summary>
    public static void DeleteIfEmptyRecording(ShowFolder folder, string name)
    {
        try
        {
            var version = folder.VersionOf(name);
            var isLeftover = IsEmptyRecording(folder, name) && !DraftFile.IsOpen(folder.PathOf(name));

            // The version shows that no recording has finished, and no upload has arrived, since the header was read.
            if (isLeftover && folder.VersionOf(name) == version)
            {
                folder.Delete(name);
            }
        }
        catch (Exception error) when (error is ShowException || ShowException.Explains(error))
        {
            // A file that cannot be read is not known to be ours.
        }
    }

    private static bool IsEmptyRecording(ShowFolder folder, string name)
    {
        using var file = folder.OpenBytes(name);
        return HeaderReader.IsEmptyRecording(FseqReader.ReadStart(file));
    }

    private static void ClearAbandonedDrafts(ShowFolder folder, DiskProgress progress)
    {
        var names = FileCalls.NamesIn(Encoding.UTF8.GetBytes(folder.Path)).Select(StoredName.Decode);
        foreach (var name in names.Where(name => name.StartsWith(Prefix, StringComparison.Ordinal)))
        {
            // A user may call a show ".upload-1.fseq" to hide it, and none of our drafts has that ending.
            if (!name.EndsWith(ShowName.Extension, StringComparison.OrdinalIgnoreCase))
            {
                progress.BeginSlowStep();
                DraftFile.DeleteIfAbandoned(Path.Join(folder.Path, name));
            }
        }
    }
}
