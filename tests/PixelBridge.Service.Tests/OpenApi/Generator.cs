using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.OpenApi;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Remote.Web;

namespace PixelBridge.Service.Tests.OpenApi;

/// <summary>Makes docs/openapi.json with ASP.NET Core's generator, which so stays out of the service's binary and memory.</summary>
internal static class Generator
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>The routes that the service maps, as "GET /path", other than the page's files.</summary>
    public static Dictionary<string, RouteEndpoint> Mapped(Box box)
    {
        using var app = WebApplication.CreateSlimBuilder().Build();
        WebApi.Configure(
            app,
            new WebContext(box.Parts.Control, box.Keeper, box.Bridge, box.Parts.Health, new AccessToken(box.Token), null!, box)
        );
        return (
            from endpoint in ((IEndpointRouteBuilder)app).DataSources.SelectMany(source => source.Endpoints.OfType<RouteEndpoint>())
            let path = endpoint.RoutePattern.RawText!
            where path != "/" && Product.Resource($"page{path}") is null
            from method in endpoint.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods.Except(["HEAD"]) ?? []
            select ($"{method} {path}", endpoint)
        ).ToDictionary();
    }

    public static async Task<string> DocumentAsync(Dictionary<string, RouteEndpoint> mapped)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.Services.AddOpenApi().ConfigureHttpJsonOptions(json => json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict);
        await using var app = builder.Build();
        foreach (var (name, route) in Routes.All)
        {
            // The generator passes over handlers that take only the HttpContext, as the service's do.
            var endpoint = app.MapMethods(name.Split(' ')[1], [name.Split(' ')[0]], () => Results.Empty)
                .WithName(route.Id)
                .WithSummary(route.Summary)
                .WithTags(name.Split('/') is [_, "api", var feature, ..] && feature != "openapi.json" ? feature : "service");
            _ = route.Answer switch
            {
                Type record => endpoint.Produces(200, record),
                Routes.Json => endpoint.Produces<object>(),
                string mediaType => endpoint.Produces(
                    200,
                    mediaType.StartsWith("text/", StringComparison.Ordinal) ? typeof(string) : typeof(Stream),
                    mediaType
                ),
                _ => endpoint.Produces(204),
            };
            foreach (var status in route.Refusals.Concat(mapped[name].Metadata.Contains(TokenNeed.Never) ? [] : [401]).Order())
            {
                endpoint.Produces<Refusal>(status);
            }
        }

        app.UseRouting().UseEndpoints(_ => { });
        var generated = await app.Services.GetRequiredKeyedService<IOpenApiDocumentProvider>("v1").GetOpenApiDocumentAsync();
        var document = JsonNode.Parse(await generated.SerializeAsJsonAsync(OpenApiSpecVersion.OpenApi3_1))!;
        document["info"] = new JsonObject { ["title"] = "PixelBridge", ["version"] = $"{Product.Version}" };
        document["servers"] = new JsonArray(new JsonObject { ["url"] = "..", ["description"] = "The box that serves this document." });
        document["components"]!["securitySchemes"] = new JsonObject
        {
            ["bearer"] = new JsonObject { ["type"] = "http", ["scheme"] = "bearer" },
            ["key"] = new JsonObject
            {
                ["type"] = "apiKey",
                ["in"] = "header",
                ["name"] = AccessToken.KeyHeader,
            },
        };
        foreach (var (name, route) in Routes.All)
        {
            Complete(document["paths"]![name.Split(' ')[1]]![name.Split(' ')[0].ToLowerInvariant()]!, name, route, mapped[name]);
        }

        var health = document["paths"]!["/healthz"]!["get"]!["responses"]!;
        health["503"] = new JsonObject
        {
            ["description"] = ReasonPhrases.GetReasonPhrase(503),
            ["content"] = health["200"]!["content"]!.DeepClone(),
        };
        return document.ToJsonString(Readable) + "\n";
    }

    private static void Complete(JsonNode operation, string name, Route route, RouteEndpoint endpoint)
    {
        JsonNode[] parameters =
        [
            .. endpoint.RoutePattern.Parameters.Select(part => Parameter(part.Name, "path")),
            .. route.Query.Select(key => Parameter(key, "query")),
            .. route.HeedsVersion ? [Parameter("If-Match", "header")] : Array.Empty<JsonNode>(),
        ];
        if (parameters.Length > 0)
        {
            operation["parameters"] = new JsonArray(parameters);
        }

        if (route.Body is var (mediaType, schema))
        {
            operation["requestBody"] = new JsonObject
            {
                ["required"] = true,
                ["content"] = new JsonObject { [mediaType] = new JsonObject { ["schema"] = schema.DeepClone() } },
            };
        }

        // The empty choice stands for reading, which needs the token only with protectReading.
        var isOpen = name.StartsWith("GET", StringComparison.Ordinal) && !endpoint.Metadata.Contains(TokenNeed.Always);
        operation["security"] = JsonNode.Parse($$"""[{{(isOpen ? "{}, " : "")}}{ "bearer": [] }, { "key": [] }]""");
    }

    private static JsonObject Parameter(string name, string place) =>
        new()
        {
            ["name"] = name,
            ["in"] = place,
            ["required"] = place == "path",
            ["schema"] = new JsonObject { ["type"] = "string" },
        };
}
