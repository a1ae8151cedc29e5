using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Diagnostics.Health;

namespace PixelBridge.Service.Tests;

/// <summary>Whatever is wrong, check, doctor, the editor, the status, the output's card and the log say the same.</summary>
public sealed class FindingTests : IDisposable
{
    private readonly Box _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public async Task A_port_that_is_taken_is_a_fault_everywhere_until_it_is_free()
    {
        using var other = new UdpClient(new IPEndPoint(IPAddress.Loopback, _box.ArtNetPort));
        _box.Start("'pixels': 1", "'pixels': 1, 'ddpChannel': 1");
        var (status, doctor) = (Get("api/status"), Get("api/doctor"));
        var cause = (string)status["outputs"]![0]!["cause"]!;
        Assert.StartsWith($"No Art-Net can be received, because UDP port {_box.ArtNetPort} is in use", cause);
        Assert.Equal((false, cause), ((bool)doctor["ok"]!, (string?)doctor["findings"]![0]!["message"]));
        Assert.StartsWith(cause, (string?)status["warnings"]![0]);
        Assert.Contains(cause, _box.Log);
        Assert.Contains($"Fault: {cause}", (await CommandAsync("status", "--config", _box.Path)).Text);
        Assert.Empty(status["outputs"]![1]!["findings"]!.AsArray());

        using var desk = Repeat(() => _box.Sacn(1, Fill(3, 3)));
        _box.Shows(Fill(3, 3));
        Assert.Null((string?)Get("api/status")["outputs"]![0]!["cause"]);
        other.Close();
        Eventually(() => (bool)Get("api/doctor")["ok"]!, () => _box.Log);
    }

    [Fact]
    public async Task A_bus_that_cannot_work_is_the_same_fault_in_check_the_editor_the_card_and_the_log()
    {
        const string Words = "\"arch\" will not work. Bus 1 of this board pauses";
        _box.Folder.Write("root/dev/spidev1.0", "");
        _box.Start("'name': 'arch', 'pixels': 1, 'device': '/dev/spidev1.0'");
        var editor = JsonNode.Parse((await _box.CallAsync("POST", "api/config/check", File.ReadAllText(_box.Path), _box.Token)).Body)!;
        Assert.Equal((5, "outputs[0]"), ((int)editor["warnings"]![0]!["line"]!, (string?)editor["warnings"]![0]!["path"]));
        Assert.All(
            [
                (string)editor["warnings"]![0]!["message"]!,
                (string)Get("api/status")["outputs"]![0]!["cause"]!,
                (string)Get("api/doctor")["findings"]![0]!["message"]!,
                (await CommandAsync("check", "--board", "pi4", "--config", _box.Path)).Text,
                _box.Log,
            ],
            text => Assert.Contains(Words, text)
        );
    }

    [Theory]
    [InlineData(
        new[] { 0, 1, 2 },
        "Part of \"arch\" gets no data, because nothing sends universe 3.",
        "universe 0, which no output uses. The console seems to count one lower"
    )]
    [InlineData(
        new[] { 2, 3, 4 },
        "Part of \"arch\" gets no data, because nothing sends universe 1.",
        "universe 4, which no output uses. The console seems to count one higher"
    )]
    [InlineData(new[] { 1, 3 }, "Part of \"arch\" gets no data, because nothing sends universe 2.", "Have the console send universe 2")]
    [InlineData(new[] { 11, 12 }, "\"arch\" gets no data, because nothing sends universes 1-3.", "127.0.0.1 sends Art-Net universes 11-12")]
    public void An_output_names_its_universes_with_no_sender_and_what_arrives_unmapped(int[] sent, string cause, string cure)
    {
        _box.Start("'name': 'arch', 'pixels': 510");
        Eventually(
            () => (string?)Card()["cause"] == cause && ((string)Card()["cure"]!).Contains(cure),
            () => $"{Card()}",
            () => Send(sent)
        );
        Eventually(() => Card()["cause"] is null, () => $"{Card()}", () => Send([1, 2, 3]));

        JsonNode Card() => Get("api/status")["outputs"]![0]!;

        void Send(int[] universes) => Array.ForEach(universes, universe => _box.ArtNet(universe, Fill(9, 510)));
    }

    [Fact]
    public void An_output_that_waits_names_both_its_universes_and_ddp()
    {
        _box.Start("'segments': [{ 'pixels': 200, 'universe': 3 }, { 'pixels': 1, 'ddpChannel': 1 }]");
        Assert.Contains("sends universes 3-4 and DDP to this box", (string?)Get("api/status")["outputs"]![0]!["cure"]);
    }

