using Microsoft.AspNetCore.Http.Features;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Remote.Web;

/// <summary>A route's metadata, where it departs from the rule that a change needs the token, and reading only with protectReading.</summary>
internal enum TokenNeed
{
    Never,
    Always,
}

/// <summary>
/// The list of features that have routes, and the rules that hold for all of them. A feature maps its routes in a file of its own,
/// with handlers that take the <see cref="HttpContext"/>. The token, the headers, HEAD, 404 and 405 are seen to here.
/// </summary>
internal static class WebApi
{
    public const string ServerName = "PixelBridge";

    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    public static void Configure(WebApplication app, WebContext context)
    {
        app.Use(KeepSlashesInNames);
        app.UseRouting();
        app.Use((http, next) => GuardAsync(http, next, context));

        var routes = app.MapGroup("");
        ((IEndpointConventionBuilder)routes).Add(AnswerHeadAsGet);
        PageRoutes.Map(routes);
        new StatusRoutes(context).Map(routes);
        new UniverseRoutes(context.Bridge).Map(routes);
        new ConfigRoutes(context.Config, context.Verdict).Map(routes);
        new FormRoutes(context.Config).Map(routes);
        new ImportRoutes(context.Config, context.Verdict).Map(routes);
        new TestRoutes(context).Map(routes);
        new ShowRoutes(context).Map(routes);
        new PlayerRoutes(context.Bridge.Shows).Map(routes);
        new LiveStream(context.Bridge, app.Lifetime.ApplicationStopping).Map(routes);
        routes.MapGet("/api/token", Replies.Done).WithMetadata(TokenNeed.Always);
        MapRefusals(app);
    }

    /// <summary>
    /// Kestrel's decoded path cannot tell the name "a/b" from "a%2Fb". So routing gets the path with "/" and "%" still
    /// escaped inside each part, and <see cref="Requests.Part"/> undoes that.
    /// </summary>
    private static Task KeepSlashesInNames(HttpContext http, RequestDelegate next)
    {
        var target = http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0];
        var parts = (target.StartsWith('/') ? target : http.Request.Path.ToString()).TrimStart('/').Split('/');
        http.Request.Path = new PathString(
            "/" + string.Join('/', parts.Select(part => Uri.UnescapeDataString(part).Replace("%", "%25").Replace("/", "%2F")))
        );
        return next(http);
    }

    private static async Task GuardAsync(HttpContext http, RequestDelegate next, WebContext context)
    {
        var headers = http.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (Policy, "nosniff", "no-store");
        (headers.Server, headers["Referrer-Policy"]) = (ServerName, "no-referrer");

        var needsToken = http.GetEndpoint()?.Metadata.OfType<TokenNeed>().ToArray() is [var need]
            ? need == TokenNeed.Always
            : MethodOf(http) != "GET" || context.Bridge.Plan.Config.Web.ProtectReading;
        if (needsToken && !context.Token.Authorizes(http.Request))
        {
            headers.WWWAuthenticate = "Bearer";
            await http.Refuse(
                401,
                "This needs the token, as \"Authorization: Bearer TOKEN\" or \"X-Api-Key: TOKEN\". 'sudo pixelbridge token' prints it."
            );
            return;
        }

        try
        {
            await next(http);
        }
        catch (BadHttpRequestException error)
        {
            var limit = http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize;
            await http.Refuse(
                error.StatusCode,
                error.StatusCode == 413
                    ? $"The body is larger than the limit of {limit} bytes."
                    : "The request's body did not arrive whole."
            );
        }
        catch (OperationCanceledException)
        {
            // The client has gone, or the service is stopping.
        }
    }

    private static string MethodOf(HttpContext http) => http.Request.Method == "HEAD" ? "GET" : http.Request.Method;

    private static void AnswerHeadAsGet(EndpointBuilder endpoint)
    {
        if (endpoint.Metadata.OfType<HttpMethodMetadata>().ToArray() is [{ HttpMethods: ["GET"] }])
        {
            endpoint.Metadata.Add(new HttpMethodMetadata(["GET", "HEAD"]));
        }
    }

    /// <summary>Routing's own refusals have no body. A path that takes changes answers 405 to other methods, and all else is 404.</summary>
    private static void MapRefusals(IEndpointRouteBuilder routes)
    {
        var paths = routes
            .DataSources.SelectMany(source => source.Endpoints.OfType<RouteEndpoint>())
            .GroupBy(route => route.RoutePattern.RawText!, route => route.Metadata.GetRequiredMetadata<HttpMethodMetadata>().HttpMethods[0])
            .Where(methods => methods.Any(method => method != "GET"))
            .ToArray();
        foreach (var methods in paths)
        {
            var allowed = string.Join(", ", methods);
            routes.Map(
                methods.Key,
                http =>
                {
                    http.Response.Headers.Allow = allowed;
                    return http.Refuse(405, $"This route takes only {allowed}.");
                }
            );
        }

        routes.Map(
            "/{**path}",
            http =>
                http.Refuse(
                    404,
                    $"There is no {Words.Printable(MethodOf(http), 10)} route at this path. The page is at /, and its data at /api/status."
                )
        );
    }
}
