using PixelBridge.Output.Colors;
using PixelBridge.Service.Diagnostics.Status;

namespace PixelBridge.Service.Tests;

/// <summary>Props that are not RGB strings, as a config gives them and as 'check' reports them.</summary>
public class PropConfigTests
{
    [Theory]
    [InlineData(
        "'chip': 'tm1812', 'colorOrder': 'rgbwc', 'pixels': 103",
        "rgbwc in, RGBWC out",
        "52 chips, the last padded with 1 dark pixel. A chip's 12 outputs are 2 pixels of 5 colours and 2 spare."
    )]
    [InlineData(
        "'chip': 'tm1809', 'colorOrder': 'W', 'pixels': 18",
        "w in, W out",
        "2 chips. A chip's 9 outputs are 9 pixels of 1 colour."
    )]
    [InlineData(
        "'chip': 'ws2805', 'segments': [{ 'name': 'eave', 'pixels': 10, 'universe': 1, 'input': 'w' }]",
        "eave: w in, RGBWC out",
        "0.14 A at full white"
    )]
    public void Check_says_how_the_chips_are_shared_out(string output, string layout, string more) =>
        Assert.All([layout, more], text => Assert.Contains(text, Report(output)));

    [Fact]
    public void Check_suggests_the_ws2815s_current_model_until_one_is_chosen()
    {
        const string Strip = "'pixels': 300, 'maxMilliamps': 5000";
        Assert.All(
            ["13.5 A at full white", "set \"currentModel\": \"brightest\""],
            text => Assert.Contains(text, Report($"{Strip}, 'chip': 'ws2815'"))
        );
        Assert.Contains("4.5 A at full white, at 15 mA a pixel", Report($"{Strip}, 'chip': 'ws2815', 'currentModel': 'brightest'"));
        Assert.All(
            ["'chip': 'ws2815', 'currentModel': 'sum'", "'chip': 'ws2812b'"],
            other => Assert.DoesNotContain("currentModel", Report($"{Strip}, {other}"))
        );
    }

    [Theory]
    [InlineData("'chip': 'sk6812-rgbw'", "[10, 10, 10, 20]", "5.0 A at full white, at 10, 10, 10 and 20 mA for R, G, B and W;")]
    [InlineData("'chip': 'ws2805'", "[10, 10, 10, '20 mA']", "7.0 A at full white, at 10, 10, 10, 20 and 20 mA for R, G, B, W and C;")]
    [InlineData("'chip': 'ws2805'", "[10, 10, 10, 20, 5]", "5.5 A at full white, at 10, 10, 10, 20 and 5 mA")]
    [InlineData("'chip': 'ws2812b'", "[10, 10, 10, 20]", "3.0 A at full white, at 10 mA a colour;")]
    [InlineData("'chip': 'ws2815', 'currentModel': 'brightest'", "[10, 15, 12]", "1.5 A at full white, at 10, 15 and 12 mA")]
    [InlineData("'chip': 'ws2814', 'input': 'rgb'", "[10, 20, 30, 5]", "0.5 A at full white and 5.0 A at full cyan")]
    public void Check_counts_each_colour_at_its_own_current(string chip, string currents, string expected) =>
        Assert.Contains(expected, Report($"'pixels': 100, {chip}, 'milliampsPerChannel': {currents}"));

    [Theory]
    [InlineData("[100, 100, 100, 50]", 0.5)]
    [InlineData("[100, 100, 100, 50, 25]", 0.25)]
    public void The_second_white_has_the_first_ones_balance_unless_it_has_its_own(string balance, double second) =>
        Assert.Equal(
            new ColorSettings { Balance = new(1, 1, 1, 0.5, second) },
            PlanOf(ConfigOf("", $"'pixels': 1, 'chip': 'ws2805', 'whiteBalance': {balance}")).Config.Outputs[0].Color
        );

    [Theory]
    [InlineData("RG")]
    [InlineData("R")]
    [InlineData("RGBC")]
    [InlineData("RGBWW")]
    public void Other_sets_of_letters_are_refused(string order) =>
        Assert.Contains(
            "W, RGB, RGBW or RGBWC",
            Assert.Single(Load(ConfigOf("", $"'pixels': 1, 'chip': 'tm1812', 'colorOrder': '{order}'")).Errors).Message
        );

    private static string Report(string output) => PatchReport.Of(PlanOf(ConfigOf("", output)), Pi4.Board, []).Report;
}
