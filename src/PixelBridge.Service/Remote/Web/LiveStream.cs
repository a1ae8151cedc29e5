using System.Buffers.Binary;
using System.IO.Pipelines;
using PixelBridge.Output.Rendering;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Remote.Web;

/// <summary>
/// Streams what the outputs show. Each viewer takes the newest picture when it is ready for one, so a slow viewer misses pictures and
/// nothing waits for it. With no viewer, nothing runs.
/// </summary>
internal sealed class LiveStream(IBridgeReader bridge, CancellationToken stopping)
{
    public const int MostViewers = 8;

    private const int HeaderSize = 8;
    private const int BytesPerPixel = 3;
    private const double MostBytesPerSecond = 1_000_000;
    private static readonly TimeSpan ShortestInterval = TimeSpan.FromMilliseconds(50);

    private int _viewers;

    private bool ReadingNeedsToken => bridge.Plan.Config.Web.ProtectReading;

    public void Map(IEndpointRouteBuilder routes) => routes.MapGet("/api/live", ServeAsync);

    /// <summary>
    /// Writes the config's revision, the number of bytes that follow, and then R, G and B for each lit pixel of each output.
    /// </summary>
    /// <returns>The number of bytes of the pixels.</returns>
    private static int WritePicture(PixelsSnapshot snapshot, PipeWriter writer)
    {
        var length = snapshot.Outputs.Sum(output => output.Plan.Map.LitPixels * BytesPerPixel);
        var message = writer.GetSpan(HeaderSize + length);
        BinaryPrimitives.WriteInt32LittleEndian(message, snapshot.Revision);
        BinaryPrimitives.WriteInt32LittleEndian(message[sizeof(int)..], length);

        var offset = HeaderSize;
        foreach (var output in snapshot.Outputs)
        {
            PixelReadout.ToRgb(output.Plan, output.Pixels.Span, message[offset..]);
            offset += output.Plan.Map.LitPixels * BytesPerPixel;
        }

        writer.Advance(HeaderSize + length);
        return length;
    }

    private async Task ServeAsync(HttpContext http)
    {
        var viewers = Interlocked.Increment(ref _viewers);
        try
        {
            if (viewers > MostViewers)
            {
                await http.Refuse(503, $"There are already {MostViewers} live viewers. Close one of their pages.");
                return;
            }

            http.Response.ContentType = "application/octet-stream";
            if (!HttpMethods.IsHead(http.Request.Method))
            {
                await StreamAsync(http);
            }
        }
        finally
        {
            Interlocked.Decrement(ref _viewers);
        }
    }

    private async Task StreamAsync(HttpContext http)
    {
        using var end = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted, stopping);
        using var timer = new PeriodicTimer(ShortestInterval);

        // The token is checked only when a stream begins. So a stream that began without one ends if an edit makes one necessary.
        var hasShownToken = ReadingNeedsToken;
        while (hasShownToken || !ReadingNeedsToken)
        {
            var length = WritePicture(bridge.SnapshotPixels(), http.Response.BodyWriter);
            var interval = Times.Later(ShortestInterval, TimeSpan.FromSeconds(length / MostBytesPerSecond));
            if (interval != timer.Period)
            {
                timer.Period = interval;
            }

            await http.Response.BodyWriter.FlushAsync(end.Token);
            await timer.WaitForNextTickAsync(end.Token);
        }
    }
}
