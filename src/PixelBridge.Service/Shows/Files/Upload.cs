using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Files;

/// <summary>Stores a show that arrives as a stream. It has a hidden name until it is whole and checked, so a failure changes nothing.</summary>
internal static class Upload
{
    private const string Done = "stored";

    /// <summary>A check takes a core and a decoder's memory, so uploads take turns at it.</summary>
    private static readonly SemaphoreSlim Checking = new(1);

    /// <param name="length">If the sender has stated it.</param>
    /// <param name="checkName">Throws if the name may not be used now.</param>
    /// <exception cref="ShowException">It was refused. What <paramref name="body"/> throws is passed on as it is.</exception>
    public static async Task StoreAsync(
        ShowFolder folder,
        string name,
        Stream body,
        long? length,
        Action checkName,
        CancellationToken cancel
    )
    {
        checkName();
        var chunk = new byte[FseqLimits.HeaderBytes];
        var count = await body.ReadAtLeastAsync(chunk, chunk.Length, throwOnEndOfStream: false, cancel);

        // The content is judged before the name, or the answer to a zip or an .xsq would be to rename it.
        ShowException.Guard(name, Done, () => CheckHeader(chunk.AsSpan(0, count), length));
        var target = folder.PathOf(name);
        using var draft = ShowException.Guard(name, Done, folder.CreateDraft);
        try
        {
            for (; count > 0; count = await body.ReadAtLeastAsync(chunk, chunk.Length, throwOnEndOfStream: false, cancel))
            {
                ShowException.Guard(
                    name,
                    Done,
                    () => Append(draft, name, chunk.AsSpan(0, count), Math.Max(count, length - draft.Position ?? 0))
                );
            }

            await Checking.WaitAsync(cancel);
            try
            {
                await Task.Factory.StartNew(
                    () => ShowException.Guard(name, Done, () => PutInPlace(draft, target, checkName, cancel)),
                    cancel,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                );
            }
            finally
            {
                Checking.Release();
            }
        }
        catch
        {
            Discard(draft.Name);
            throw;
        }
    }

    /// <summary>A file that its header condemns is refused before the rest is sent.</summary>
    private static void CheckHeader(ReadOnlySpan<byte> start, long? length)
    {
        if (HeaderReader.Read(start, length ?? start.Length).CutOffAt(length ?? long.MaxValue) is { } cutOff)
        {
            throw cutOff;
        }
    }

    private static void Append(FileStream draft, string name, ReadOnlySpan<byte> bytes, long stillToCome)
    {
        if (ShowFolder.RoomFor(draft) < stillToCome)
        {
            throw ShowException.Full(name, Done);
        }

        draft.Write(bytes);
    }

    private static void PutInPlace(FileStream draft, string target, Action checkName, CancellationToken cancel)
    {
        using var reader = new FseqReader(draft);
        reader.Verify(cancel);
        checkName();
        Durable.Move(draft.Name, target, overwrite: true);
    }

    private static void Discard(string draft)
    {
        try
        {
            File.Delete(draft);
        }
        catch (Exception error) when (SmallFile.IsFileError(error))
        {
            // The next upload or recording removes it.
        }
    }
}
