using System.Text;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using PixelBridge.Output.Chips;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Importing;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Health;
using PixelBridge.Service.Diagnostics.Status;

namespace PixelBridge.Service.Remote.Web;

/// <summary>Imports a patch from xLights. This changes nothing: the answer holds a config that the client can then save.</summary>
internal sealed class ImportRoutes(ConfigKeeper config, HealthMonitor health)
{
    /// <summary>This is room in the request's body for the form's boundaries and headers.</summary>
    private const int FramingBytes = 64 * 1024;

    /// <summary>RFC 2046 allows no longer boundary.</summary>
    private const int LongestBoundary = 70;

    private const int ChunkBytes = 16 * 1024;

    private int _importsUnderWay;

    public void Map(IEndpointRouteBuilder routes) => routes.MapPost("/api/import", ImportAsync);

    /// <summary>Reads the form by hand, because ASP.NET Core's form reader would spool the files to the SD card.</summary>
    /// <exception cref="InvalidDataException">The body is not a form with the two files.</exception>
    private static async Task<XlightsShow> ReadShowAsync(HttpContext http)
    {
        var bodySize = http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>();
        bodySize.MaxRequestBodySize = (2L * XlightsFile.LargestBytes) + FramingBytes;
        var boundary = http.Request.GetTypedHeaders().ContentType?.Boundary.Value?.Trim('"');
        if (string.IsNullOrEmpty(boundary) || boundary.Length > LongestBoundary)
        {
            throw new InvalidDataException();
        }

        var reader = new MultipartReader(boundary, http.Request.Body);
        byte[]? networks = null;
        byte[]? models = null;
        while (await reader.ReadNextSectionAsync(http.RequestAborted) is { } part)
        {
            var name = part.GetContentDispositionHeader()?.Name.Value;
            if (name == "networks")
            {
                networks = await ReadFileAsync(part.Body, XlightsFile.Networks, http.RequestAborted);
            }
            else if (name == "models")
            {
                models = await ReadFileAsync(part.Body, XlightsFile.Models, http.RequestAborted);
            }
        }

        if (networks is null || models is null)
        {
            throw new InvalidDataException();
        }

        return new XlightsShow(networks, models);
    }

    private static async Task<byte[]> ReadFileAsync(Stream body, XlightsFile file, CancellationToken aborted)
    {
        using var contents = new MemoryStream();
        var chunk = new byte[ChunkBytes];
        while (true)
        {
            var count = await body.ReadAsync(chunk, aborted);
            if (count == 0)
            {
                return contents.ToArray();
            }

            if (contents.Length + count > XlightsFile.LargestBytes)
            {
                throw file.TooLarge();
            }

            contents.Write(chunk, 0, count);
        }
    }

    /// <returns>The value of a query parameter, or null if it is absent or empty.</returns>
    private static string? QueryValue(HttpContext http, string name)
    {
        var value = http.Request.Query[name].ToString().Trim();
        return value.Length > 0 ? value : null;
    }

    private async Task ImportAsync(HttpContext http)
    {
        var importsUnderWay = Interlocked.Increment(ref _importsUnderWay);
        try
        {
            // The files are held in memory, and a Zero 2 W has little of it.
            if (importsUnderWay > 1)
            {
                await http.Refuse(503, "Another import is under way. Try again in a moment.");
                return;
            }

            var show = await ReadShowAsync(http);
            await http.Json(ReportOf(show, http), ImportJson.Default.ImportReport);
        }
        catch (ImportException refusal)
        {
            await http.Refuse(422, refusal.Message);
        }
        catch (Exception error) when (error is InvalidDataException or (IOException and not BadHttpRequestException))
        {
            await http.Refuse(
                400,
                $"Send a multipart form with {XlightsFile.Networks.Name} as \"networks\" and {XlightsFile.Models.Name} as \"models\"."
            );
        }
        finally
        {
            Interlocked.Decrement(ref _importsUnderWay);
        }
    }

    private ImportReport ReportOf(XlightsShow show, HttpContext http)
    {
        var controller = QueryValue(http, "controller");
        var chip = QueryValue(http, "chip");
        ImportProposal? proposal = null;
        if (controller is not null && chip is not null)
        {
            var wiring = new Wiring(QueryValue(http, "ports"), QueryValue(http, "pins"));
            proposal = Propose(show.Import(controller, chip, wiring, config.Loader));
        }

        return new ImportReport(show.Choices(), [.. ChipCatalog.All.Select(each => each.Name)], proposal);
    }

    /// <summary>Only the outputs are replaced. Otherwise applying an import could take the page away from whoever is using it.</summary>
    private ImportProposal Propose(ImportResult imported)
    {
        var file = ConfigFile.Read(config.Path);
        if (!file.WasRead)
        {
            throw new ImportException($"The box's config cannot be read. {file.Error}");
        }

        var text = ConfigWriter.ReplaceOutputs(ConfigText.Decode(file.Bytes), imported.Outputs);
        var (plan, errors) = config.Loader.Load(Encoding.UTF8.GetBytes(text));
        if (plan is null)
        {
            throw new ImportException($"These outputs do not fit the rest of the box's config. Mend that first: {errors[0].Message}");
        }

        var patch = PatchReport.Of(plan, config.Loader.Board, health.Check(plan));
        return new ImportProposal(imported.Notes, text, file.Version, patch);
    }
}

/// <param name="Proposal">This is null until a controller and a chip have been chosen.</param>
internal sealed record ImportReport(IReadOnlyList<ControllerChoice> Controllers, IReadOnlyList<string> Chips, ImportProposal? Proposal);

/// <param name="Config">The config file's text, with its outputs replaced.</param>
/// <param name="Version">The version of the file that the text was made from, for If-Match.</param>
internal sealed record ImportProposal(IReadOnlyList<string> Notes, string Config, string Version, PatchReport Patch);

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(ImportReport))]
internal sealed partial class ImportJson : JsonSerializerContext;
