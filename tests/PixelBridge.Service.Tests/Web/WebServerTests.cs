using System.Net;
using System.Net.Sockets;

namespace PixelBridge.Service.Tests;

public sealed class WebServerTests : IDisposable
{
    private const string Arch = "'name': 'arch', 'pixels': 2";

    private readonly Box _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("GET", "/", 200, null)]
    [InlineData("HEAD", "/app.js", 200, null)]
    [InlineData("HEAD", "/api/config", 200, null)]
    [InlineData("GET", "//api/status?x=/y", 200, null)]
    [InlineData("GET", "/api/token", 204, null)]
    [InlineData("GET", "/nothing.js", 404, null)]
    [InlineData("GET", "/api/universes/x", 404, null)]
    [InlineData("POST", "/healthz", 404, null)]
    [InlineData("PUT", "/index.html", 404, null)]
    [InlineData("GET", "/api/config/check", 405, "POST, PATCH")]
    [InlineData("HEAD", "/api/config/revert", 405, "POST")]
    [InlineData("POST", "/api/outputs/none/test", 405, "PUT, DELETE")]
    public void Every_answer_has_its_status_and_the_same_headers(string method, string target, int status, string? allowed)
    {
        _box.Start(Arch);
        var answer = Ask(method, target, _box.Token);
        Assert.StartsWith($"HTTP/1.1 {status} ", answer);
        Assert.Equal(allowed, answer.Split("\r\n").FirstOrDefault(line => line.StartsWith("Allow: ", StringComparison.Ordinal))?[7..]);
        Assert.Equal(status >= 400 && method != "HEAD", answer.Contains("{\"error\":\""));
        Assert.All(
            ["Server: PixelBridge", "Cache-Control: no-store", "X-Content-Type-Options: nosniff", "Referrer-Policy: no-referrer"],
            header => Assert.Contains($"\r\n{header}\r\n", answer)
        );
    }

    [Theory]
    [InlineData("GET", "/API/Token/")]
    [InlineData("HEAD", "/api/%74oken")]
    [InlineData("PUT", "/")]
    [InlineData("DELETE", "/nothing")]
    public void No_spelling_of_a_path_gets_round_the_token(string method, string target)
    {
        _box.Start(Arch);
        Assert.StartsWith("HTTP/1.1 401 ", Ask(method, target, "wrong"));
    }

    [Theory]
    [InlineData("left/right", "left%2Fright")]
    [InlineData("left%2Fright", "left%252Fright")]
    [InlineData("Bühne 50% {a}?", "b%C3%BChne%2050%25%20%7Ba%7D%3F")]
    public void An_output_is_reached_whatever_its_name(string name, string escaped)
    {
        _box.Start($"'name': '{name}', 'pixels': 2");
        Assert.StartsWith("HTTP/1.1 204 ", Ask("DELETE", $"/api/outputs/{escaped}/test", _box.Token));
    }

    [Fact]
    public async Task The_page_stays_on_its_port_until_the_new_one_can_be_had_even_over_a_restart()
    {
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();
        var port = ((IPEndPoint)other.LocalEndpoint).Port;
        var moved = _box.Start(Arch).Config(Arch).Replace($":{_box.WebPort}", $":{port}");
        Assert.Equal(200, (await _box.CallAsync("PUT", "api/config", moved, _box.Token)).Status);
        _box.Logs($"cannot listen on 127.0.0.1:{port}");
        Assert.Equal(200, (await _box.CallAsync("GET", "healthz")).Status);

        _box.Stop();
        Assert.Equal(200, (await _box.StartWith(moved).CallAsync("GET", "healthz")).Status);

        other.Stop();
        Eventually(() => !Accepts("127.0.0.1", _box.WebPort), () => "The old port is still open.");
        _box.WebPort = port;
        Assert.Equal(200, (await _box.CallAsync("GET", "healthz")).Status);
    }

    [Fact]
    public void The_page_moves_between_addresses_that_overlap_on_one_port()
    {
        using var space = new NetworkNamespace();
        space.Run(() => _box.Start(Arch));
        Follow(_box.Config(Arch).Replace("127.0.0.1:", "0.0.0.0:"));
        Eventually(() => space.Run(() => Accepts("127.0.0.2", _box.WebPort)), () => _box.Log);
        Follow(_box.Config(Arch));
        Eventually(() => !space.Run(() => Accepts("127.0.0.2", _box.WebPort)), () => _box.Log);
        Assert.StartsWith("HTTP/1.1 200 ", space.Run(() => Ask("GET", "/healthz", "")));
        Assert.DoesNotContain("cannot listen", _box.Log);

        // The config's watcher runs on the thread pool, so a socket that it opened would be outside the namespace.
        void Follow(string config) =>
            Assert.Null(
                space.Run(() =>
                {
                    _box.Web.FollowConfig(PlanOf(config).Config);
                    return _box.Web.Trouble;
                })
            );
    }

    [Fact]
    public void Viewers_that_vanish_without_closing_lose_their_places()
    {
        using var space = new NetworkNamespace();
        space.Run(() => _box.Start(Arch));
        space.Ip("addr add 192.0.2.9/32 dev lo");
        var viewers = space.Run(() => Enumerable.Range(0, Remote.Web.LiveStream.MostViewers).Select(_ => Watch()).ToList());
        Assert.StartsWith("HTTP/1.1 503 ", space.Run(() => Ask("HEAD", "/api/live", "")));

        space.Ip("addr del 192.0.2.9/32 dev lo");
        Eventually(
            () => space.Run(() => Ask("HEAD", "/api/live", "")).StartsWith("HTTP/1.1 200 ", StringComparison.Ordinal),
            () => "The viewers still have their places."
        );
        viewers.ForEach(viewer => viewer.Dispose());

        TcpClient Watch()
        {
            var viewer = new TcpClient(IPEndPoint.Parse("192.0.2.9:0"));
            viewer.Connect(IPAddress.Loopback, _box.WebPort);
            viewer.Client.Send("GET /api/live HTTP/1.1\r\nHost: pi\r\n\r\n"u8);
            viewer.GetStream().ReadByte();
            return viewer;
        }
    }

    private static bool Accepts(string address, int port)
    {
        try
        {
            new TcpClient(address, port).Dispose();
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    // HttpClient would tidy the target before sending it.
    private string Ask(string method, string target, string token)
    {
        using var client = new TcpClient("127.0.0.1", _box.WebPort);
        client.Client.Send(
            System.Text.Encoding.ASCII.GetBytes(
                $"{method} {target} HTTP/1.1\r\nHost: pi\r\nAuthorization: Bearer {token}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"
            )
        );
        return new StreamReader(client.GetStream()).ReadToEnd();
    }
}
