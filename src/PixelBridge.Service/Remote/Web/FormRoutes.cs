using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Forms;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Status;

namespace PixelBridge.Service.Remote.Web;

/// <summary>What the page's forms read. They write with PATCH /api/config.</summary>
internal sealed class FormRoutes(ConfigKeeper config)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/form", http => http.Json(FormReport.Of(config.Loader.Board, config.Path), ApiJson.Default.FormReport));
        routes.MapGet("/api/config/values", Values);
    }

    private Task Values(HttpContext http)
    {
        var file = ConfigFile.Read(config.Path);
        var (plan, errors) = config.Loader.Load(file);
        var report = new ValuesReport(
            file.Version,
            file.WasRead ? FormValues.Of(file.Bytes) : null,
            plan is null ? null : [.. plan.Outputs.Select(output => OutputPatch.Of(output, plan.DeviceOf(output)))],
            errors
        );
        return http.Json(report, ApiJson.Default.ValuesReport);
    }
}
