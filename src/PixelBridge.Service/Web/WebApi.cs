using System.Globalization;
using Microsoft.AspNetCore.Http.Features;
using PixelBridge.Service.Config;
using PixelBridge.Service.Doctor;
using PixelBridge.Service.Logging;
using PixelBridge.Service.Status;
using PixelBridge.Service.Text;

namespace PixelBridge.Service.Web;

/// <summary>The routes, and the rules that hold for all of them.</summary>
internal sealed class WebApi(WebContext context)
{
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private readonly ConfigApi _config = new(context.Config);
    private readonly LiveStream _live = new(context.Bridge);

    public async Task HandleAsync(HttpContext http, CancellationToken stopping)
    {
        var (method, headers) = (http.Request.Method == "HEAD" ? "GET" : http.Request.Method, http.Response.Headers);
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl, headers.Server) = (
            Policy,
            "nosniff",
            "no-store",
            WebServer.ServerName
        );
        headers["Referrer-Policy"] = "no-referrer";

        // The page's own files hold nothing private, and are needed to ask for the token.
        var path = PathOf(http);
        if (method == "GET" && path is [var file] && PageFiles.Find(file) is var (bytes, contentType))
        {
            http.Response.ContentType = contentType;
            await http.Response.Body.WriteAsync(bytes, http.RequestAborted);
            return;
        }

        if (
            (method != "GET" || path is ["api", "token"] || context.Bridge.Plan.Config.Web.ProtectReading)
            && !context.Token.Authorizes(http.Request)
        )
        {
            headers.WWWAuthenticate = "Bearer";
            await http.Refuse(401, "This needs the token, as \"Authorization: Bearer TOKEN\". 'sudo pixelbridge token' prints it.");
            return;
        }

        try
        {
            await Route(http, method, path, stopping);
        }
        catch (BadHttpRequestException error)
        {
            await http.Refuse(
                error.StatusCode,
                error.StatusCode == 413
                    ? $"The body is larger than the limit of {Limits.FileBytes} bytes."
                    : "The request's body did not arrive whole."
            );
        }
        catch (OperationCanceledException)
        {
            // The client has gone, or the service is stopping.
        }
    }

    /// <summary>From the raw target, because the decoded path cannot tell a slash in an output's name from one between parts.</summary>
    private static string[] PathOf(HttpContext http)
    {
        var target = http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0];
        return Array.ConvertAll(
            (target.StartsWith('/') ? target : http.Request.Path.ToString()).TrimStart('/').Split('/'),
            Uri.UnescapeDataString
        );
    }

    private static Task WrongMethod(HttpContext http, string allowed)
    {
        http.Response.Headers.Allow = allowed;
        return http.Refuse(405, $"This route takes only {allowed}.");
    }

    private Task Route(HttpContext http, string method, string[] path, CancellationToken stopping) =>
        (method, path) switch
        {
            ("GET", ["healthz"]) => Health(http),
            ("GET", ["metrics"]) => http.Text(Metrics.Of(StatusReport.Of(context.Bridge, context.Config)), Metrics.ContentType),
            ("GET", ["api", "status"]) => http.Json(StatusReport.Of(context.Bridge, context.Config), ApiJson.Default.StatusReport),
            ("GET", ["api", "patch"]) => http.Json(PatchReport.Of(context.Bridge.Plan, context.Config.Loader), ApiJson.Default.PatchReport),
            ("GET", ["api", "doctor"]) => http.Json(Doctor(), ApiJson.Default.DoctorReport),
            ("GET", ["api", "universes", var number]) => Levels(http, number),
            ("GET", ["api", "live"]) => _live.ServeAsync(http, stopping),
            ("GET", ["api", "token"]) => http.Done(),
            ("GET", ["api", "config"]) => _config.Get(http),
            ("PUT", ["api", "config"]) => _config.PutAsync(http),
            ("POST", ["api", "config", "check"]) => _config.CheckAsync(http),
            ("POST", ["api", "config", "revert"]) => _config.Revert(http),
            ("PUT" or "DELETE", ["api", "outputs", var name, "test"]) => TestAsync(http, name),
            (_, ["api", "outputs", _, "test"]) => WrongMethod(http, "PUT, DELETE"),
            (_, ["api", "config"]) => WrongMethod(http, "GET, PUT"),
            (_, ["api", "config", "check" or "revert"]) => WrongMethod(http, "POST"),
            _ => http.Refuse(
                404,
                $"There is no {Words.Printable(method, 10)} route at this path. The page is at /, and its data at /api/status."
            ),
        };

    private Task Health(HttpContext http)
    {
        var faults = string.Concat(
            context.Bridge.Outputs.Select(output => output.Driver.Fault is { } fault ? $"{output.Name}: {fault.Cause} {fault.Cure}\n" : "")
        );
        http.Response.StatusCode = faults.Length == 0 ? 200 : 503;
        return http.Text(faults.Length == 0 ? "ok\n" : faults);
    }

    private DoctorReport Doctor() =>
        DoctorReport.Of([
            .. BoardExam.Of(context.Bridge.Plan, context.Config.Loader.Board, context.Files),
            .. context.Bridge.Network.Troubles.Select(trouble => new Finding(Severity.Warning, "network", trouble)),
        ]);

    private Task Levels(HttpContext http, string number) =>
        int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out var universe)
        && Array.Find(context.Bridge.Receiver.Ports, port => port.Patch.Universe.Number == universe) is { } found
            ? http.Json(new LevelsReport(universe, Array.ConvertAll(found.Levels, int (level) => level)), ApiJson.Default.LevelsReport)
            : http.Refuse(404, $"Universe {Words.Quote(number)} is not mapped.");

    private async Task TestAsync(HttpContext http, string name)
    {
        var body = http.Request.Method == "PUT" ? await http.ReadBodyAsync() : null;
        var (outputs, now) = (context.Bridge.Outputs, context.Bridge.Clock.Now);
        if (Array.Find(outputs, output => output.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is not { } target)
        {
            await http.Refuse(404, $"There is no output {Words.Quote(name)}, only {Words.List(outputs.Select(output => output.Name))}.");
        }
        else if (body is null)
        {
            if (target.Engine.TestAt(now) is not null)
            {
                context.Logger.TestEnded(target.Name);
            }

            target.Engine.Test(null);
            target.Engine.Locate(TimeSpan.MinValue);
            await http.Done();
        }
        else if (TestRequest.Read(body, target.Plan, now, out var errors) is { } test)
        {
            // Someone counting a string sends a request for each pixel; that is one test.
            if (target.Engine.TestAt(now)?.Kind != test.Kind)
            {
                var pattern = Words.Kebab(test.Kind);
                context.Logger.Testing(target.Name, pattern, (test.Until - now).TotalSeconds);
            }

            target.Engine.Test(test);
            await http.Done();
        }
        else
        {
            await http.Refuse(
                400,
                string.Join(' ', errors.Select(error => error.Path.Length > 0 ? $"{error.Path}: {error.Message}" : error.Message)),
                errors
            );
        }
    }
}
