namespace PixelBridge.Service.Remote.Web;

/// <summary>
/// Serves the page's files and the API's description, which are built into the binary. They hold nothing private, so they need no token.
/// </summary>
internal static class PageRoutes
{
    private const string Folder = "page/";

    public static void Map(IEndpointRouteBuilder routes)
    {
        MapFile(routes, "/", $"{Folder}index.html");
        MapFile(routes, "/api/openapi.json", "openapi.json");
        foreach (var resource in typeof(PageRoutes).Assembly.GetManifestResourceNames())
        {
            if (resource.StartsWith(Folder, StringComparison.Ordinal))
            {
                MapFile(routes, $"/{resource[Folder.Length..]}", resource);
            }
        }
    }

    private static void MapFile(IEndpointRouteBuilder routes, string path, string resource)
    {
        var contentType = Path.GetExtension(resource) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".js" => "text/javascript; charset=utf-8",
            ".css" => "text/css; charset=utf-8",
            ".json" => "application/json",
            ".svg" => "image/svg+xml",
            _ => "application/octet-stream",
        };
        routes.MapGet(path, SendAsync).WithMetadata(TokenNeed.Never);

        async Task SendAsync(HttpContext http)
        {
            http.Response.ContentType = contentType;
            await http.Response.Body.WriteAsync(Product.Resource(resource), http.RequestAborted);
        }
    }
}
