using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using PixelBridge.Service.Shows.MultiSync;

namespace PixelBridge.Service.Tests;

/// <summary>Shows in the whole service, through its routes.</summary>
public sealed class ShowApiTests : IDisposable
{
    private static readonly byte[] Song = (FseqFile.Counting(200) with { Packing = "zstd", StepMs = 250 }).ToBytes();

    private readonly Box _box = new();

    private string Folder => _box.State.PathOf("shows");

    public void Dispose() => _box.Dispose();

    [Fact]
    [Alone]
    public async Task A_box_that_uses_no_shows_has_no_folder_thread_or_port_for_them()
    {
        _box.Start("'pixels': 2").Shows(Fill(9, 6), () => _box.ArtNet(1, Fill(9, 6)));
        Assert.Empty((await _box.JsonAsync("GET", "api/shows"))["shows"]!.AsArray());
        await _box.JsonAsync("DELETE", "api/player");
        await _box.JsonAsync("DELETE", "api/recorder");
        Assert.False(Directory.Exists(Folder));
        Assert.Same(MultiSyncSnapshot.Empty, _box.Bridge.Snapshot().Shows.MultiSync);
        Assert.DoesNotContain(OwnThreads.Names(), name => name is "decode" or "record" or "multisync");
    }

    [Fact]
    public async Task A_show_is_uploaded_past_the_usual_limit_listed_downloaded_and_deleted()
    {
        const string Name = "Süß & <b> 100%.fseq";
        var (file, route) = (FseqFile.Noise(400, 3000).ToBytes(), $"api/shows/{Uri.EscapeDataString(Name)}");
        _box.Start("'name': 'arch', 'pixels': 1001");
        Assert.Equal(200, (await _box.UploadAsync(Name, file)).Status);
        File.WriteAllText(Path.Join(Folder, "bad.fseq"), "<xsequence/>");
        File.WriteAllText(Path.Join(Folder, "notes.txt"), "not a show");
        Tools.Run("mkfifo", Path.Join(Folder, "pipe.fseq"));

        var shows = (await _box.JsonAsync("GET", "api/shows"))["shows"]!.AsArray();
        Assert.Equal(["bad.fseq", "pipe.fseq", Name], shows.Select(show => (string?)show!["name"]));
        Assert.Contains(".xsq", (string?)shows[0]!["error"]);
        Assert.Equal((10.0, file.Length, 3000), ((double)shows[2]!["seconds"]!, (int)shows[2]!["bytes"]!, (int)shows[2]!["channels"]!));
        Assert.Contains("does not cover output \"arch\"", (string?)shows[2]!["warnings"]![0]);

        var download = (await _box.CallAsync("GET", route)).Response;
        Assert.Equal(file, await download.Content.ReadAsByteArrayAsync(TestContext.Current.CancellationToken));
        Assert.Equal(Name, download.Content.Headers.ContentDisposition!.FileNameStar);
        Assert.Equal(204, (await _box.CallAsync("DELETE", route, token: _box.Token)).Status);
        Assert.Equal(404, (await _box.CallAsync("DELETE", route, token: _box.Token)).Status);
        Assert.Equal(404, (await _box.CallAsync("GET", route)).Status);
    }

    [Fact]
    public async Task An_upload_that_is_refused_leaves_the_old_file_and_no_other()
    {
        _box.Start("'pixels': 2");
        await _box.UploadAsync("song.fseq", Song);
        (string Name, byte[] File, int Status, string Reason)[] uploads =
        [
            ("song.fseq", [], 422, "is empty"),
            ("song.fseq", "PK\u0003\u0004"u8.ToArray(), 422, "is a zip archive"),
            ("song.fseq", Song[..^1], 422, "is cut off"),
            ("song.fseq", [.. Song[..^12], .. Fill(255, 12)], 422, "is damaged: frame 196"),
            ("song.zip", "PK\u0003\u0004"u8.ToArray(), 422, "\"song.zip\" is a zip archive"),
            ("song.xsq", "<xsequence/>"u8.ToArray(), 422, "Render and save it in xLights"),
            ("song.xsq", Song, 400, "ends in .fseq"),
            ("../song.fseq", Song, 400, "no slash"),
            (".song.fseq", Song, 400, "no leading dot"),
            ("a\nb.fseq", Song, 400, "a\\u000Ab.fseq"),
            ($"{new string('é', 126)}.fseq", Song, 400, "must be a file name"),
        ];
        foreach (var (name, file, status, reason) in uploads)
        {
            foreach (var chunked in new[] { false, true })
            {
                var answer = await _box.UploadAsync(name, file, chunked);
                Assert.Equal(status, answer.Status);
                Assert.Contains(reason, (string?)answer.Json["error"]);
            }
        }

        Assert.Equal(Song, File.ReadAllBytes(Assert.Single(Directory.GetFiles(Folder))));
    }

