using PixelBridge.Service.Config;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Library;

/// <summary>Reads the bytes of an upload from its client, and gives up on a client that has stopped sending.</summary>
internal sealed class UploadBody(string name, Stream body, TimeProvider time)
{
    public static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(15);

    /// <summary>Fills the buffer, unless the upload ends first. What the stream throws is passed on as it is.</summary>
    /// <returns>The part of the buffer that was filled. It is empty at the end of the upload.</returns>
    /// <exception cref="ShowException">The client has sent nothing for too long.</exception>
    public async Task<ReadOnlyMemory<byte>> FillAsync(Memory<byte> buffer, CancellationToken cancel)
    {
        using var silence = new CancellationTokenSource(Timeout.InfiniteTimeSpan, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(silence.Token, cancel);
        var filled = 0;
        try
        {
            while (filled < buffer.Length)
            {
                silence.CancelAfter(LongestSilence);
                var count = await body.ReadAsync(buffer[filled..], either.Token);
                if (count == 0)
                {
                    break;
                }

                filled += count;
            }
        }
        catch (OperationCanceledException) when (silence.IsCancellationRequested)
        {
            throw new ShowException(
                ShowFault.UploadStalled,
                $"{ShowName.Quote(name)} cannot be stored: no more of it has arrived for {LongestSilence.TotalSeconds} s. "
                    + "Check the network, and upload it again."
            );
        }

        return buffer[..filled];
    }
}
