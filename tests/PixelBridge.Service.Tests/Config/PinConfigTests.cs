using System.Text;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Planning;
using PixelBridge.Service.Config;

namespace PixelBridge.Service.Tests;

public class PinConfigTests
{
    private static readonly PlanLoader Pi5 = new(new Board(BoardFamily.Pi5, "Raspberry Pi 5"));

    [Fact]
    public void All_pins_are_one_device_whose_lowest_maxFps_holds_them_all()
    {
        var plan = Pi5.Load(Text("'device': 'GPIO27'", "'device': '/dev/spidev0.0'", "'device': 'gpio4', 'maxFps': 25")).Plan!;
        Assert.Equal(["gpio27", "/dev/spidev0.0", "gpio4"], plan.Outputs.Select(output => output.Settings.DeviceName));
        Assert.Equal([25, 25], Assert.Single(plan.Devices.OfType<PinsPlan>()).Outputs.Select(output => output.RefreshRate));
        Assert.InRange(plan.Outputs[1].RefreshRate, 100, 10_000);
    }

    [Theory]
    [InlineData(true, "'device': 'gpio5'", "'device': 'gpio5'", "gpio5 is also the pin of output \"output1\"")]
    [InlineData(true, "'device': 'gpio5'", "'device': 'gpio3'", "\"gpio4\" to \"gpio27\"")]
    [InlineData(true, "'device': 'gpio5'", "'device': 'gpio28'", "\"gpio4\" to \"gpio27\"")]
    [InlineData(true, "'device': 'gpio5'", "'device': 'gpio6', 'chip': 'apa102'", "apa102 needs a clock wire")]
    [InlineData(true, "'device': '/dev/spidev0.0'", "'device': 'gpio7'", "takes GPIO 7 to 11")]
    [InlineData(true, "'device': '/dev/spidev1.0'", "'device': 'gpio18'", "takes GPIO 18 to 21")]
    [InlineData(true, "'device': 'gpio5'", "'device': 'gpio6', 'speed': 'low'", "500-900 ns")]
    [InlineData(false, "'device': 'gpio22'", "'device': '/dev/spidev0.0'", "DPI, which takes the whole header")]
    [InlineData(false, "'device': 'gpio5'", "'device': 'gpio6', 'invert': true", "74HCT14")]
    public void What_the_pins_cannot_do_is_an_error_on_its_line(bool pi5, string first, string second, string message)
    {
        var error = Assert.Single((pi5 ? Pi5 : Pi4).Load(Text(first, second)).Errors);
        Assert.Contains(message, error.Message);
        Assert.Equal(4, error.Line);
    }

    [Theory]
    [InlineData("pi5", "PIO", "34.6")]
    [InlineData("zero2", "DPI", "32.4")]
    public async Task Check_gives_each_header_pin_and_the_shared_frame_rate(string board, string route, string rate)
    {
        using var folder = new TempFolder();
        folder.Write(
            "c.json",
            ConfigOf("", "'name': 'arch', 'device': 'gpio18', 'pixels': 1000", "'device': 'gpio27', 'pixels': 1, 'universe': 9")
        );
        var (exit, text) = await CommandAsync("check", "--config", folder["c.json"], "--board", board);
        Assert.Equal(0, exit);
        Assert.Contains($"2 strings in one transfer, through {route} (experimental)", text);
        Assert.Contains($"for all, up to {rate} frames a second", text);
        Assert.Contains("the longest string is arch", text);
        Assert.Contains("header pin 12 (GPIO 18)", text);
        Assert.Contains("header pin 13 (GPIO 27)", text);
    }

    [Theory]
    [InlineData("pi5", false)]
    [InlineData("pi5", true)]
    [InlineData("pi4", false)]
    public async Task A_trace_holds_just_that_pins_bits(string board, bool invert)
    {
        using var folder = new TempFolder();
        var traced = $"'name': 'b', 'device': 'gpio9', 'pixels': 1, 'invert': {(invert ? "true" : "false")}";
        folder.Write("c.json", ConfigOf("", "'device': 'gpio4', 'pixels': 9", traced));
        var (_, text) = await CommandAsync("trace", "b", "--config", folder["c.json"], "--board", board, "--color", "#80FF01");
        var edges = text.Split('\n')
            .Where(line => line.StartsWith('#') && line.EndsWith('d'))
            .Select(line => line[1..].Split(' '))
            .ToArray();
        var tick = text.Contains("$timescale 10 ns") ? 10 : 1;
        var bits = edges[1..]
            .Chunk(2)
            .Select(pulse => (Convert.ToInt32(pulse[1][0], 10) - Convert.ToInt32(pulse[0][0], 10)) * tick > 600 ? 1 : 0);
        Assert.Equal("100000001111111100000001", string.Concat(bits));
        Assert.Equal(invert ? "1d" : "0d", edges[0][1]);
        Assert.Contains("gpio9", text);
    }

    [Fact]
    public void A_supply_is_found_by_name_and_shared_out_among_devices()
    {
        string[] outputs = ["'device': 'gpio4', 'pixels': 10", "'device': 'gpio5', 'pixels': 20", "'pixels': 10"];
        var plan = PlanOf(
            ConfigOf(
                "'supplies': { 'Left': { 'maxMilliamps': 2000 }, 'spare': { 'maxMilliamps': 900 } }",
                [.. outputs.Select(keys => $"{keys}, 'supply': 'left'")]
            )
        );
        Assert.Equal([500, 1500], plan.Devices.Select(device => Assert.Single(device.Supplies).MaxMilliamps));
        Assert.Contains(plan.Warnings, warning => warning.Details.Cause.Contains("\"spare\" limits nothing"));
    }

    [Theory]
    [InlineData("", "There is no supply \"left\". Describe it")]
    [InlineData("'supplies': { 'right': { 'maxMilliamps': 900 } }", "only \"right\"")]
    [InlineData("'supplies': { 'left': {} }", "maxMilliamps")]
    [InlineData("'supplies': { 'left': { 'maxMilliamps': 0 } }", "from 1")]
    [InlineData("'supplies': ['left']", "supplies by name")]
    public void A_wrong_supply_is_an_error(string supplies, string message) =>
        Assert.Contains(Load(ConfigOf(supplies, "'pixels': 1, 'supply': 'left'")).Errors, error => error.Message.Contains(message));

    [Fact]
    public async Task Chips_lists_what_the_pins_of_a_board_can_do()
    {
        Assert.Matches(
            @"tm1804 +high +RGB +417 / 833 / 1250 +24 +1085 +805 ",
            (await CommandAsync("chips", "--pins", "--board", "pi4")).Text
        );
        var (_, text) = await CommandAsync("chips", "--pins", "--board", "pi5");
        Assert.Matches(@"tm1809-rev1 +high +RGB +320 / 600 / 890 +70 ", text);
        Assert.DoesNotContain("apa102", text);
    }

    private static byte[] Text(params string[] outputs) =>
        Encoding.UTF8.GetBytes(ConfigOf("", [.. outputs.Select(keys => $"'pixels': 1, {keys}")]));
}