    [Fact]
    public async Task An_upload_that_breaks_off_leaves_the_old_file_and_what_a_crash_left_is_swept_up()
    {
        _box.Start("'pixels': 2");
        await _box.UploadAsync("song.fseq", Song);
        File.WriteAllText(Path.Join(Folder, ".upload-left"), "by a crash");
        var file = FseqFile.Noise(100, 3000).ToBytes();
        using (var client = BeginUpload(file.Length, file[..200_000]))
        {
            Eventually(() => new DirectoryInfo(Folder).GetFiles(".upload-*") is [{ Length: > 60_000 }], () => "No draft is written.");
            Assert.Equal(200, (await _box.UploadAsync("other.fseq", Song)).Status);
            Assert.Single(Directory.GetFiles(Folder, ".upload-*"));
        }

        Eventually(() => Directory.GetFiles(Folder).Length == 2, () => "The draft stays.");
        Assert.Equal(Song, File.ReadAllBytes(Path.Join(Folder, "song.fseq")));

        File.WriteAllText(Path.Join(Folder, ".upload-left"), "by a crash");
        await _box.JsonAsync("PUT", "api/recorder", "{ 'show': 'take.fseq' }");
        Assert.Empty(Directory.GetFiles(Folder, ".upload-*"));
    }

    [Theory]
    [InlineData(65L << 30, "HTTP/1.1 413")]
    [InlineData(100_000, "HTTP/1.1 422")]
    public async Task An_upload_whose_length_condemns_it_is_refused_before_the_rest_is_sent(long length, string answer)
    {
        _box.Start("'pixels': 2");
        using var client = BeginUpload(length, FseqFile.Noise(100, 3000).ToBytes()[..66_000]);
        Assert.StartsWith(answer, await new StreamReader(client.GetStream()).ReadLineAsync(TestContext.Current.CancellationToken));
        Assert.False(Directory.Exists(Folder));
    }

    [Fact]
    public async Task The_status_and_the_metrics_tell_what_is_playing_and_a_stop_hands_back()
    {
        _box.Start("'pixels': 2").Shows(Fill(250, 6), () => _box.ArtNet(1, Fill(250, 6)));
        await _box.UploadAsync("song.fseq", Song);
        var player = await _box.JsonAsync("PUT", "api/player", "{ 'show': 'song.fseq', 'atSeconds': 10.1, 'paused': true, 'loop': true }");
        _box.Shows(Fill(41, 6), () => _box.ArtNet(1, Fill(251, 6)));
        Assert.StartsWith(
            """{"show":"song.fseq","by":"hand","atSeconds":10,"seconds":50,"paused":true,"loop":true""",
            player.ToJsonString()
        );
        var status = await _box.JsonAsync("GET", "api/status");
        Assert.True(JsonNode.DeepEquals(player, status["player"]));
        Assert.Equal("playing", (string?)status["outputs"]![0]!["state"]);
        var metrics = (await _box.CallAsync("GET", "metrics")).Body;
        Assert.Contains("pixelbridge_show_playing{show=\"song.fseq\",by=\"hand\"} 1\n", metrics);
        Assert.Contains("pixelbridge_show_position_seconds 10\n", metrics);

        Assert.Null((await _box.JsonAsync("DELETE", "api/player"))["show"]);
        _box.Shows(Fill(251, 6));
    }

