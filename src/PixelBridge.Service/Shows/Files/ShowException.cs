using PixelBridge.Output.Ports;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Files;

internal enum ShowFault
{
    BadRequest,
    Missing,

    /// <summary>The name, or the recorder, is taken.</summary>
    InUse,
    BadFile,

    /// <summary>A different show was written over the file while it was open.</summary>
    Overwritten,
    DiskFull,
    Disk,
}

/// <summary>Something that cannot be done with a show. The message names the show, the cause and the cure.</summary>
internal sealed class ShowException(ShowFault fault, string message) : Exception(message)
{
    public ShowFault Fault => fault;

    public static bool Explains(Exception error) => error is FseqException or IOException or UnauthorizedAccessException;

    /// <param name="done">What was being done to it, such as "read".</param>
    /// <param name="error">One that this <see cref="Explains"/>.</param>
    public static ShowException About(string name, string done, Exception error) =>
        error switch
        {
            FseqException => new(ShowFault.BadFile, $"{ShowName.Quote(name)} {error.Message}"),
            IOException { HResult: Errno.NoSpace or Errno.OverQuota } => Full(name, done),
            _ => new(
                ShowFault.Disk,
                $"{ShowName.Quote(name)} cannot be {done}: {Words.Printable(error.Message.TrimEnd('.'))}. "
                    + "Check the disk, and that the service may use the shows folder."
            ),
        };

    /// <summary>Does work on a show's file, and explains its failure.</summary>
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

    public static void Guard(string name, string done, Action work) =>
        Guard(
            name,
            done,
            () =>
            {
                work();
                return true;
            }
        );

    public static ShowException Missing(string name, string folder) =>
        new(ShowFault.Missing, $"There is no show {ShowName.Quote(name)} in {folder}. Upload it on the web page, or copy it there.");

    public static ShowException Full(string name, string done) =>
        new(ShowFault.DiskFull, $"{ShowName.Quote(name)} cannot be {done}: the disk is nearly full. Delete a show, or use a larger disk.");
}
