using Microsoft.AspNetCore.Http.Features;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Remote.Web;

/// <summary>
/// As a rule, a change needs the token, and reading needs it only with "protectReading". A route that departs from the rule has one of
/// these in its metadata.
/// </summary>
internal enum TokenNeed
{
    Never,
    Always,
}

/// <summary>
/// The list of features that have routes, and the rules that hold for all of them. A feature maps its routes in a file of its own,
/// with handlers that take the <see cref="HttpContext"/>. This class checks the token, sets the common headers, answers HEAD like GET,
/// and gives the answers 404 and 405.
/// </summary>
internal static class WebApi
{
    public const string ServerName = "PixelBridge";

    private const string ContentSecurityPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    public static void Configure(WebApplication app, WebContext context)
    {
        app.Use(new RouteFailures(context.Guard, app.Lifetime.ApplicationStopping).HandleAsync);
        app.Use(KeepSlashesInNames);
        app.UseRouting();
        app.Use((http, next) => AdmitAsync(http, next, context));

        var routes = app.MapGroup("");
        ((IEndpointConventionBuilder)routes).Add(AnswerHeadAsGet);
        PageRoutes.Map(routes);
        new StatusRoutes(context.Bridge, context.Health, context.Config).Map(routes);
        new UniverseRoutes(context.Bridge).Map(routes);
        new ConfigRoutes(context.Config, context.Health).Map(routes);
        new FormRoutes(context.Config).Map(routes);
        new ImportRoutes(context.Config, context.Health).Map(routes);
        new TestRoutes(context.Control).Map(routes);
        new ShowRoutes(context.Control, context.Bridge).Map(routes);
        new PlayerRoutes(context.Control, context.Bridge).Map(routes);
        new LiveStream(context.Bridge, app.Lifetime.ApplicationStopping).Map(routes);
        routes.MapGet("/api/token", Replies.Done).WithMetadata(TokenNeed.Always);
        MapRefusals(app);
    }

    /// <summary>Sets the headers that every answer has.</summary>
    public static void SetCommonHeaders(HttpResponse response)
    {
        var headers = response.Headers;
        headers.Server = ServerName;
        headers.CacheControl = "no-store";
        headers.ContentSecurityPolicy = ContentSecurityPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "no-referrer";
    }

    /// <summary>
    /// In Kestrel's decoded path, an output named "a/b" looks the same as one named "a%2Fb". So routing is given a path in which "/" and
    /// "%" are still escaped inside each part, and <see cref="Requests.Part"/> undoes that.
    /// </summary>
    private static Task KeepSlashesInNames(HttpContext http, RequestDelegate next)
    {
        var target = http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget;

        // A proxy may send a whole URL as the target. Only Kestrel's decoded path is to be had then.
        var rawPath = target.StartsWith('/') ? target.Split('?')[0] : http.Request.Path.ToString();
        var parts = rawPath.TrimStart('/').Split('/').Select(EscapeOnlySlashAndPercent);
        http.Request.Path = new PathString("/" + string.Join('/', parts));
        return next(http);
    }

    private static string EscapeOnlySlashAndPercent(string rawPart) =>
        Uri.UnescapeDataString(rawPart).Replace("%", "%25").Replace("/", "%2F");

    /// <summary>Passes a request on to its route, unless it needs the token and lacks it.</summary>
    private static Task AdmitAsync(HttpContext http, RequestDelegate next, WebContext context)
    {
        SetCommonHeaders(http.Response);
        if (!NeedsToken(http, context) || context.Token.Authorizes(http.Request))
        {
            return next(http);
        }

        http.Response.Headers.WWWAuthenticate = "Bearer";
        return http.Refuse(
            StatusCodes.Status401Unauthorized,
            "This needs the token, as \"Authorization: Bearer TOKEN\" or \"X-Api-Key: TOKEN\". 'sudo pixelbridge token' prints it."
        );
    }

    private static bool NeedsToken(HttpContext http, WebContext context)
    {
        var needs = http.GetEndpoint()?.Metadata.OfType<TokenNeed>().ToArray();
        if (needs is [var need])
        {
            return need == TokenNeed.Always;
        }

        var isReading = MethodOf(http) == "GET";
        return !isReading || context.Bridge.Plan.Config.Web.ProtectReading;
    }

    /// <summary>HEAD counts as GET.</summary>
    private static string MethodOf(HttpContext http) => http.Request.Method == "HEAD" ? "GET" : http.Request.Method;

    private static void AnswerHeadAsGet(EndpointBuilder endpoint)
    {
        var methods = endpoint.Metadata.OfType<HttpMethodMetadata>().SelectMany(metadata => metadata.HttpMethods);
        if (methods.SequenceEqual(["GET"]))
        {
            endpoint.Metadata.Add(new HttpMethodMetadata(["GET", "HEAD"]));
        }
    }

    /// <summary>
    /// Routing's own refusals have no body, so these replace them. A path that takes changes answers 405 to the methods that it lacks.
    /// Everything else that has no route is 404.
    /// </summary>
    private static void MapRefusals(IEndpointRouteBuilder routes)
    {
        var endpoints = routes.DataSources.SelectMany(source => source.Endpoints).OfType<RouteEndpoint>();
        var methodsByPath = endpoints.ToLookup(endpoint => endpoint.RoutePattern.RawText!, MainMethodOf);
        foreach (var methods in methodsByPath)
        {
            var takesChanges = methods.Any(method => method != "GET");
            if (takesChanges)
            {
                var allowed = string.Join(", ", methods);
                routes.Map(methods.Key, http => RefuseMethod(http, allowed));
            }
        }

        routes.Map("/{**path}", RefusePath);
    }

    /// <summary>A route for GET also takes HEAD, which comes second.</summary>
    private static string MainMethodOf(RouteEndpoint endpoint) =>
        endpoint.Metadata.GetRequiredMetadata<HttpMethodMetadata>().HttpMethods[0];

    private static Task RefuseMethod(HttpContext http, string allowed)
    {
        http.Response.Headers.Allow = allowed;
        return http.Refuse(StatusCodes.Status405MethodNotAllowed, $"This route takes only {allowed}.");
    }

    private static Task RefusePath(HttpContext http)
    {
        var method = Words.Printable(MethodOf(http), longest: 10);
        return http.Refuse(
            StatusCodes.Status404NotFound,
            $"There is no {method} route at this path. The page is at /, and its data at /api/status."
        );
    }
}
