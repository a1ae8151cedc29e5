using PixelBridge.Service.Diagnostics.Status;

namespace PixelBridge.Service.Remote.Web;

/// <summary>What the service is doing, for the page, for scripts and for Prometheus.</summary>
internal sealed class StatusRoutes(WebContext context)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/healthz", Health);
        routes.MapGet("/metrics", http => http.Text(Metrics.Of(Status()), Metrics.ContentType));
        routes.MapGet("/api/status", Watch);
        routes.MapGet(
            "/api/patch",
            http =>
                http.Json(
                    PatchReport.Of(context.Bridge.Plan, context.Config.Loader.Board, context.Verdict.Examined),
                    ApiJson.Default.PatchReport
                )
        );
        routes.MapGet("/api/doctor", http => http.Json(Doctor(), ApiJson.Default.DoctorReport));
    }

    private StatusReport Status() => StatusReport.Of(context.Bridge, context.Config, context.Verdict.Now(context.Config.Errors));

    private Task Watch(HttpContext http)
    {
        context.Verdict.NoteWatcher();
        return http.Json(Status(), ApiJson.Default.StatusReport);
    }

    private Task Health(HttpContext http)
    {
        var faults = string.Concat(
            context.Bridge.Outputs.Select(output => output.Driver.Fault is { } fault ? $"{output.Name}: {fault.Cause} {fault.Cure}\n" : "")
        );
        http.Response.StatusCode = faults.Length == 0 ? 200 : 503;
        return http.Text(faults.Length == 0 ? "ok\n" : faults);
    }

    private DoctorReport Doctor()
    {
        context.Verdict.Refresh(force: true);
        return DoctorReport.Of(context.Verdict.Now(context.Config.Errors));
    }
}
