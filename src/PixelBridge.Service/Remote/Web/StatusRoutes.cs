using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Health;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Remote.Web;

/// <summary>What the service is doing, for the page, for scripts and for Prometheus.</summary>
internal sealed class StatusRoutes(IBridgeReader bridge, HealthMonitor health, ConfigKeeper config)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/healthz", Health);
        routes.MapGet("/metrics", http => http.Text(Metrics.Of(Status()), Metrics.ContentType));
        routes.MapGet("/api/status", http => http.Json(Status(), ApiJson.Default.StatusReport));
        routes.MapGet("/api/patch", http => http.Json(Patch(), ApiJson.Default.PatchReport));
        routes.MapGet("/api/doctor", http => http.Json(DoctorReport.Of(health.CheckNow()), ApiJson.Default.DoctorReport));
    }

    private StatusReport Status()
    {
        var snapshot = bridge.Snapshot();
        return StatusReport.Of(snapshot, config, health.FindingsIn(snapshot));
    }

    private PatchReport Patch() => PatchReport.Of(bridge.Plan, config.Loader.Board, health.Predicted);

    private Task Health(HttpContext http)
    {
        var reasons = health.ReasonsNotHealthy(bridge.Snapshot()).ToArray();
        if (reasons.Length == 0)
        {
            return http.Text("ok\n");
        }

        http.Response.StatusCode = StatusCodes.Status503ServiceUnavailable;
        return http.Text(string.Concat(reasons.Select(reason => $"{reason}\n")));
    }
}
