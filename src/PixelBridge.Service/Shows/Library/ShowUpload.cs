using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Library;

/// <summary>
/// Stores one show that arrives as a stream. The file has a hidden name until it is whole and verified, so a failure changes nothing.
/// </summary>
/// <param name="statedLength">The upload's length, or null if the client has not stated it.</param>
internal sealed class ShowUpload(ShowDisk disk, ShowFolder folder, string name, UploadBody body, long? statedLength)
{
    private const string Done = "stored";
    private const int ChunkBytes = 256 << 10;

    /// <summary>Syncing as the file grows keeps each sync short, so that a large upload on a slow card is not taken for a hang.</summary>
    private const int BytesBetweenSyncs = 16 << 20;

    private long _bytesWritten;
    private long _bytesSynced;

    /// <param name="turnToVerify">Verifying takes a core and a decoder's memory, so uploads take turns at it.</param>
    /// <param name="refuseIfNameInUse">It is called just before the file gets its name, and throws if that must not happen.</param>
    /// <exception cref="ShowException">The upload was refused. What the client's stream throws is passed on as it is.</exception>
    public async Task<PlayableShow> StoreAsync(SemaphoreSlim turnToVerify, Action refuseIfNameInUse, CancellationToken cancel)
    {
        var buffer = new byte[ChunkBytes];
        var chunk = await body.FillAsync(buffer.AsMemory(0, FseqLimits.HeaderBytes), cancel);

        // The content is judged before the name. Otherwise the answer to a zip or an .xsq would be to rename it.
        ShowException.Guard(name, Done, () => CheckHeader(chunk.Span));
        var draft = await disk.RunAsync(folder, CreateDraft, cancel);
        try
        {
            while (!chunk.IsEmpty)
            {
                var bytes = chunk;
                _bytesWritten = await ContinueAsync(progress => Append(draft.Stream, bytes.Span, progress), cancel);
                chunk = await body.FillAsync(buffer, cancel);
            }

            var header = await VerifyInTurnAsync(draft.Stream, turnToVerify, cancel);
            return await ContinueAsync(progress => PutInPlace(draft, header, refuseIfNameInUse, progress), cancel);
        }
        finally
        {
            await disk.FinishAsync(folder, draft.Dispose);
        }
    }

    private static FseqHeader Verify(FileStream file, DiskProgress progress)
    {
        progress.BeginSlowStep();
        using var reader = new FseqReader(file);
        reader.Verify(beforeEachFrame: progress.BeginSlowStep);
        return reader.Header;
    }

    private Task<T> ContinueAsync<T>(Func<DiskProgress, T> work, CancellationToken cancel) =>
        disk.ContinueAsync(folder, progress => ShowException.Guard(name, Done, () => work(progress)), cancel);

    /// <summary>Refuses a file whose header already shows that it is bad, before the rest of it is sent.</summary>
    private void CheckHeader(ReadOnlySpan<byte> start)
    {
        var header = HeaderReader.Read(start, statedLength ?? start.Length);
        if (statedLength is { } length && header.CutOffAt(length) is { } cutOff)
        {
            throw cutOff;
        }
    }

    private DraftFile CreateDraft(DiskProgress progress) =>
        ShowException.Guard(name, Done, () => ShowDrafts.Create(folder, name, progress));

    /// <returns>The file's new length.</returns>
    private long Append(FileStream file, ReadOnlySpan<byte> bytes, DiskProgress progress)
    {
        progress.BeginSlowStep();
        var stillToCome = statedLength is { } length ? length - _bytesWritten : bytes.Length;
        if (ShowFolder.RoomFor(file) < stillToCome)
        {
            throw ShowException.Full(name, Done);
        }

        FileWrites.Write(file, bytes);
        var newLength = _bytesWritten + bytes.Length;
        if (newLength - _bytesSynced >= BytesBetweenSyncs)
        {
            progress.BeginSlowStep();
            FileWrites.Sync(file);
            _bytesSynced = newLength;
        }

        return newLength;
    }

    private async Task<FseqHeader> VerifyInTurnAsync(FileStream file, SemaphoreSlim turn, CancellationToken cancel)
    {
        await turn.WaitAsync(cancel);
        try
        {
            return await ContinueAsync(progress => Verify(file, progress), cancel);
        }
        finally
        {
            turn.Release();
        }
    }

    private PlayableShow PutInPlace(DraftFile draft, FseqHeader header, Action refuseIfNameInUse, DiskProgress progress)
    {
        draft.GiveRealName(overwrite: true, BeforeStep);
        progress.BeginFinishingStep();
        folder.DeleteOtherSpellings(name);
        return new PlayableShow(new Show(name, header), _bytesWritten);

        void BeforeStep(MoveStep step)
        {
            if (draft.HasRealName)
            {
                progress.BeginFinishingStep();
                return;
            }

            // This throws if the client has been told that the upload failed, so that the old show is not replaced after all.
            progress.BeginSlowStep();
            if (step == MoveStep.Rename)
            {
                refuseIfNameInUse();
            }
        }
    }
}