    [Fact]
    public void An_output_names_the_ddp_channels_that_it_lacks()
    {
        _box.Start("'name': 'a', 'pixels': 100, 'ddpChannel': 1", "'name': 'b', 'pixels': 10, 'ddpChannel': 301");
        CardsSay(
            150,
            "Part of \"a\" gets no data, because DDP does not fill channels 1-300.",
            "\"b\" gets no data, because DDP does not fill channels 301-330."
        );
        CardsSay(330, null, null);

        void CardsSay(int channels, params string?[] causes) =>
            Eventually(
                () =>
                    Get("api/status")["outputs"]!.AsArray() is var cards
                    && cards.Select(card => (string?)card!["cause"]).SequenceEqual(causes)
                    && cards.All(card =>
                        ((string?)card!["cure"])?.StartsWith("127.0.0.1 sends channels 1-150.", StringComparison.Ordinal) != false
                    ),
                () => $"{Get("api/status")["outputs"]}",
                () => _box.Send(DdpData(0, Fill(9, channels)), _box.DdpPort)
            );
    }

    [Fact]
    public async Task A_file_that_is_not_in_use_is_a_fault_on_the_page_as_it_is_to_the_command()
    {
        _box.Start("'pixels': 1");
        File.WriteAllText(_box.Path, _box.Config("'pixles': 1"));
        Eventually(() => !(bool)Get("api/doctor")["ok"]!, () => _box.Log);
        var said = (await CommandAsync("doctor", "--config", _box.Path)).Text;
        Assert.Contains("Unknown key \"pixles\"", said);
        Assert.EndsWith("1 fault: this config cannot run. The service uses its last good one, if it has one.\n", said);
        Assert.DoesNotContain(" \n", (await CommandAsync("status", "--config", _box.Path)).Text);
        Assert.Contains(Messages(Get("api/doctor")), message => message.Contains("Unknown key \"pixles\""));
        File.WriteAllText(_box.Path, _box.Config("'pixels': 1"));
        Eventually(() => (bool)Get("api/doctor")["ok"]!, () => _box.Log);
    }

    [Fact]
    public void An_idle_list_that_will_not_play_is_said_once_in_the_editor_doctor_the_status_the_card_and_the_log()
    {
        _box.Folder.Write("bad.fseq", "This is no show, whatever its name says.");
        var config = WithIdle("'gone.fseq', 'bad.fseq', 'short.fseq'", "'name': 'arch', 'pixels': 510");
        string[] starts = ["There is no show \"gone.fseq\"", "\"bad.fseq\" ", "\"short.fseq\" does not cover output \"arch\""];
        Assert.All(starts, start => _box.Logs(start));
        Func<JsonNode>[] views =
        [
            () => JsonNode.Parse(_box.CallAsync("POST", "api/config/check", config, _box.Token).Result.Body)!,
            () => JsonNode.Parse(CommandAsync("doctor", "--json", "--config", _box.Path).Result.Text)!,
            () => Get("api/doctor"),
            () => Get("api/status"),
        ];
        Assert.All(views, view => Eventually(() => SaysEachOnce(Messages(view())), () => $"{view()}"));
        Eventually(() => $"{Get("api/status")["outputs"]![0]!["cause"]}".StartsWith(starts[2], StringComparison.Ordinal), () => _box.Log);
        Assert.True(SaysEachOnce(_box.Log.Split('\n')), _box.Log);

        bool SaysEachOnce(string[] lines) =>
            starts.All(start => lines.Count(line => line.StartsWith(start, StringComparison.Ordinal)) == 1);
    }

    [Fact]
    public void An_idle_show_hides_neither_a_console_on_the_wrong_universe_nor_a_bus_that_fails()
    {
        WithIdle("'short.fseq'", "'name': 'arch', 'pixels': 510, 'device': '/dev/spidev0.0'");
        Eventually(
            () => (string?)Card()["state"] == "playing" && $"{Card()["findings"]}".Contains("nothing sends universes 1-3"),
            () => $"{Card()}",
            () => _box.ArtNet(11, [1, 1])
        );
        _box.OnBus = _ => throw new Output.Ports.DeviceException(new("It broke.", "Mend it."));
        Eventually(() => (string?)Card()["cause"] == "\"arch\" will not work. It broke.", () => $"{Card()}");

        JsonNode Card() => Get("api/status")["outputs"]![0]!;
    }

