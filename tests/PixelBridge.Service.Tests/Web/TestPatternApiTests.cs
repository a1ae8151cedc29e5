using System.Text;
using System.Text.Json.Nodes;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Config;

namespace PixelBridge.Service.Tests;

/// <summary>Tests that reach past an output's end, tests of all outputs, and the blackout.</summary>
public sealed class TestPatternApiTests : IDisposable
{
    private const string OnBus = "'name': 'arch', 'device': '/dev/spidev0.0', 'pixels': 2";

    private readonly Box _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("end")]
    [InlineData("expire")]
    [InlineData("solid")]
    public async Task A_pixel_past_the_end_lights_and_is_put_out(string then)
    {
        _box.Start(OnBus, "'pixels': 1");
        _box.Shows(Fill(5, 6), () => _box.ArtNet(1, Fill(5, 6)));
        var other = _box.Bridge.Outputs[1].Engine;
        await PutAsync("api/outputs/arch/test", "'pattern': 'pixel', 'pixel': 9, 'color': '#010203'");
        _box.Shows([.. new byte[24], 1, 2, 3]);

        await (
            then == "end" ? _box.CallAsync("DELETE", "api/test", token: _box.Token)
            : then == "solid" ? PutAsync("api/outputs/arch/test", "'pattern': 'solid', 'color': '#050505'")
            : PutAsync("api/outputs/arch/test", "'pattern': 'pixel', 'pixel': 9, 'seconds': 0.1")
        );
        _box.Shows(Fill(5, 6));
        Assert.Equal(new byte[21], _box.Buses[0].Last(frame => frame.Length == 27)[6..]);
        Assert.Same(other, _box.Bridge.Outputs[1].Engine);
        Assert.Equal(1, _box.Bridge.Revision);
    }

    [Fact]
    public async Task A_pixel_past_the_end_outlives_an_edit_and_keeps_to_the_current_limit()
    {
        _box.Start(OnBus);
        await PutAsync("api/outputs/arch/test", "'pattern': 'pixel', 'pixel': 4");
        await _box.CallAsync(
            "PUT",
            "api/config",
            _box.Config(OnBus + ", 'nullPixels': 1, 'milliampsPerChannel': 20, 'maxMilliamps': 30"),
            _box.Token
        );
        _box.Shows([.. new byte[12], 127, 127, 127]);
    }

    [Fact]
    public void A_plan_that_the_pins_could_not_send_does_not_grow()
    {
        var (pi5, refusal) = (new PlanLoader(new Board(BoardFamily.Pi5, "Pi 5")), "");
        var plan = pi5.Load(Encoding.UTF8.GetBytes(ConfigOf("", "'device': 'gpio4', 'chip': 'ucs8904', 'pixels': 2"))).Plan!;
        Assert.Same(plan, pi5.ExtendForTests(plan, _ => 20_000, why => refusal = why));
        Assert.StartsWith("This string has 20000 pixels", refusal);
    }

    [Fact]
    public async Task A_test_ends_when_an_edit_puts_its_pixel_out_of_reach()
    {
        const string OnPin = "'name': 'arch', 'device': 'gpio4', 'pixels': 2";
        _box.PinTransfers = [];
        _box.Start(OnPin);
        await PutAsync("api/outputs/arch/test", "'pattern': 'pixel', 'pixel': 20000, 'seconds': 3600");
        Assert.Equal(19_998, _box.Bridge.Outputs[0].Plan.Settings.ExtraTestPixels);

        _box.Bridge.Apply(PlanOf(_box.Config(OnPin + ", 'chip': 'ucs8904'")));
        _box.Bridge.FitFramesToTests();
        Assert.Null(_box.Bridge.TestOn(0));
    }

    [Fact]
    public async Task A_pixel_that_the_device_cannot_reach_is_refused_and_not_left_dark()
    {
        _box.Folder.Write("root/sys/module/spidev/parameters/bufsiz", "4096\n");
        _box.Start(OnBus);
        var (status, body, _) = await PutAsync("api/outputs/arch/test", "'pattern': 'pixel', 'pixel': 2000");
        Assert.Equal(409, status);
        Assert.Contains("buffer of 4096", body);
        Assert.Null(_box.Bridge.TestOn(0));
    }

    [Fact]
    public async Task The_Nth_output_lights_N_pixels_however_short_the_config_has_it()
    {
        _box.Start([.. Enumerable.Repeat("'pixels': 3", 6)]);
        await PutAsync("api/test", "'pattern': 'identify', 'color': '#090909'");
        _box.Shows([.. Fill(9, 6), 0, 0, 0], output: 1);
        _box.Shows([.. Fill(9, 12), 255, 0, 0, 9, 9, 9], output: 5);
    }

    [Fact]
    public async Task A_blackout_ends_tests_holds_through_edits_and_lets_new_tests_show()
    {
        _box.Start(OnBus);
        await PutAsync("api/test", "'pattern': 'solid'");
        _box.Shows(Fill(255, 6));
        Assert.Equal(401, (await _box.CallAsync("PUT", "api/blackout")).Status);
        await PutAsync("api/blackout", "");
        _box.Shows(Fill(0, 6));
        await _box.CallAsync("PUT", "api/config", _box.Config(OnBus, "'pixels': 1"), _box.Token);
        Eventually(() => _box.Bridge.Outputs[1].Engine.Counters.FramesIn > 0, () => "No frame came.", () => _box.ArtNet(1, Fill(5, 6)));
        var status = JsonNode.Parse((await _box.CallAsync("GET", "api/status")).Body)!;
        Assert.Equal((true, "blackout"), ((bool)status["blackout"]!, (string)status["outputs"]![1]!["state"]!));

        await PutAsync("api/outputs/arch/test", "'pattern': 'solid', 'color': '#070707'");
        _box.Shows(Fill(7, 6));
        _box.Shows(Fill(0, 3), output: 1);
        Assert.DoesNotContain(Fill(5, 6), _box.Buses[0]);
        await _box.CallAsync("DELETE", "api/blackout", token: _box.Token);
        _box.Shows(Fill(5, 3), output: 1);
    }

    private Task<(int Status, string Body, HttpResponseMessage)> PutAsync(string route, string keys) =>
        _box.CallAsync("PUT", route, $"{{ {keys} }}".Replace('\'', '"'), _box.Token);
}
