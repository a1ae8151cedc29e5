using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace PixelBridge.Service.Tests;

public sealed partial class CommandTests : IDisposable
{
    private readonly Box _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public async Task Check_prints_the_patch_the_pulses_and_the_limits()
    {
        var path = _box.Folder.Write(
            "c.json",
            ConfigOf(
                "",
                "'name': 'arch', 'device': '/dev/spidev0.0', 'chip': 'tm1809', 'pixels': 500, 'universe': 15, 'channelsPerUniverse': 512"
            )
        );
        var (exitCode, text) = await CommandAsync("check", "--config", path, "--board", "pi4");
        Assert.Equal(0, exitCode);
        Assert.All(
            [
                "1-171 * 15 1-512 0:0:15",
                "171-342 * 16 1-512 0:1:0",
                "342-500 17 1-476 0:1:1",
                "0 high 400 ns 350-450 ns 50 ns",
                "1 high 800 ns 700-1000 ns 100 ns",
                "up to 66.9 frames a second",
                "4,668 bytes",
                "spidev.bufsiz=65536",
                "167 chips, the last padded with 1 dark pixel",
                "67.5 A at full white",
                "header pin 19",
            ],
            line => Assert.Contains(line, Spaces().Replace(text, " "))
        );
    }

    [Theory]
    [InlineData("spidev1.0", "cannot carry a single-wire signal")]
    [InlineData("spidev2.0", "has no SPI bus 2")]
    public async Task Check_warns_of_a_bus_that_cannot_work(string device, string warning)
    {
        var path = _box.Folder.Write("c.json", ConfigOf("", $"'device': '/dev/{device}', 'pixels': 1"));
        var (exitCode, text) = await CommandAsync("check", "--board", "pi4", "--config", path);
        Assert.Contains(warning, text);
        Assert.EndsWith("The config is valid, but 1 output will not work on this board.\n", text);
        Assert.Equal(0, exitCode);
    }

    [Fact]
    public async Task Check_warns_of_two_buses_on_one_pin()
    {
        var config = ConfigOf("", "'device': '/dev/spidev1.0', 'chip': 'apa102', 'pixels': 1", "'device': '/dev/spidev6.0', 'pixels': 1");
        Assert.Contains(
            "same data pin (header pin 38)",
            (await CommandAsync("check", "--board", "pi4", "--config", _box.Folder.Write("c.json", config))).Text
        );
    }

    [Theory]
    [InlineData("check")]
    [InlineData("run")]
    [InlineData("doctor")]
    [InlineData("setup")]
    [InlineData("trace")]
    public async Task A_bad_or_missing_config_exits_with_78(string command)
    {
        var (exitCode, text) = await CommandAsync(command, "--config", _box.Folder.Write("c.json", ConfigOf("", "'pixles': 1")));
        Assert.Equal(78, exitCode);
        Assert.Contains("line 3, outputs[0].pixles", text);
        Assert.Equal(78, (await CommandAsync(command, "--config", _box.Folder["none.json"])).ExitCode);
    }

    [Theory]
    [InlineData("send 127.0.0.1 --pixels 0", "from 1 to 20000")]
    [InlineData("send 127.0.0.1 --protocol sacn --universe 0", "sACN cannot send universe 0")]
    [InlineData("send 127.1", "no IP address")]
    [InlineData("send 127.0.0.1 --priority 9", "--protocol sacn")]
    [InlineData("check show.json", "--config show.json")]
    [InlineData("demo --seconds soon", "--seconds must be")]
    [InlineData("chips --board pi9", "zero2, pi3, pi4 or pi5")]
    [InlineData("run --interface a/b", "interface name")]
    public async Task A_bad_argument_exits_with_1_and_a_cure(string arguments, string cure)
    {
        var (exitCode, text) = await CommandAsync(arguments.Split(' '));
        Assert.Equal(1, exitCode);
        Assert.Contains(cure, text);
    }

    [Fact]
    public async Task Trace_overwrites_only_a_trace()
    {
        var (config, trace) = (_box.Folder.Write("c.json", ConfigOf("", "'pixels': 1")), _box.Folder.Write("t.vcd", "$old"));
        Assert.Equal(1, (await CommandAsync("trace", "--config", config, "--out", config)).ExitCode);
        Assert.Equal(0, (await CommandAsync("trace", "--config", config, "--out", trace)).ExitCode);
        Assert.StartsWith("$version", File.ReadAllText(trace));
    }

    [Fact]
    public async Task Init_writes_a_config_that_checks_and_never_overwrites()
    {
        var path = _box.Folder["new/c.json"];
        Assert.Equal(0, (await CommandAsync("init", "--config", path)).ExitCode);
        Assert.Equal(0, (await CommandAsync("check", "--config", path)).ExitCode);
        File.WriteAllText(path, "mine");
        Assert.Equal((1, "mine"), ((await CommandAsync("init", "--config", path)).ExitCode, File.ReadAllText(path)));
    }

