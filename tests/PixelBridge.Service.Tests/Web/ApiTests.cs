using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using PixelBridge.Service.Config;
using PixelBridge.Service.Remote.Web;

namespace PixelBridge.Service.Tests;

public sealed class ApiTests : IDisposable
{
    private const string Arch = "'name': 'arch', 'pixels': 2";

    private readonly Box _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public async Task Status_and_metrics_tell_who_is_winning_what_is_damaged_and_what_is_unmapped()
    {
        _box.Start("'name': 'a\\'b\\\\', 'pixels': 2, 'milliampsPerChannel': 10");
        _box.Send(ArtDmx(1, [1, 1])[..13], _box.ArtNetPort);
        using var stray = Repeat(() => _box.ArtNet(4321, [1, 1]));
        using var backup = Repeat(() => _box.ArtNet(1, Fill(9, 6)));
        _box.Shows(Fill(9, 6));
        _box.Logs("sends universe 4321");
        _box.Logs("not valid Art-Net");
        Assert.Equal(405, (await _box.CallAsync("POST", "api/config", token: _box.Token)).Status);
        using var desk = Repeat(() => _box.Sacn(1, Fill(255, 6), name: "FOH\"} 1\nfake", priority: 150));
        _box.Shows(Fill(255, 6));

        var status = JsonNode.Parse((await _box.CallAsync("GET", "api/status")).Body)!;
        Assert.Equal(
            ("live", 60, 4321),
            ((string?)status["outputs"]![0]!["state"], (int)status["outputs"]![0]!["milliamps"]!, (int)status["unmapped"]![0]!["universe"]!)
        );
        Assert.Equal(
            [("Art-Net", "", false), ("sACN", "FOH\"} 1\uFFFDfake", true)],
            status["universes"]![0]!["senders"]!
                .AsArray()
                .Select(sender => ((string)sender!["protocol"]!, (string)sender["name"]!, (bool)sender["winning"]!))
        );
        Assert.Equal(255, (int)JsonNode.Parse((await _box.CallAsync("GET", "api/universes/1")).Body)!["levels"]![5]!);

        var metrics = (await _box.CallAsync("GET", "metrics")).Body;
        Assert.Contains("pixelbridge_frames_total{output=\"a\\\"b\\\\\"} ", metrics);
        Assert.Contains("pixelbridge_packets_dropped_total{protocol=\"artnet\",reason=\"too-short\"} 1\n", metrics);
        Assert.DoesNotContain("FOH", metrics);
        var documented = File.ReadAllText(Repository.PathOf("docs/api.md"));
        Assert.All(
            metrics.Split('\n').Where(line => line.StartsWith("# TYPE", StringComparison.Ordinal)),
            line => Assert.Contains($"`{line.Split(' ')[2]}`", documented)
        );
    }

    [Theory]
    [InlineData("PUT", "api/config")]
    [InlineData("POST", "api/config/check")]
    [InlineData("POST", "api/config/revert")]
    [InlineData("PUT", "api/outputs/arch/test")]
    [InlineData("DELETE", "api/outputs/arch/test")]
    [InlineData("OPTIONS", "api/config")]
    [InlineData("GET", "api/token")]
    public async Task Nothing_changes_without_the_token_and_no_origin_is_allowed(string method, string route)
    {
        _box.Start(Arch);
        foreach (var token in new[] { null, "", _box.Token[..^1], _box.Token + "x" })
        {
            var (status, _, response) = await _box.CallAsync(
                method,
                route,
                _box.Config("'pixels': 9"),
                token,
                ("Origin", "http://127.0.0.1:1")
            );
            Assert.Equal(401, status);
            Assert.DoesNotContain(response.Headers, header => header.Key.StartsWith("Access-Control", StringComparison.Ordinal));
        }

        Assert.Equal(_box.Config(Arch), File.ReadAllText(_box.Path));
    }

