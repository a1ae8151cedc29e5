using System.Text;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using PixelBridge.Output.Chips;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Importing;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Status;

namespace PixelBridge.Service.Remote.Web;

/// <summary>The import from xLights. It changes nothing: its answer holds a config for PUT /api/config.</summary>
internal sealed class ImportRoutes(ConfigKeeper config, Verdict verdict)
{
    private const int FramingBytes = 64 * 1024;

    private int _imports;

    public void Map(IEndpointRouteBuilder routes) => routes.MapPost("/api/import", ImportAsync);

    // ASP.NET Core's form reader would spool the files to the SD card.
    private static async Task<XlightsShow> ReadShowAsync(HttpContext http)
    {
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
            (2L * XlightsFile.LargestBytes) + FramingBytes;
        var boundary = http.Request.GetTypedHeaders().ContentType?.Boundary.Value?.Trim('"');
        var (reader, networks, models) = (
            new MultipartReader(boundary is { Length: > 0 and <= 70 } ? boundary : throw new InvalidDataException(), http.Request.Body),
            default(byte[]),
            default(byte[])
        );
        while (await reader.ReadNextSectionAsync(http.RequestAborted) is { } part)
        {
            var name = part.GetContentDispositionHeader()?.Name.Value;
            networks = name == "networks" ? await ReadFileAsync(part.Body, XlightsFile.Networks, http.RequestAborted) : networks;
            models = name == "models" ? await ReadFileAsync(part.Body, XlightsFile.Models, http.RequestAborted) : models;
        }

        return new XlightsShow(networks ?? throw new InvalidDataException(), models ?? throw new InvalidDataException());
    }

    private static async Task<byte[]> ReadFileAsync(Stream body, XlightsFile file, CancellationToken aborted)
    {
        using var all = new MemoryStream();
        var chunk = new byte[16 * 1024];
        while (await body.ReadAsync(chunk, aborted) is > 0 and var count)
        {
            all.Write(chunk, 0, all.Length + count <= XlightsFile.LargestBytes ? count : throw file.TooLarge());
        }

        return all.ToArray();
    }

    private async Task ImportAsync(HttpContext http)
    {
        try
        {
            // The files are held in memory, and a Zero 2 W has little.
            if (Interlocked.Increment(ref _imports) > 1)
            {
                await http.Refuse(503, "Another import is under way. Try again in a moment.");
                return;
            }

            var show = await ReadShowAsync(http);
            var proposal = (Query("controller"), Query("chip")) is ({ } controller, { } chip)
                ? Propose(show.Import(controller, chip, new Wiring(Query("ports"), Query("pins")), config.Loader))
                : null;
            await http.Json(
                new ImportReport(show.Choices(), [.. ChipCatalog.All.Select(each => each.Name)], proposal),
                ImportJson.Default.ImportReport
            );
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
            Interlocked.Decrement(ref _imports);
        }

        string? Query(string name) => http.Request.Query[name].ToString().Trim() is { Length: > 0 } value ? value : null;
    }

    /// <summary>The box's own settings stay, or applying an import could take the page away from whoever is using it.</summary>
    private ImportProposal Propose(ImportResult imported)
    {
        var file = ConfigFile.Read(config.Path);
        if (!file.WasRead)
        {
            throw new ImportException($"The box's config cannot be read. {file.Error}");
        }

        var text = ConfigWriter.WithOutputs(ConfigText.Decode(file.Bytes), imported.Outputs);
        var loaded = config.Loader.Load(Encoding.UTF8.GetBytes(text));
        return loaded.Plan is { } plan
            ? new ImportProposal(
                imported.Notes,
                text,
                file.Version,
                PatchReport.Of(plan, config.Loader.Board, verdict.Examine(plan))
            )
            : throw new ImportException(
                $"These outputs do not fit the rest of the box's config. Mend that first: {loaded.Errors[0].Message}"
            );
    }
}

/// <param name="Proposal">Null until a controller and a chip are chosen.</param>
internal sealed record ImportReport(IReadOnlyList<ControllerChoice> Controllers, IReadOnlyList<string> Chips, ImportProposal? Proposal);

/// <param name="Config">The config file's text, with its outputs replaced.</param>
/// <param name="Version">Of the file that it was made from, for If-Match.</param>
internal sealed record ImportProposal(IReadOnlyList<string> Notes, string Config, string Version, PatchReport Patch);

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(ImportReport))]
internal sealed partial class ImportJson : JsonSerializerContext;