    [Theory]
    [InlineData("artnet")]
    [InlineData("sacn")]
    public async Task Send_lights_the_service(string protocol)
    {
        _box.Start("'pixels': 200, 'universe': 3");
        var port = protocol == "sacn" ? _box.SacnPort : _box.ArtNetPort;
        Assert.Equal(
            0,
            (
                await CommandAsync(
                    $"send 127.0.0.1 --protocol {protocol} --port {port} --universe 3 --pixels 200 --color #070707 --seconds 0.1".Split(' ')
                )
            ).ExitCode
        );
        _box.Shows(Fill(7, 600));
    }

    [Fact]
    public async Task The_demo_shows_what_its_emulated_chips_latched()
    {
        var cancel = TestContext.Current.CancellationToken;
        var start = new ProcessStartInfo(Path.Join(AppContext.BaseDirectory, "pixelbridge"), ["demo", "--seconds", "30"])
        {
            RedirectStandardOutput = true,
        };
        using var demo = Process.Start(start)!;

        // The demo is stopped as soon as it has drawn a lit strip. Its own limit only ends a failing test.
        var text = "";
        while (!LitArch().IsMatch(text) && await demo.StandardOutput.ReadLineAsync(cancel) is { } line)
        {
            text += line + "\n";
        }

        Tools.Run("sh", "-c", $"kill -TERM {demo.Id}");
        text += await demo.StandardOutput.ReadToEndAsync(cancel);
        await demo.WaitForExitAsync(cancel);

        Assert.Equal(0, demo.ExitCode);
        Assert.Matches(@"Web page: http://127\.0\.0\.1:\d+/#token=\w{24}", text);
        Assert.Matches(LitArch(), text);
        Assert.Contains("refused 0", text);
        Assert.DoesNotContain('\e', text);
    }

    [Fact]
    [Alone]
    public async Task The_demo_ends_by_itself_when_its_time_is_up() =>
        Assert.Contains("the emulated chips refused 0", (await CommandAsync("demo", "--seconds", "0.1")).Text);

    [Fact]
    [Alone]
    public async Task Status_test_and_token_use_the_running_service()
    {
        _box.Start("'name': 'a/b c', 'pixels': 2");
        using var desk = Repeat(() => _box.Sacn(1, Fill(5, 6), name: "Front of house"));
        _box.Shows(Fill(5, 6));
        Environment.SetEnvironmentVariable("STATE_DIRECTORY", _box.State.Path);
        try
        {
            Assert.Equal(_box.Token, (await Run("token")).Text.Trim());
            Assert.Matches("1 +sACN +127.0.0.1 +100 .* winning +Front of house", (await Run("status")).Text);
            Assert.Equal("a/b c", (string?)JsonNode.Parse((await Run("status", "--json")).Text)!["outputs"]![0]!["name"]);

            // From here the desk is silent, so the picture that comes back after a test is the one that was held.
            desk.Dispose();
            await Run("test", "a/b c", "pixel", "--pixel", "2", "--color", "102030");
            _box.Shows([0, 0, 0, 16, 32, 48]);
            await Run("test", "a/b c", "off");
            _box.Logs("is handed back to the console");
            _box.Shows(Fill(5, 6));

            // Two pixels of three colours, at a TM1804's 45 mA.
            Assert.Matches(
                @"^a/b c has no current limit, and full white draws about 0\.3 A.*\na/b c shows solid",
                (await Run("test", "a/b c", "solid")).Text
            );
            Assert.StartsWith("a/b c shows solid", (await Run("test", "a/b c", "solid", "--color", "ff0000")).Text);
            Assert.Equal((1, "There is no output \"x\", only a/b c.\n"), await Run("test", "x", "solid"));
            _box.Stop();
            Assert.Contains("systemctl start", (await Run("status")).Text);
        }
        finally
        {
            Environment.SetEnvironmentVariable("STATE_DIRECTORY", null);
        }

        Task<(int ExitCode, string Text)> Run(params string[] arguments) => CommandAsync([.. arguments, "--config", _box.Path]);
    }

    [Theory]
    [InlineData("'chip': 'ws2812b'", "rgb_led_ws281x:din=mosi", "rgb_led_ws281x=rgb", "#102030\n#102030\n")]
    [InlineData("'chip': 'ws2801'", "spi:clk=sclk:mosi=mosi", "spi=mosi-data", "10\n20\n30\n10\n20\n30\n")]
    public async Task Sigrok_opens_a_trace_and_decodes_its_colours(string chip, string decoder, string row, string expected)
    {
        var path = _box.Folder.Write("c.json", ConfigOf("", $"{chip}, 'pixels': 2"));
        Assert.Equal(0, (await CommandAsync("trace", "--config", path, "--color", "#102030", "--out", _box.Folder["t.vcd"])).ExitCode);
        Assert.Equal(
            expected,
            DecoderName().Replace(Tools.Run("sigrok-cli", "-I", "vcd", "-i", _box.Folder["t.vcd"], "-P", decoder, "-A", row), "")
        );
    }

    [GeneratedRegex(@"arch: tm1809, 72 pixels, live, \d+ frames, showing #(?!000000)")]
    private static partial Regex LitArch();

    [GeneratedRegex(" +")]
    private static partial Regex Spaces();

    [GeneratedRegex("^.*: ", RegexOptions.Multiline)]
    private static partial Regex DecoderName();
}