    [Theory]
    [InlineData("player", "{}", 400, "\"show\" is missing")]
    [InlineData("player", "{ 'show': 'song.fseq', 'lopo': true }", 400, "Did you mean \"loop\"")]
    [InlineData("player", "{ 'show': 'song.fseq', 'atSeconds': -1 }", 400, "atSeconds")]
    [InlineData("player", "{ 'show': 'song.fseq', 'atSeconds': 50 }", 400, "lasts 50 s")]
    [InlineData("player", "{ 'show': '/etc/song.fseq' }", 400, "no slash")]
    [InlineData("player", "{ 'show': 'gone.fseq' }", 404, "There is no show")]
    [InlineData("player", "{ 'show': 'bad.fseq', 'atSeconds': 49.9 }", 422, "is damaged")]
    [InlineData("recorder", "{ 'show': 'song.fseq' }", 409, "already a show")]
    [InlineData("recorder", "{ 'show': 'new.fseq', 'stepMs': 256 }", 400, "from 1 to 255")]
    [InlineData("recorder", "{ 'show': '../new.fseq' }", 400, "no slash")]
    public async Task A_bad_order_is_refused_with_its_cause(string route, string body, int status, string reason)
    {
        _box.Start("'pixels': 2");
        await _box.UploadAsync("song.fseq", Song);
        File.WriteAllBytes(Path.Join(Folder, "bad.fseq"), [.. Song[..^12], .. Fill(255, 12)]);
        var answer = await _box.CallAsync("PUT", $"api/{route}", body.Replace('\'', '"'), _box.Token);
        Assert.Equal(status, answer.Status);
        Assert.Contains(reason, (string?)JsonNode.Parse(answer.Body)!["error"]);
        Assert.Equal(2, Directory.GetFiles(Folder).Length);
    }

    [Fact]
    [Alone]
    public async Task A_recording_holds_the_merge_before_colour_and_plays_after_a_new_patch()
    {
        _box.Start("'pixels': 2, 'universe': 5, 'brightness': 50", "'pixels': 1, 'ddpChannel': 4");
        using var desks = Repeat(SendAll);
        _box.Shows([50, 50, 50, 10, 10, 10]);
        _box.Shows([4, 5, 6], output: 1);
        await _box.JsonAsync("PUT", "api/recorder", "{ 'show': 'take.fseq', 'stepMs': 10 }");
        foreach (var (method, route) in new[] { ("PUT", "recorder"), ("PUT", "shows/take.fseq"), ("DELETE", "shows/take.fseq") })
        {
            Assert.Equal(409, (await _box.CallAsync(method, $"api/{route}", "{\"show\":\"b.fseq\"}", _box.Token)).Status);
        }

        Assert.Contains("pixelbridge_recording 1\n", (await _box.CallAsync("GET", "metrics")).Body);
        var recorder = await _box.JsonAsync("DELETE", "api/recorder");
        Assert.Equal((false, null), ((bool)recorder["recording"]!, recorder["error"]));
        Assert.Equal((long)recorder["bytes"]!, new FileInfo(Path.Join(Folder, "take.fseq")).Length);
        Eventually(() => !OwnThreads.Names().Contains("record"), () => "The recorder's thread stays.");
        desks.Dispose();

        _box.Stop();
        _box.Start("'segments': [{ 'pixels': 1, 'ddpChannel': 4 }, { 'pixels': 2, 'universe': 5, 'reverse': true }]");
        await _box.JsonAsync("PUT", "api/player", "{ 'show': 'take.fseq', 'paused': true }");
        _box.Shows([4, 5, 6, 20, 20, 20, 100, 100, 100]);

        void SendAll()
        {
            _box.ArtNet(5, [100, 100, 100, 0, 0, 0]);
            _box.Sacn(5, Fill(20, 6));
            _box.Send([0x41, 0, 0, 1, 0, 0, 0, 0, 0, 6, 1, 2, 3, 4, 5, 6], _box.DdpPort);
        }
    }

    [Fact]
    public async Task A_recording_goes_on_through_an_edit_with_the_channels_that_are_still_patched()
    {
        _box.Start("'pixels': 2, 'ddpChannel': 1").Shows([1, 2, 3, 4, 5, 6], () => Ddp(1, 2, 3, 4, 5, 6));
        await _box.JsonAsync("PUT", "api/recorder", "{ 'show': 'take.fseq' }");
        await StepsAsync();
        _box.Keeper.Save(Encoding.UTF8.GetBytes(_box.Config("'pixels': 2, 'ddpChannel': 4")), null);
        _box.Shows([14, 15, 16, 17, 18, 19], () => Ddp(11, 12, 13, 14, 15, 16, 17, 18, 19));
        await StepsAsync();
        await _box.JsonAsync("DELETE", "api/recorder");
        var frames = FseqFile.Read(File.ReadAllBytes(Path.Join(Folder, "take.fseq")));
        Assert.Equal(
            [
                [1, 2, 3, 4, 5, 6],
                [0, 0, 0, 14, 15, 16],
            ],
            [frames[0], frames[^1]]
        );

        void Ddp(params byte[] levels) => _box.Send([0x41, 0, 0, 1, 0, 0, 0, 0, 0, (byte)levels.Length, .. levels], _box.DdpPort);

        async Task StepsAsync()
        {
            var before = (double)(await _box.JsonAsync("GET", "api/recorder"))["seconds"]!;
            Eventually(() => _box.Bridge.Shows.Recorder.State!.Recorded.TotalSeconds > before + 0.03, () => "No frame is sampled.");
        }
    }