    [Fact]
    public void The_token_is_private_lasts_and_is_replaced_if_emptied()
    {
        var token = _box.Start(Arch).Token;
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(_box.State.PathOf("token")));
        _box.Stop();
        Assert.Equal(token, _box.Start(Arch).Token);
        _box.Stop();
        File.WriteAllText(_box.State.PathOf("token"), "\n");
        Assert.Matches($"^(?!{token})[a-z0-9]{{24}}$", _box.Start(Arch).Token);
        Assert.DoesNotContain(token, _box.Log);
    }

    [Fact]
    public async Task Reading_can_be_put_behind_the_token_too()
    {
        _box.WebKeys = "'protectReading': true";
        _box.Start(Arch);
        foreach (var route in new[] { "healthz", "metrics", "api/status", "api/config", "api/patch", "api/doctor", "api/universes/1" })
        {
            Assert.Equal(
                (401, 200),
                ((await _box.CallAsync("GET", route)).Status, (await _box.CallAsync("GET", route, token: _box.Token)).Status)
            );
        }

        Assert.Equal(401, (await _box.CallAsync("GET", "api/live")).Status);
        var page = await _box.CallAsync("GET", "");
        Assert.Equal(200, page.Status);
        Assert.StartsWith("default-src 'none'; script-src 'self';", page.Response.Headers.GetValues("Content-Security-Policy").Single());
    }

    [Fact]
    public async Task A_save_keeps_the_text_as_it_is_applies_it_and_can_be_reverted()
    {
        _box.Start(Arch);
        var edited = "// Bühne\r\n" + _box.Config("'pixels': 3");
        var check = await _box.CallAsync("POST", "api/config/check", edited, _box.Token);
        Assert.Equal((3, 1), ((int)JsonNode.Parse(check.Body)!["outputs"]![0]!["pixels"]!, _box.Bridge.Revision));

        var version = (await _box.CallAsync("GET", "api/config")).Response.Headers.ETag!.Tag;
        Assert.Equal(200, (await _box.CallAsync("PUT", "api/config", edited, _box.Token, ("If-Match", version))).Status);
        Assert.Equal(edited, File.ReadAllText(_box.Path));
        _box.Shows(Fill(8, 9), () => _box.ArtNet(1, Fill(8, 9)));

        Assert.Equal(200, (await _box.CallAsync("POST", "api/config/revert", token: _box.Token)).Status);
        Assert.Equal(_box.Config(Arch), File.ReadAllText(_box.Path));
        _box.Shows(Fill(8, 6));
    }

    [Fact]
    public async Task A_bad_stale_or_oversized_save_changes_nothing()
    {
        _box.Start(Arch);
        var version = (await _box.CallAsync("GET", "api/config")).Response.Headers.ETag!.Tag;
        File.AppendAllText(_box.Path, "// somebody else");
        Assert.Equal(
            412,
            (await _box.CallAsync("PUT", "api/config", _box.Config("'pixels': 3"), _box.Token, ("If-Match", version))).Status
        );
        var bad = await _box.CallAsync("PUT", "api/config", _box.Config("'pixles': 3"), _box.Token);
        Assert.Equal((422, 5), (bad.Status, (int)JsonNode.Parse(bad.Body)!["errors"]![0]!["line"]!));
        Assert.Equal(
            413,
            (
                await _box.CallAsync("PUT", "api/config", new string(' ', Limits.FileBytes + 1), _box.Token, ("Expect", "100-continue"))
            ).Status
        );
        Assert.Equal(_box.Config(Arch) + "// somebody else", File.ReadAllText(_box.Path));
    }

    [Fact]
    public async Task A_save_that_cannot_be_written_is_not_applied()
    {
        _box.Path = _box.Folder.Write("etc/c.json", "");
        _box.Start(Arch);
        Directory.Delete(_box.Folder["etc"], recursive: true);
        Assert.Equal(
            (507, 1),
            ((await _box.CallAsync("PUT", "api/config", _box.Config("'pixels': 3"), _box.Token)).Status, _box.Bridge.Revision)
        );
    }

    [Fact]
    public async Task The_page_moves_when_its_own_save_changes_the_port()
    {
        _box.Start(Arch);
        var port = Box.FreePort(SocketType.Stream);
        Assert.Equal(
            200,
            (await _box.CallAsync("PUT", "api/config", _box.Config(Arch).Replace($":{_box.WebPort}", $":{port}"), _box.Token)).Status
        );
        _box.WebPort = port;
        _box.Logs(_box.Url);
        Assert.Equal(200, (await _box.CallAsync("GET", "healthz")).Status);
    }

    [Theory]
    [InlineData("arch", "{ \"pattern\": \"disco\" }", 400, "rainbow")]
    [InlineData("arch", "{ \"pattern\": \"pixel\", \"pixel\": 20001 }", 400, "from 1 to 20000")]
    [InlineData("arch", "{ \"pattern\": \"solid\", \"seconds\": 1e99 }", 400, "to 3600")]
    [InlineData("arch", "", 400, "is missing")]
    [InlineData("wall", "{ \"pattern\": \"solid\" }", 404, "only arch")]
    public async Task A_bad_test_request_says_what_is_wrong(string output, string body, int status, string cure)
    {
        _box.Start(Arch);
        var answer = await _box.CallAsync("PUT", $"api/outputs/{output}/test", body, _box.Token);
        Assert.Equal(status, answer.Status);
        Assert.Contains(cure, answer.Body);
    }

    [Fact]
    public async Task Live_viewers_are_limited_and_ones_that_never_read_delay_no_pixel()
    {
        _box.Start(Arch, "'pixels': 20000, 'chip': 'apa102', 'universe': 10");
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false, MaxResponseDrainSize = 0 });
        var cancel = TestContext.Current.CancellationToken;
        _box.Shows(Ramp(6), () => _box.ArtNet(1, Ramp(6)));
        var viewers = await Task.WhenAll(
            Enumerable.Range(0, LiveStream.MostViewers).Select(_ => client.GetStreamAsync(_box.Url + "api/live", cancel))
        );
        var start = new byte[14];
        await viewers[0].ReadExactlyAsync(start, cancel);
        Assert.Equal([1, 0, 0, 0, .. BitConverter.GetBytes(60_006), .. Ramp(6)], start);
        Assert.Equal(503, (await _box.CallAsync("GET", "api/live")).Status);
        _box.Shows(Fill(7, 6), () => _box.ArtNet(1, Fill(7, 6)));

        await viewers[0].DisposeAsync();
        Eventually(() => _box.CallAsync("HEAD", "api/live").Result.Status == 200, () => "The viewer's place was not given back.");
    }

    [Fact]
    public void Connections_past_the_limit_are_closed()
    {
        _box.Start(Arch);
        var clients = Enumerable
            .Range(0, WebListener.MostConnections + 1)
            .Select(_ => new TcpClient(IPAddress.Loopback.ToString(), _box.WebPort))
            .ToList();
        Eventually(() => clients.Any(client => client.Client.Poll(0, SelectMode.SelectRead)), () => "All were kept.");
        Assert.Single(clients, client => client.Client.Poll(0, SelectMode.SelectRead));
        clients.ForEach(client => client.Dispose());
    }
}
