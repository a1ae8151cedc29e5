using Microsoft.AspNetCore.Http.Features;
using Microsoft.Net.Http.Headers;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Runtime.Control;
using PixelBridge.Service.Runtime.Snapshots;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Remote.Web;

/// <summary>Translates the requests for the shows' files into calls of the control service.</summary>
internal sealed class ShowRoutes(ControlService control, IBridgeReader bridge)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/shows", ListAsync);
        routes.MapGet("/api/shows/{name}", DownloadAsync);
        routes.MapPut("/api/shows/{name}", UploadAsync);
        routes.MapDelete("/api/shows/{name}", DeleteAsync);
    }

    private async Task ListAsync(HttpContext http)
    {
        var listing = await control.ListShowsAsync(http.RequestAborted);
        await http.Json(ShowsReport.Of(listing.Folder, listing.Shows, bridge.Plan), ApiJson.Default.ShowsReport);
    }

    private async Task DownloadAsync(HttpContext http)
    {
        var name = http.Part("name");
        await using var download = await control.OpenDownloadAsync(name, http.RequestAborted);
        var disposition = new ContentDispositionHeaderValue("attachment");
        disposition.SetHttpFileName(name);
        http.Response.Headers.ContentDisposition = disposition.ToString();
        http.Response.ContentType = "application/octet-stream";
        http.Response.ContentLength = download.Length;
        if (HttpMethods.IsHead(http.Request.Method))
        {
            return;
        }

        try
        {
            await download.CopyToAsync(http.Response.Body, http.RequestAborted);
        }
        catch (ShowException)
        {
            // The status has been sent, so only a broken connection can tell the client that it does not have the whole file.
            http.Abort();
        }
    }

    private async Task UploadAsync(HttpContext http)
    {
        var request = http.Request;
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = FseqLimits.FileBytes;
        var name = http.Part("name");
        var stored = await control.UploadShowAsync(name, request.Body, request.ContentLength, http.RequestAborted);
        await http.Json(ShowEntry.Of(stored, bridge.Plan), ApiJson.Default.ShowEntry);
    }

    private async Task DeleteAsync(HttpContext http)
    {
        await control.DeleteShowAsync(http.Part("name"));
        await http.Done();
    }
}
