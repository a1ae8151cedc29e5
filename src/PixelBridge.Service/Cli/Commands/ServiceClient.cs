using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Remote.Web;

namespace PixelBridge.Service.Cli.Commands;

/// <summary>Calls the running service on this machine, at the address that its config gives.</summary>
internal sealed class ServiceClient(string configPath)
{
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(5);

    public Task<StatusReport> StatusAsync() => CallAsync(HttpMethod.Get, "/api/status", ApiJson.Default.StatusReport);

    public Task<PatchReport> PatchAsync() => CallAsync(HttpMethod.Get, "/api/patch", ApiJson.Default.PatchReport);

    public Task<ShowsReport> ShowsAsync() => CallAsync(HttpMethod.Get, "/api/shows", ApiJson.Default.ShowsReport);

    public Task<PlayerStatus> PlayerAsync(HttpMethod method, JsonObject? body = null) =>
        CallAsync(method, "/api/player", ApiJson.Default.PlayerStatus, body);

    public Task<RecorderStatus> RecorderAsync(HttpMethod method, JsonObject? body = null) =>
        CallAsync(method, "/api/recorder", ApiJson.Default.RecorderStatus, body);

    /// <param name="body">The request's body. Members that are null are left out, so that the service uses its defaults for them.</param>
    /// <returns>The answer's body.</returns>
    /// <exception cref="CommandException">The service does not answer, or it refuses.</exception>
    public async Task<string> CallAsync(HttpMethod method, string route, JsonObject? body = null)
    {
        var state = StateFolder.OfServiceWith(configPath);
        var config = ReadConfig(state);
        var listening = config.WebEndPoint.Address;
        var listensEverywhere = listening.Equals(IPAddress.IPv6Any) || listening.Equals(IPAddress.Any);
        var address = listensEverywhere ? IPAddress.Loopback : listening;
        var needsToken = method != HttpMethod.Get || config.Web.ProtectReading;
        var token = needsToken ? TokenCommand.Read(state) : null;
        Answer answer;
        try
        {
            answer = await SendAsync(new IPEndPoint(address, config.Web.Port), method, route, body, token);
        }
        catch (CommandException) when (WebServer.LastPort(state, configPath) is { } lastPort && lastPort != config.Web.Port)
        {
            // The service stays on its last port for as long as it cannot have the one in the config.
            answer = await SendAsync(new IPEndPoint(address, lastPort), method, route, body, token);
        }

        if (!answer.IsSuccess)
        {
            var refusal = JsonSerializer.Deserialize(answer.Text, ApiJson.Default.Refusal)!;
            throw new CommandException(Words.Printable(refusal.Error));
        }

        return answer.Text;
    }

    private static string WithoutNulls(JsonObject body)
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

    /// <summary>Reads the config as the service does, so a file with errors gives way to the last good copy.</summary>
    private BridgeConfig ReadConfig(StateFolder state)
    {
        if (ConfigKeeper.Open(configPath, CommandLine.Loader(), state, out var errors) is not { } keeper)
        {
            throw CommandException.InConfig(configPath, errors);
        }

        var config = keeper.StartingPlan.Config;
        if (!config.Web.Enabled)
        {
            throw new CommandException(
                "This command talks to the service's web API, which the config turns off. "
                    + "Set \"web\": { \"listen\": \"127.0.0.1:8080\" } to have it on this machine only."
            );
        }

        return config;
    }

    private async Task<T> CallAsync<T>(HttpMethod method, string route, JsonTypeInfo<T> type, JsonObject? body = null)
    {
        var text = await CallAsync(method, route, body);
        return JsonSerializer.Deserialize(text, type)!;
    }

    private async Task<Answer> SendAsync(IPEndPoint endPoint, HttpMethod method, string route, JsonObject? body, string? token)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false });
        client.Timeout = AnswerTimeout;
        using var request = new HttpRequestMessage(method, $"http://{endPoint}{route}");
        if (body is not null)
        {
            request.Content = new StringContent(WithoutNulls(body));
        }

        if (token is not null)
        {
            request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", token);
        }

        try
        {
            using var response = await client.SendAsync(request);
            if (!response.Headers.Server.Any(server => server.Product?.Name == WebApi.ServerName))
            {
                throw new CommandException($"Another program answers at {endPoint}. Stop it, or set another port in \"web\": \"listen\".");
            }

            return new Answer(response.IsSuccessStatusCode, await response.Content.ReadAsStringAsync());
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
