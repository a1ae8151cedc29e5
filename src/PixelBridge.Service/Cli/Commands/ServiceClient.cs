using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Remote.Web;

namespace PixelBridge.Service.Cli.Commands;

/// <summary>Calls the running service on this machine, at the address that its config gives.</summary>
internal sealed class ServiceClient(string configPath)
{
    public Task<StatusReport> StatusAsync() => CallAsync(HttpMethod.Get, "/api/status", ApiJson.Default.StatusReport);

    public Task<PatchReport> PatchAsync() => CallAsync(HttpMethod.Get, "/api/patch", ApiJson.Default.PatchReport);

    public Task<ShowsReport> ShowsAsync() => CallAsync(HttpMethod.Get, "/api/shows", ApiJson.Default.ShowsReport);

    public Task<PlayerStatus> PlayerAsync(HttpMethod method, JsonObject? body = null) =>
        CallAsync(method, "/api/player", ApiJson.Default.PlayerStatus, body);

    public Task<RecorderStatus> RecorderAsync(HttpMethod method, JsonObject? body = null) =>
        CallAsync(method, "/api/recorder", ApiJson.Default.RecorderStatus, body);

    /// <param name="body">Members that are null are left out, so that their defaults hold.</param>
    public async Task<string> CallAsync(HttpMethod method, string route, JsonObject? body = null)
    {
        var state = StateFolder.OfServiceWith(configPath);
        var config =
            ConfigKeeper.Open(configPath, CommandLine.Loader(), state, out var errors)?.StartingPlan.Config
            ?? throw CommandException.InConfig(configPath, errors);
        if (!config.Web.Enabled)
        {
            throw new CommandException(
                "This command talks to the service's web API, which the config turns off. "
                    + "Set \"web\": { \"listen\": \"127.0.0.1:8080\" } to have it on this machine only."
            );
        }

        var listening = config.WebEndPoint.Address;
        var address = listening.Equals(IPAddress.IPv6Any) || listening.Equals(IPAddress.Any) ? IPAddress.Loopback : listening;
        var token = method != HttpMethod.Get || config.Web.ProtectReading ? TokenCommand.Read(state) : null;
        Answer answer;
        try
        {
            answer = await SendAsync(new IPEndPoint(address, config.Web.Port), method, route, body, token);
        }
        catch (CommandException) when (WebServer.LastPort(state, configPath) is { } port && port != config.Web.Port)
        {
            // The service stays on its last port while it cannot have the config's.
            answer = await SendAsync(new IPEndPoint(address, port), method, route, body, token);
        }

        return answer.IsSuccess
            ? answer.Text
            : throw new CommandException(Words.Printable(JsonSerializer.Deserialize(answer.Text, ApiJson.Default.Refusal)!.Error));
    }

    private static string TextOf(JsonObject body)
    {
        var given = new JsonObject();
        foreach (var (key, value) in body)
        {
            if (value is not null)
            {
                given[key] = value.DeepClone();
            }
        }

        return given.ToJsonString();
    }

    private async Task<T> CallAsync<T>(HttpMethod method, string route, JsonTypeInfo<T> type, JsonObject? body = null) =>
        JsonSerializer.Deserialize(await CallAsync(method, route, body), type)!;

    private async Task<Answer> SendAsync(IPEndPoint endPoint, HttpMethod method, string route, JsonObject? body, string? token)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false })
        {
            Timeout = TimeSpan.FromSeconds(5),
        };
        using var request = new HttpRequestMessage(method, $"http://{endPoint}{route}")
        {
            Content = body is null ? null : new StringContent(TextOf(body)),
        };
        request.Headers.Authorization = token is null ? null : new AuthenticationHeaderValue("Bearer", token);
        try
        {
            using var response = await client.SendAsync(request);
            var text = await response.Content.ReadAsStringAsync();
            if (!response.Headers.Server.Any(server => server.Product?.Name == WebApi.ServerName))
            {
                throw new CommandException($"Another program answers at {endPoint}. Stop it, or set another port in \"web\": \"listen\".");
            }

            return new Answer(response.IsSuccessStatusCode, text);
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
        {
            throw new CommandException(
                $"The service does not answer at {endPoint}. Start it with 'sudo systemctl start pixelbridge', "
                    + $"or by hand with 'pixelbridge run --config {configPath}'."
            );
        }
    }

    private sealed record Answer(bool IsSuccess, string Text);
}
