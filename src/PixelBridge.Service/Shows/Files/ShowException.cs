using PixelBridge.Output.Ports;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Files;

/// <summary>The kinds of <see cref="ShowException"/>. Each has its own HTTP status.</summary>
internal enum ShowFault
{
    BadRequest,
    Missing,

    /// <summary>The name is taken, or the recorder is busy.</summary>
    InUse,
    BadFile,

    /// <summary>A different show was written over the file while it was open.</summary>
    Overwritten,

    /// <summary>The disk is nearly full, or cannot hold so large a file.</summary>
    DiskFull,

    /// <summary>The disk answered with an error.</summary>
    Disk,

    /// <summary>The disk did not answer in time.</summary>
    DiskNotAnswering,

    /// <summary>The request waited too long behind other work, such as the sync of an upload.</summary>
    DiskBusy,

    /// <summary>The client stopped sending in the middle of an upload.</summary>
    UploadStalled,
}

/// <summary>Says that something cannot be done with a show. The message names the show, the cause and the cure.</summary>
internal sealed class ShowException(ShowFault fault, string message) : Exception(message)
{
    public const string NotAnsweringCure = "Check the disk and its cable or network, or set \"shows.folder\" to a folder on another disk.";

    public ShowFault Fault => fault;

    /// <summary>Whether the error is one that a bad file or a bad disk causes, and so one that <see cref="About"/> can explain.</summary>
    public static bool Explains(Exception error) => error is FseqException or IOException or UnauthorizedAccessException;

    /// <param name="done">What was being done to the show. It follows "cannot be", as "read" or "stored" does.</param>
    /// <param name="error">An error for which <see cref="Explains"/> is true.</param>
    public static ShowException About(string name, string done, Exception error) =>
        error switch
        {
            FseqException => new(ShowFault.BadFile, $"{ShowName.Quote(name)} {error.Message}"),
            IOException { HResult: Errno.NoSpace or Errno.OverQuota } => Full(name, done),
            IOException { HResult: FileWrites.FileTooLarge } => TooLarge(name, done),
            _ => DiskError(name, done, error),
        };

    /// <summary>Does work on a show's file, and turns the failure of the file or the disk into a <see cref="ShowException"/>.</summary>
    public static T Guard<T>(string name, string done, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (Explains(error))
        {
            throw About(name, done, error);
        }
    }

    public static void Guard(string name, string done, Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (Explains(error))
        {
            throw About(name, done, error);
        }
    }

    public static ShowException Missing(string name, string folder) =>
        new(ShowFault.Missing, $"There is no show {ShowName.Quote(name)} in {folder}. Upload it on the web page, or copy it there.");

    public static ShowException Full(string name, string done) =>
        new(ShowFault.DiskFull, $"{ShowName.Quote(name)} cannot be {done}: the disk is nearly full. Delete a show, or use a larger disk.");

    public static string NotAnsweringCause(string folder) =>
        $"Shows cannot be read or stored, because the disk of {Words.Printable(folder)} is not answering.";

    public static ShowException NotAnswering(string folder) =>
        new(ShowFault.DiskNotAnswering, $"{NotAnsweringCause(folder)} {NotAnsweringCure}");

    public static ShowException Busy(string folder) =>
        new(ShowFault.DiskBusy, $"The disk of {Words.Printable(folder)} is busy with another show. Try again in a few seconds.");

    private static ShowException TooLarge(string name, string done) =>
        new(
            ShowFault.DiskFull,
            $"{ShowName.Quote(name)} cannot be {done}: it has reached the largest file size that the disk allows, which is 4 GB on FAT32. "
                + "Split the show, or format the disk as exFAT or ext4."
        );

    private static ShowException DiskError(string name, string done, Exception error)
    {
        var reason = Words.Printable(error.Message.TrimEnd('.'));
        return new ShowException(
            ShowFault.Disk,
            $"{ShowName.Quote(name)} cannot be {done}: {reason}. Check the disk, and that the service may use the shows folder."
        );
    }
}