    [Fact]
    public void An_idle_show_does_not_hide_a_port_that_is_taken()
    {
        using var other = new UdpClient(new IPEndPoint(IPAddress.Loopback, _box.ArtNetPort));
        WithIdle("'short.fseq'", "'pixels': 2");
        Eventually(
            () => (string?)Card()["state"] == "playing" && $"{Card()["findings"]}".Contains("No Art-Net can be received"),
            () => $"{Card()}"
        );

        JsonNode Card() => Get("api/status")["outputs"]![0]!;
    }

    [Theory]
    [InlineData("'enabled': false", "You will lose this page, because the config turns it off.")]
    [InlineData("'listen': '127.0.0.2:PORT'", "You will lose this page, because only the box itself can reach 127.0.0.2:PORT.")]
    [InlineData("'listen': '127.0.0.1:8099'", "This page will move to port 8099.")]
    [InlineData(
        "'listen': '203.0.113.7:PORT'",
        "You will lose this page by the next restart, because it will listen only on 203.0.113.7:PORT.",
        "The web page cannot listen on 203.0.113.7:PORT, because this box does not have that address now."
    )]
    [InlineData(
        "'listen': '127.0.0.1:80'",
        "The web page cannot listen on 127.0.0.1:80, because so low a port needs a privilege that the service does not have."
    )]
    [InlineData("'listen': '0.0.0.0:PORT'")]
    public async Task The_editor_is_warned_of_a_config_that_would_take_the_page_away(string web, params string[] warnings)
    {
        _box.Folder.Write("root/proc/net/tcp", "");
        _box.Start("'pixels': 1");
        var config = ConfigOf($"'interfaces': ['lo'],\n'web': {{ {web} }}", "'pixels': 1").Replace("PORT", $"{_box.WebPort}");
        var findings = JsonNode.Parse((await _box.CallAsync("POST", "api/config/check", config, _box.Token)).Body)!["findings"]!.AsArray();
        Assert.Equal(
            warnings.Select(warning => (2, warning.Replace("PORT", $"{_box.WebPort}"))),
            findings.Select(finding => ((int)finding!["line"]!, (string)finding["message"]!))
        );
    }

    [Fact]
    public async Task A_warning_is_short_and_only_check_has_its_figures()
    {
        var path = _box.Folder.Write("c.json", ConfigOf("", "'pixels': 50, 'chip': 'ws2812b', 'device': '/dev/spidev0.0'"));
        var lines = (await CommandAsync("check", "--board", "pi5", "--config", path)).Text.Split('\n')[^4..];
        Assert.StartsWith("Warning: \"output1\": The pixels should work", lines[0]);
        Assert.DoesNotContain(" ns", lines[0]);
        Assert.Matches(@"^    .* \d+ ns after a 0", lines[1]);
    }

    [Fact]
    public void The_log_says_a_finding_once_and_waits_for_a_starting_console()
    {
        var log = new FindingLog(_box);
        Finding port = new(Severity.Fault, "port", "Taken.", "Free it."),
            input = new(Severity.Warning, InputCheck.Topic, "Lacks.", "Send.");
        (int Second, Finding[] Findings, string Log)[] steps =
        [
            (0, [port, input], "Taken. Free it."),
            (1, [], "Taken. Free it."),
            (6, [port, input], "Taken. Free it."),
            (11, [input], "Taken. Free it.\nLacks. Send."),
            (30, [], "Taken. Free it.\nLacks. Send.\nNo longer so: Taken."),
        ];
        foreach (var (second, findings, expected) in steps)
        {
            log.Follow(findings, TimeSpan.FromSeconds(second));
            Assert.Equal(expected, _box.Log);
        }
    }

    private static string[] Messages(JsonNode report) => [.. report["findings"]!.AsArray().Select(finding => (string)finding!["message"]!)];

    private string WithIdle(string names, string output)
    {
        _box.Folder.Write("root/dev/spidev0.0", "");
        File.WriteAllBytes(_box.Folder["short.fseq"], FseqFile.Counting(100).ToBytes());
        var config = _box.Config(output).WithShows($"'folder': '{_box.Folder.Path}', 'idle': [{names}]");
        _box.StartWith(config);
        return config;
    }

    private JsonNode Get(string route) => JsonNode.Parse(_box.CallAsync("GET", route).Result.Body)!;
}
