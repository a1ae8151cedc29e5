using System.Text.Json.Nodes;
using PixelBridge.Output.Chips;
using PixelBridge.Protocol.Ddp;
using PixelBridge.Service.Cli.Commands;

namespace PixelBridge.Service.Tests;

/// <summary>What all commands share, and what scripts read.</summary>
public sealed class CommandLineTests : IDisposable
{
    private readonly Box _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("--config FILE check")]
    [InlineData("--config=FILE check")]
    [InlineData("-c FILE check")]
    [InlineData("check -c FILE")]
    public async Task The_config_may_be_named_before_the_command_or_after(string line)
    {
        var (exitCode, output, _) = await RunAsync(
            line.Replace("FILE", _box.Folder.Write("c.json", ConfigOf("", "'name': 'porch', 'pixels': 1")))
        );
        Assert.Equal(0, exitCode);
        Assert.Contains("porch", output);
    }

    [Theory]
    [InlineData("chek", "check")]
    [InlineData("check --loud", "'pixelbridge help check'")]
    [InlineData("send", "'pixelbridge help send'")]
    [InlineData("-c a.json", "'pixelbridge help'")]
    [InlineData("-c a.json check -c b.json", "expects a single argument")]
    [InlineData("help me", "no command \"me\"")]
    [InlineData("token --host a/b", "--host must be")]
    [InlineData("send 127.0.0.1 --protocol dmx", "artnet, sacn or ddp")]
    [InlineData("send 127.0.0.1 --protocol ddp --universe 1", "Use --channel")]
    [InlineData("send 127.0.0.1 --protocol ddp --priority 1", "DDP has no priority")]
    [InlineData("send 127.0.0.1 --channel 4", "Add --protocol ddp")]
    public async Task A_usage_error_goes_to_standard_error_alone(string line, string cure)
    {
        var (exitCode, output, error) = await RunAsync(line);
        Assert.Equal((1, ""), (exitCode, output));
        Assert.Contains(cure, error);
    }

    [Fact]
    public async Task Help_is_a_command_too_and_gives_choices_in_lower_case()
    {
        Assert.Equal(await RunAsync("--help"), await RunAsync("help"));
        foreach (var command in CommandLine.Root().Subcommands)
        {
            var help = await RunAsync($"help {command.Name}");
            Assert.Equal((0, (await RunAsync($"{command.Name} --help")).Output, ""), help);
            Assert.DoesNotMatch(@"\|[A-Z]", help.Output);
        }

        Assert.Matches(@"<artnet\|sacn\|ddp>[\s\S]*<solid\|chase\|rainbow>", (await RunAsync("help send")).Output);
    }

    [Fact]
    public async Task Check_gives_the_patch_or_the_errors_as_JSON()
    {
        var good = await RunAsync($"check --json -c {_box.Folder.Write("c.json", ConfigOf("", "'pixels': 7"))}");
        Assert.Equal((0, 7), (good.ExitCode, (int)JsonNode.Parse(good.Output)!["outputs"]![0]!["pixels"]!));
        var bad = await RunAsync($"check --json -c {_box.Folder.Write("c.json", ConfigOf("", "'pixels': 0"))}");
        Assert.Equal((78, "outputs[0].pixels"), (bad.ExitCode, (string?)JsonNode.Parse(bad.Output)!["errors"]![0]!["path"]));
    }

    [Fact]
    public async Task Chips_gives_its_figures_as_numbers()
    {
        var chips = JsonNode.Parse((await RunAsync("chips --json --board pi4")).Output)!["chips"]!.AsArray();
        Assert.Equal(ChipCatalog.All.Select(chip => chip.Name), chips.Select(chip => (string)chip!["name"]!).Distinct());
        var pulses = chips.First(chip => (string?)chip!["name"] == "tm1809")!["pulses"]!;
        Assert.Equal((400, 800), ((int)pulses["zeroNs"]!, (int)pulses["oneNs"]!));
        Assert.Null(chips.First(chip => (string?)chip!["name"] == "apa102")!["pulses"]);
    }

    [Theory]
    [InlineData("e131")]
    [InlineData("E1.31")]
    [InlineData("Art-Net")]
    [InlineData("DDP")]
    public async Task Send_takes_each_protocol_by_its_usual_names(string protocol)
    {
        var (key, option, port) = protocol switch
        {
            "DDP" => ("ddpChannel", "channel", _box.DdpPort),
            "Art-Net" => ("universe", "universe", _box.ArtNetPort),
            _ => ("universe", "universe", _box.SacnPort),
        };
        _box.Start($"'pixels': 500, '{key}': 5");
        await RunAsync($"send 127.0.0.1 --protocol {protocol} --port {port} --{option} 5 --pixels 500 --color #010203 --seconds 0.1");
        _box.Shows([.. Enumerable.Range(0, 1500).Select(index => (byte)((index % 3) + 1))]);
    }

    [Fact]
    public void A_DDP_block_has_the_header_of_the_specification()
    {
        var packet = new byte[20];
        Assert.Equal("41070B01000005A00003010203", Convert.ToHexString(packet, 0, DdpWriter.Write(packet, 1440, 7, push: true, [1, 2, 3])));
    }

    private static async Task<(int ExitCode, string Output, string Error)> RunAsync(string line)
    {
        using StringWriter output = new(),
            error = new();
        return (await CommandLine.RunAsync(line.Split(' '), output, error), output.ToString(), error.ToString());
    }
}
