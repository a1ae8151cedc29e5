using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Forms;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Status;

namespace PixelBridge.Service.Remote.Web;

/// <summary>The routes that the page's forms read. The forms save through PATCH /api/config.</summary>
internal sealed class FormRoutes(ConfigKeeper config)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/form", GetFormAsync);
        routes.MapGet("/api/config/values", GetValuesAsync);
    }

    private Task GetFormAsync(HttpContext http) => http.Json(FormReport.Of(config.Loader.Board, config.Path), ApiJson.Default.FormReport);

    private Task GetValuesAsync(HttpContext http)
    {
        var file = ConfigFile.Read(config.Path);
        var values = file.WasRead ? FormValues.Of(file.Bytes) : null;
        var (plan, errors) = config.Loader.Load(file);
        var outputs = plan?.Outputs.Select(output => OutputPatch.Of(output, plan.DeviceOf(output))).ToArray();
        return http.Json(new ValuesReport(file.Version, values, outputs, errors), ApiJson.Default.ValuesReport);
    }
}
