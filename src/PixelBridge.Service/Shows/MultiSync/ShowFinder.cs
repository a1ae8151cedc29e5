using PixelBridge.Service.Config;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.MultiSync;

/// <summary>Where this box keeps its shows, and the name by which it knows its own copies.</summary>
internal readonly record struct ShowHome(ShowFolder Folder, string BoxName);

/// <summary>The file that is played for a master's show. Two searches give equal values unless the file has changed.</summary>
/// <param name="Name">If no file was found, this is the master's own name, so that the player reports why it cannot be played.</param>
/// <param name="Step">The time of one frame. It is null when the file cannot be read.</param>
internal sealed record FoundShow(ShowHome Home, string Name, FileVersion Version, TimeSpan? Step);

/// <summary>Finds the file for the name that a master has sent, in the same order as FPP does.</summary>
internal sealed class ShowFinder(ShowDisk disk)
{
    /// <summary>This show is played when the master names one that is not here, or uses a name that is refused.</summary>
    public const string Fallback = "fallback.fseq";

    /// <summary>The master's packets wait during a search, so a slow disk is given only this long.</summary>
    private static readonly TimeSpan LongestSearch = TimeSpan.FromSeconds(1);

    /// <param name="earlier">The last result for this name. It stands if its file is unchanged, or the disk does not answer.</param>
    public FoundShow Find(ShowHome home, string masterName, FoundShow? earlier)
    {
        var earlierHere = earlier?.Home == home ? earlier : null;
        try
        {
            return disk.Run(home.Folder, progress => Search(home, masterName, earlierHere, progress), LongestSearch);
        }
        catch (Exception error) when (error is ShowException or TimeoutException)
        {
            return earlierHere ?? NotFound(home, masterName);
        }
    }

    private static FoundShow Search(ShowHome home, string masterName, FoundShow? earlier, DiskProgress progress)
    {
        foreach (var name in Candidates(masterName, home.BoxName))
        {
            progress.BeginStep();
            if (!home.Folder.Has(name))
            {
                continue;
            }

            var version = home.Folder.VersionOf(name);
            var isUnchanged = earlier is { Step: not null } && earlier.Name == name && earlier.Version == version;
            return isUnchanged ? earlier! : new FoundShow(home, name, version, ReadStep(home.Folder, name));
        }

        return NotFound(home, masterName);
    }

    private static FoundShow NotFound(ShowHome home, string masterName) => new(home, masterName, FileVersion.NoSuchFile, Step: null);

    /// <summary>For "song.fseq" on a box called "roof", these are "song-roof.fseq", "song.fseq" and the fallback.</summary>
    private static IEnumerable<string> Candidates(string masterName, string boxName)
    {
        // A name that could be a path is never put to the disk.
        if (!ShowName.IsValid(masterName))
        {
            return [Fallback];
        }

        var ownCopy = masterName.Insert(masterName.Length - ShowName.Extension.Length, $"-{boxName}");
        return new[] { ownCopy, masterName, Fallback }.Where(ShowName.IsValid);
    }

    private static TimeSpan? ReadStep(ShowFolder folder, string name)
    {
        try
        {
            using var file = folder.Open(name);
            return file.Show.Header.Step;
        }
        catch (ShowException)
        {
            // The player meets the same fault, and reports it.
            return null;
        }
    }
}
