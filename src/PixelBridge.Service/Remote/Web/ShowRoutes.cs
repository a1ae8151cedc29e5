using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Net.Http.Headers;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Runtime;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Remote.Web;

/// <summary>The shows' files.</summary>
internal sealed class ShowRoutes(WebContext context)
{
    private ShowRunner Shows => context.Bridge.Shows;

    /// <summary>Makes a handler's <see cref="ShowException"/> its answer.</summary>
    public static RequestDelegate Explained(RequestDelegate handler) =>
        async http =>
        {
            try
            {
                await handler(http);
            }
            catch (ShowException error)
            {
                var status = error.Fault switch
                {
                    ShowFault.BadRequest => 400,
                    ShowFault.Missing => 404,
                    ShowFault.InUse => 409,
                    ShowFault.BadFile => 422,
                    ShowFault.DiskFull => 507,
                    _ => 500,
                };
                await http.Refuse(status, error.Message);
            }
        };

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/shows", Explained(List));
        routes.MapGet("/api/shows/{name}", Explained(DownloadAsync));
        routes.MapPut("/api/shows/{name}", Explained(UploadAsync));
        routes.MapDelete("/api/shows/{name}", Explained(Delete));
    }

    private Task List(HttpContext http) => http.Json(ShowsReport.Of(Shows, context.Bridge.Plan.Config.Shows), ApiJson.Default.ShowsReport);

    private async Task DownloadAsync(HttpContext http)
    {
        var (name, response) = (http.Part("name"), http.Response);
        Shows.Recorder.RefuseIfRecording(name);
        await using var file = Shows.Folder.OpenBytes(name);
        var disposition = new ContentDispositionHeaderValue("attachment");
        disposition.SetHttpFileName(name);
        (response.ContentType, response.ContentLength) = ("application/octet-stream", file.Length);
        response.Headers.ContentDisposition = disposition.ToString();
        if (!HttpMethods.IsHead(http.Request.Method))
        {
            await StreamCopyOperation.CopyToAsync(file, response.Body, response.ContentLength, bufferSize: 1 << 16, http.RequestAborted);
        }
    }

    private async Task UploadAsync(HttpContext http)
    {
        var name = http.Part("name");
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = FseqLimits.FileBytes;
        await Upload.StoreAsync(
            Shows.Folder,
            name,
            http.Request.Body,
            http.Request.ContentLength,
            () => Shows.Recorder.RefuseIfRecording(name),
            http.RequestAborted
        );
        context.Logger.News($"{ShowName.Quote(name)} is uploaded.");
        await http.Json(ShowEntry.Of(Shows, name), ApiJson.Default.ShowEntry);
    }

    private Task Delete(HttpContext http)
    {
        var name = http.Part("name");
        Shows.Recorder.RefuseIfRecording(name);
        Shows.Folder.Delete(name);
        if (Shows.Player.Arbiter.ByHand?.Cue.Names.Contains(name) == true)
        {
            Shows.Player.Stop();
        }

        context.Logger.News($"{ShowName.Quote(name)} is deleted.");
        return http.Done();
    }
}
