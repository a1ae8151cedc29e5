using System.Buffers.Binary;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Runtime;

namespace PixelBridge.Service.Remote.Web;

/// <summary>
/// Streams what the outputs show. Each viewer takes the newest picture when it is ready for one, so a slow viewer misses pictures
/// and nothing waits for it; with no viewer, nothing runs.
/// </summary>
internal sealed class LiveStream(Bridge bridge, CancellationToken stopping)
{
    public const int MostViewers = 8;

    private const int HeaderSize = 8;
    private const double MostBytesPerSecond = 1_000_000;

    private static readonly TimeSpan ShortestInterval = TimeSpan.FromMilliseconds(50);

    private int _viewers;

    public void Map(IEndpointRouteBuilder routes) => routes.MapGet("/api/live", ServeAsync);

    private async Task ServeAsync(HttpContext http)
    {
        try
        {
            if (Interlocked.Increment(ref _viewers) > MostViewers)
            {
                await http.Refuse(503, $"There are already {MostViewers} live viewers. Close one of their pages.");
                return;
            }

            http.Response.ContentType = "application/octet-stream";
            using var end = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted, stopping);
            using var timer = new PeriodicTimer(ShortestInterval);

            // The token was checked when the stream began, so a stream that began without needing one ends when that changes.
            var wasProtected = bridge.Plan.Config.Web.ProtectReading;
            while (http.Request.Method == "GET" && (wasProtected || !bridge.Plan.Config.Web.ProtectReading))
            {
                var length = WritePicture(http.Response.BodyWriter);
                var period = TimeSpan.FromSeconds(Math.Max(ShortestInterval.TotalSeconds, length / MostBytesPerSecond));
                if (period != timer.Period)
                {
                    timer.Period = period;
                }

                await http.Response.BodyWriter.FlushAsync(end.Token);
                await timer.WaitForNextTickAsync(end.Token);
            }
        }
        finally
        {
            Interlocked.Decrement(ref _viewers);
        }
    }

    /// <summary>The config's revision and the number of bytes to follow, then R, G, B for each lit pixel of each output.</summary>
    private int WritePicture(System.IO.Pipelines.PipeWriter writer)
    {
        var (revision, outputs) = (bridge.Revision, bridge.Outputs);
        var length = outputs.Sum(output => output.Plan.Map.LitPixels * 3);
        var picture = writer.GetSpan(HeaderSize + length);
        BinaryPrimitives.WriteInt32LittleEndian(picture, revision);
        BinaryPrimitives.WriteInt32LittleEndian(picture[4..], length);
        picture = picture[HeaderSize..];
        foreach (var output in outputs)
        {
            PixelReadout.ToRgb(output.Plan, output.Pixels, picture);
            picture = picture[(output.Plan.Map.LitPixels * 3)..];
        }

        writer.Advance(HeaderSize + length);
        return length;
    }
}
