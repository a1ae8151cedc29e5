using System.Net.Http.Json;
using System.Text.Json.Nodes;
using PixelBridge.Service.Config.Importing;
using static PixelBridge.Service.Tests.Xlights;

namespace PixelBridge.Service.Tests;

public sealed class ImportApiTests : IDisposable
{
    private const string Chosen = "controller=Pi&chip=ws2811&pins=virtual";

    private static readonly string Models = ModelsFile(Line("arch", "4", 2, 3, "SmartRemote='1'"));

    private readonly Box _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public async Task It_lists_the_choices_then_proposes_the_file_with_only_its_outputs_replaced()
    {
        var before = "// Grüße\n" + _box.Config("'pixels': 1").Replace("\"outputs\"", "\"Outputs\"") + "// after\n";
        _box.StartWith(before);
        var (status, listed) = await PostAsync("", Models);
        Assert.Equal(
            (200, "Pi", 1, null),
            (status, (string?)listed["controllers"]![0]!["name"], (int)listed["controllers"]![0]!["ports"]!, listed["proposal"])
        );

        // The file is past the limit of other routes.
        var proposal = (await PostAsync(Chosen, Models + new string(' ', 2_000_000))).Body["proposal"]!;
        var config = (string)proposal["config"]!;
        Assert.StartsWith(before[..before.IndexOf("\"Outputs\"", StringComparison.Ordinal)], config);
        Assert.EndsWith("// after\n", config);
        Assert.Contains("Smart remotes", (string?)proposal["notes"]![0]);
        Assert.Equal(("port 3", before), (Assert.Single(PlanOf(config).Outputs).Settings.Name, File.ReadAllText(_box.Path)));
    }

    [Fact]
    public async Task What_cannot_be_imported_is_refused_with_its_cause()
    {
        _box.Start("'pixels': 1");
        await RefusedAsync(401, "token", PostAsync("", Models, token: "wrong"));
        await RefusedAsync(400, "as \"models\"", PostAsync("", null));
        await RefusedAsync(422, "which file is which", PostAsync("", NetworksFile(Ddp)));
        await RefusedAsync(422, "limit of 32 MB", PostAsync("", new string(' ', XlightsFile.LargestBytes + 1)));
        await RefusedAsync(422, "is not a port", PostAsync($"{Chosen}&ports=x", Models));
        Assert.Equal(400, (await _box.CallAsync("POST", "api/import", "{}", _box.Token)).Status);

        File.WriteAllText(_box.Path, "{ broken");
        await RefusedAsync(422, "cannot be read as JSON", PostAsync(Chosen, Models));

        static async Task RefusedAsync(int status, string cause, Task<(int Status, JsonNode Body)> call)
        {
            Assert.Equal(status, (await call).Status);
            Assert.Contains(cause, (string?)(await call).Body["error"]);
        }
    }

    private async Task<(int Status, JsonNode Body)> PostAsync(string query, string? models, string? token = null)
    {
        using var client = Box.Client(token ?? _box.Token);
        using var form = new MultipartFormDataContent { { new StringContent(NetworksFile(Ddp)), "networks", "n.xml" } };
        if (models is not null)
        {
            form.Add(new StringContent(models), "models", "m.xml");
        }

        using var response = await client.PostAsync($"{_box.Url}api/import?{query}", form);
        return ((int)response.StatusCode, (await response.Content.ReadFromJsonAsync<JsonNode>())!);
    }
}
