using Microsoft.AspNetCore.Http.Features;
using Microsoft.Net.Http.Headers;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Runtime;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Fseq;
using PixelBridge.Service.Shows.Library;

namespace PixelBridge.Service.Remote.Web;

/// <summary>Translates the requests for the shows' files into calls of <see cref="ShowLibrary"/>.</summary>
internal sealed class ShowRoutes(WebContext context)
{
    private ShowRunner Shows => context.Bridge.Shows;

    /// <summary>Wraps a handler so that its <see cref="ShowException"/> becomes the answer.</summary>
    public static RequestDelegate Explained(RequestDelegate handler) =>
        async http =>
        {
            try
            {
                await handler(http);
            }
            catch (ShowException error)
            {
                await http.Refuse(StatusOf(error.Fault), error.Message);
            }
        };

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/shows", Explained(ListAsync));
        routes.MapGet("/api/shows/{name}", Explained(DownloadAsync));
        routes.MapPut("/api/shows/{name}", Explained(UploadAsync));
        routes.MapDelete("/api/shows/{name}", Explained(DeleteAsync));
    }

    private static int StatusOf(ShowFault fault) =>
        fault switch
        {
            ShowFault.BadRequest => StatusCodes.Status400BadRequest,
            ShowFault.Missing => StatusCodes.Status404NotFound,
            ShowFault.UploadStalled => StatusCodes.Status408RequestTimeout,
            ShowFault.InUse or ShowFault.Overwritten => StatusCodes.Status409Conflict,
            ShowFault.BadFile => StatusCodes.Status422UnprocessableEntity,
            ShowFault.DiskNotAnswering or ShowFault.DiskBusy => StatusCodes.Status503ServiceUnavailable,
            ShowFault.DiskFull => StatusCodes.Status507InsufficientStorage,
            _ => StatusCodes.Status500InternalServerError,
        };

    private async Task ListAsync(HttpContext http)
    {
        var folder = Shows.Folder;
        var shows = await Shows.Library.ListAsync(folder, http.RequestAborted);
        await http.Json(ShowsReport.Of(folder, shows, context.Bridge.Plan), ApiJson.Default.ShowsReport);
    }

    private async Task DownloadAsync(HttpContext http)
    {
        var name = http.Part("name");
        await using var download = await Shows.Library.OpenDownloadAsync(Shows.Folder, name, http.RequestAborted);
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
        var stored = await Shows.Library.UploadAsync(Shows.Folder, name, request.Body, request.ContentLength, http.RequestAborted);
        await http.Json(ShowEntry.Of(stored, context.Bridge.Plan), ApiJson.Default.ShowEntry);
    }

    private async Task DeleteAsync(HttpContext http)
    {
        await Shows.DeleteAsync(http.Part("name"));
        await http.Done();
    }
}