    [Fact]
    public async Task An_output_that_holds_at_a_stop_keeps_the_picture_of_its_show()
    {
        _box.Start("'pixels': 2, 'device': '/dev/spidev0.0', 'onStop': 'hold'");
        await _box.UploadAsync("song.fseq", Song);
        await _box.JsonAsync("PUT", "api/player", "{ 'show': 'song.fseq', 'paused': true }");
        _box.Shows(Fill(1, 6));
        _box.Stop();
        Assert.Equal(Fill(1, 6), _box.Buses[0].Last());
    }

    [Fact]
    public async Task A_recording_is_finished_when_the_service_stops()
    {
        _box.Start("'pixels': 2");
        await _box.JsonAsync("PUT", "api/recorder", "{ 'show': 'take.fseq' }");
        _box.Stop();
        Assert.Contains("\"take.fseq\" is recorded", _box.Log);
        Assert.NotEmpty(FseqFile.Read(File.ReadAllBytes(Path.Join(Folder, "take.fseq"))));
    }

    [Fact]
    public void The_idle_list_follows_the_config_and_an_edit_leaves_no_dark_frame()
    {
        File.WriteAllBytes(_box.Folder["idle.fseq"], new FseqFile([Fill(200, 6)]).ToBytes());
        _box.StartWith(Config(100)).Shows(Fill(200, 6));
        var before = _box.Buses[0].Count;
        _box.Keeper.Save(Encoding.UTF8.GetBytes(Config(50)), null);
        _box.Shows(Fill(100, 6));
        Assert.DoesNotContain(_box.Buses[0].Skip(before), frame => frame[0] == 0);
        _box.Shows(Fill(4, 6), () => _box.ArtNet(1, Fill(8, 6)));
        _box.Shows(Fill(100, 6));

        string Config(int brightness) =>
            _box.Config($"'pixels': 2, 'device': '/dev/spidev0.0', 'brightness': {brightness}, 'onLoss': {{ 'afterSeconds': 0.3 }}")
                .WithShows($"'folder': '{_box.Folder.Path}', 'idle': ['idle.fseq']");
    }

    [Theory]
    [InlineData("'folder': 'shows'", "full path")]
    [InlineData("'idle': ['song.xsq']", "ends in .fseq")]
    [InlineData("'idle': ['../song.fseq']", "no slash")]
    [InlineData("'multiSync': 'master'", "true or false")]
    [InlineData("'multiSyncFrom': 'fpp.local'", "IPv4 address")]
    [InlineData("'multiSyncFrom': '192.168.1'", "IPv4 address")]
    [InlineData("'multiSyncFrom': '192.168.1.010'", "IPv4 address")]
    [InlineData("'multiSyncFrom': '239.70.80.80'", "IPv4 address")]
    [InlineData("'multiSyncFrom': '::1'", "IPv4 address")]
    public void A_bad_shows_section_is_a_config_error(string keys, string reason) =>
        Assert.Contains(reason, Assert.Single(Load(ConfigOf("", "'pixels': 1").WithShows(keys)).Errors).Message);

    private TcpClient BeginUpload(long length, byte[] start)
    {
        var client = new TcpClient("127.0.0.1", _box.WebPort);
        var head =
            $"PUT /api/shows/song.fseq HTTP/1.1\r\nHost: box\r\nAuthorization: Bearer {_box.Token}\r\nContent-Length: {length}\r\n\r\n";
        client.GetStream().Write([.. Encoding.ASCII.GetBytes(head), .. start]);
        return client;
    }
}
