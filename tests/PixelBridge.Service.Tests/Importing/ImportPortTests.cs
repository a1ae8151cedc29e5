using CsCheck;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Config.Importing;
using static PixelBridge.Service.Tests.Xlights;

namespace PixelBridge.Service.Tests;

/// <summary>What becomes of the models on a port, and of their settings.</summary>
public class ImportPortTests
{
    [Fact]
    public void A_port_is_in_the_order_of_its_channels_whatever_the_file_or_a_model_says()
    {
        var result = Import(
            Line("c", "100", 1, more: "Controller='Other' Active='0'")
                + Line("a", "1", 5, more: "ModelChain='>c'")
                + Line("b", "50", 2, more: "ShadowModelFor='a'")
        );
        Assert.Equal(("1: a 5@1, b 2@50, c 1@100", 0), (result.Patch(), result.Notes.Count));
    }

    [Fact]
    public void What_has_our_channels_but_no_pixel_port_is_named_and_so_is_an_overlap()
    {
        var dmx = Line("fogger", "200", 1).Replace("ws2811", "DMX");
        var result = Import(Line("short", "1", 2) + Line("long", "1", 5) + Line("late", "13", 5) + Line("loose", "100", 1, port: 0) + dmx);
        Assert.Equal("1: long 5@1", result.Patch());
        Assert.Collection(
            result.Notes,
            note => Assert.EndsWith("no port or protocol: \"loose\".", note),
            note => Assert.EndsWith("\"DMX\" is not a pixel protocol: \"fogger\".", note),
            note => Assert.EndsWith("\"short\" on port 1 (with \"long\"), \"late\" on port 1 (with \"long\").", note)
        );
    }

    [Theory]
    [InlineData("SmartRemote='1'", "3: m 1@1; 4: m 1@4; 5: m 1@7; 6: m 1@10", "port 6 (A)")]
    [InlineData("SmartRemote='1' SRMaxCascade='2'", "1: m 1@7; 2: m 1@10; 3: m 1@1; 4: m 1@4", "port 2 (B)")]
    [InlineData("SmartRemote='2' SRMaxCascade='3' SRCascadeOnPort='TRUE'", "3: m 1@1, m 1@4, m 1@7; 4: m 1@10", "port 3 (D)")]
    [InlineData("ts='2'", "3: m 1@1, m 1@4; 4: m 1@7, m 1@10", "port 4")]
    public void Smart_remotes_are_joined_with_a_note(string settings, string patch, string place)
    {
        var result = Import(Model("m", "1", "DisplayAs='Single Line' parm1='4' parm2='1'", port: 3, settings));
        Assert.Equal(patch, result.Patch());
        Assert.All(["Smart remotes", $"\"m\" on {place}"], part => Assert.Contains(part, Assert.Single(result.Notes)));
    }

    [Fact]
    public void The_remote_comes_before_the_channel() =>
        Assert.Equal("1: a 1@9, b 1@1", Import(Line("b", "1", 1, 1, "SmartRemote='2'") + Line("a", "9", 1, 1, "SmartRemote='1'")).Patch());

    [Theory]
    [InlineData("reverse='1' zigZag='4' brightness='30' gamma='2.2'")]
    [InlineData("Reverse='1' ZigZag='4' Brightness='30' gamma='2,2'")]
    public void Settings_are_carried_over(string settings)
    {
        var result = Import(
            Line("a", "1", 8, 1, $"{settings} groupCount='2' colorOrder='GRB' nullNodes='1' endNullNodes='2'")
                + Line("b", ">a:1", 3, 1, "nullNodes='4' brightness='30' gamma='2.2'", "StringType='GRB Nodes'"),
            chip: "ws2812b"
        );
        Assert.Equal(
            [(16, "GRB", 1, true, 4, 2), (3, "RGB", 6, false, 0, 1)],
            result.Segments().Select(part => (part.Pixels, $"{part.Order}", part.NullPixels, part.Reverse, part.Zigzag, part.Group))
        );
        Assert.Equal(
            (0.3, 2.2, 0),
            (result.Plan.Outputs[0].Settings.Color.Brightness, result.Plan.Outputs[0].Settings.Color.Gamma, result.Notes.Count)
        );
    }

    [Theory]
    [InlineData("RGB", "", "sk6812-rgbw", "Rgb RGBW")]
    [InlineData("RGB", "GRB", "tm1814", "Rgb WGRB")]
    [InlineData("RGB", "GRBW", "tm1812", "Rgb GRBW")]
    [InlineData("GRBW", "", "sk6812-rgbw", "Rgbw RGBW")]
    [InlineData("RGBW", "", "tm1814", "Rgbw RGBW")]
    [InlineData("RGBW", "GRB", "tm1809", "Rgbw GRBW")]
    [InlineData("RGBWW", "GRBWW", "tm1812", "Rgbwc GRBWC")]
    [InlineData("RGBWW", "", "ws2805", "Rgbwc RGBWC")]
    public void Whites_find_their_place(string nodes, string order, string chip, string expected)
    {
        var segment = Import(Line("m", "1", 2, 1, $"colorOrder='{order}'", $"StringType='{nodes} Nodes'"), chip: chip).Segments()[0];
        Assert.Equal(expected, $"{segment.Input} {segment.Order}");
    }

    [Theory]
    [InlineData("brightness='80'", "", "gets 40. xLights has 40 for \"a\" and 80 for \"b\".")]
    [InlineData("gamma='2'", "", "gets 1.5. xLights has 1.5 for \"a\" and 2 for \"b\".")]
    [InlineData("brightness='dim'", "", "NaN for \"b\"")]
    [InlineData("colorOrder='XYZ'", "", "\"XYZ\" is no colour order, so RGB is used for: \"b\" on port 1.")]
    [InlineData("zigZag='6'", "", "short last row of a zigzag")]
    [InlineData("", "StringType='RGBW Nodes'", "4 colours and a ws2811 has 3 outputs")]
    public void What_cannot_be_carried_over_is_named_with_its_model(string settings, string more, string note)
    {
        var defaults = "FullxLightsControl='TRUE' DefaultBrightnessUnderFullControl='40' DefaultGammaUnderFullControl='1.5'";
        var result = Import(Line("a", "1", 1) + Line("b", "4", 10, 1, settings, more), Controller("Pi", Net("DDP", 1, 99), defaults));
        Assert.All([note, "\"b\""], part => Assert.Contains(part, Assert.Single(result.Notes)));
        Assert.Equal((0.4, 1.5), (result.Plan.Outputs[0].Settings.Color.Brightness, result.Plan.Outputs[0].Settings.Color.Gamma));
    }

    [Fact]
    public void Without_full_control_the_defaults_do_not_count_and_a_note_says_what_is_unknown()
    {
        var networks = Controller("Pi", Net("DDP", 1, 99), "DefaultBrightnessUnderFullControl='40'");
        var result = Import(Line("a", "1", 1) + Line("b", "4", 1, 2, "colorOrder='RGB' brightness='100'"), networks);
        Assert.Equal(1, result.Plan.Outputs[0].Settings.Color.Brightness);
        Assert.EndsWith("Check: \"a\".", Assert.Single(result.Notes));
    }

    [Theory]
    [InlineData("Falcon", "GRB GRB RGB", 1)]
    [InlineData("FPP", "GRB RGB RGB", 0)]
    public void A_falcon_carries_settings_on_to_the_adjoining_model(string vendor, string orders, int notes)
    {
        var networks = Controller("Pi", Net("DDP", 1, 99), $"FullxLightsControl='TRUE' Vendor='{vendor}'");
        var result = Import(Line("a", "1", 1, 1, "colorOrder='GRB'") + Line("b", "4", 1) + Line("c", "10", 1), networks);
        Assert.Equal((orders, notes), (string.Join(' ', result.Segments().Select(part => part.Order)), result.Notes.Count));
    }

    [Theory]
    [InlineData("KeepChannelNumbers='1'", 104)]
    [InlineData("", 4)]
    public void Ddp_counts_from_the_show_or_from_the_controller(string keep, int channel)
    {
        var networks = Controller("Other", Net("DDP", 1, 100)) + Controller("Pi", Net("DDP", 2, 99, keep));
        Assert.Equal(new DdpAddress(channel), Import(Line("m", "!Pi:4", 2), networks).Segments()[0].Start);
    }

    [Fact]
    public void Pixels_that_no_universe_holds_keep_their_place_in_the_dark()
    {
        var networks = Controller("Pi", Net("ArtNet", 0, 10) + Net("ArtNet", 5, 10));
        var result = Import(Line("m", "1", 9), networks);
        Assert.Equal(("1: m 3@1, m 2@13", 1), (result.Patch(), result.Segments()[1].NullPixels));
        Assert.Contains("stay dark", Assert.Single(result.Notes));
    }

    [Fact]
    public void A_string_that_is_cut_at_universes_of_other_sizes_lights_as_the_whole_would()
    {
        var layout = Gen.Select(Gen.Bool, Gen.OneOfConst(0, 0, 4, 7), Gen.OneOfConst(1, 1, 2, 3));
        Gen.Select(Gen.OneOfConst(20, 20, 21, 32).Array[12], Gen.Int[1, 30], Gen.Int[8, 70], layout)
            .ForAll(
                200,
                test =>
                {
                    var (sizes, start, nodes, (reverse, zigzag, group)) = test;
                    var networks = Controller("Pi", string.Concat(sizes.Select((size, index) => Net("E131", index + 1, size))));
                    var map = Import(
                        Line("m", $"{start}", nodes, 1, $"reverse='{reverse}' zigZag='{zigzag}' groupCount='{group}'"),
                        networks
                    )
                        .Plan.Outputs[0]
                        .Map;

                    // Every channel carries its own absolute number.
                    var channels = new byte[map.Channels];
                    foreach (var feed in map.Feeds)
                    {
                        var index = ((UniverseFeedId)feed.Id).Universe - 1;
                        feed.Copy([.. Enumerable.Range(sizes[..index].Sum() + 1, sizes[index]).Select(number => (byte)number)], channels);
                    }

                    var anywhere = new UniverseAddress(1, 1);
                    var whole = new Segment(nodes * group, anywhere, default, default) { Reverse = reverse, Zigzag = zigzag };
                    Assert.Equal(
                        Enumerable
                            .Range(0, whole.Pixels)
                            .SelectMany(pixel => Enumerable.Range(start + (whole.PlaceOf(pixel) / group * 3), 3)),
                        from placed in map.Segments
                        from pixel in Enumerable.Range(0, placed.Segment.Pixels)
                        from color in Enumerable.Range(0, 3)
                        select (int)channels[placed.FirstChannel + (placed.InputPixels[pixel] * 3) + color]
                    );
                    Assert.All(map.Segments, placed => Assert.Equal(placed.Segment.ShowChannel, channels[placed.FirstChannel]));
                }
            );
    }

    [Theory]
    [InlineData("WS2811", "tm1809", null)]
    [InlineData("sk6812rgbw", "sk6812-rgbw", null)]
    [InlineData("tm1814", "ws2811", "These are \"tm1814\" in xLights, and ws2811 here")]
    public void A_protocol_that_names_another_chip_is_noted(string protocol, string chip, string? note) =>
        Assert.Equal(note, Import(Line("m", "1", 2).Replace("ws2811", protocol), chip: chip).Notes.SingleOrDefault()?.Split('.')[0]);

    [Theory]
    [InlineData("IP='192.0.2.1'", "1-2", null)]
    [InlineData("IP='MULTICAST'", "2", null)]
    [InlineData("IP='192.0.2.1'", "2", "xLights sends all the ports of \"Pi\" to one address")]
    [InlineData("ActiveState='Inactive'", null, "\"Pi\" is inactive, so xLights sends it nothing")]
    public void A_controller_whose_data_will_not_arrive_is_noted(string settings, string? ports, string? note)
    {
        var networks = Controller("Pi", Net("E131", 1, 510), $"FullxLightsControl='TRUE' {settings}");
        var result = ShowOf(Line("a", "1", 1) + Line("b", "4", 1, port: 2), networks).Import("Pi", "ws2811", new(ports, null), Pi4);
        Assert.Equal(note, result.Notes.SingleOrDefault()?.Split('.')[0]);
    }

    [Fact]
    public void A_port_past_the_limit_is_left_out_and_keeps_its_pin()
    {
        var result = ShowOf(Line("huge", "1", 30_000) + Line("small", ">huge:1", 1, port: 2)).Import("Pi", "ws2811", new(null, null), Pi4);
        Assert.Equal("gpio5", Assert.Single(result.Plan.Outputs).Settings.DeviceName);
        Assert.Contains("Port 1 is left out: with \"huge\"", Assert.Single(result.Notes));
    }

    [Theory]
    [InlineData("2-3,30", null, "port 2 gpio4, port 3 gpio5, port 30 gpio6")]
    [InlineData("5-8", "18, GPIO 19,22-23", "port 5 gpio18, port 6 gpio19, port 7 gpio22, port 8 gpio23")]
    [InlineData("7", "/dev/spidev0.0", "port 7 /dev/spidev0.0")]
    public void Ports_take_the_pins_in_order(string ports, string? pins, string wired) =>
        Assert.Equal(
            wired,
            string.Join(", ", Wire(ports, pins).Plan.Outputs.Select(output => $"{output.Settings.Name} {output.Settings.DeviceName}"))
        );

    [Theory]
    [InlineData(null, null, "with --ports 1-24, --ports 25-48 and --ports 49-50.")]
    [InlineData("1-3,9-10", "18,19", "with --ports 1-2, --ports 3,9 and --ports 10.")]
    [InlineData("51-60", null, "Its ports with models are 1, 2, 3")]
    [InlineData("9-1", null, "\"9-1\" is not a port")]
    [InlineData("1", "3", "\"3\" is not a pin")]
    [InlineData("1-2", "18,gpio18", "gpio18 twice")]
    public void Wiring_that_cannot_work_is_refused_with_its_cure(string? ports, string? pins, string cure) =>
        Assert.Contains(cure, Assert.Throws<ImportException>(() => Wire(ports, pins)).Message);

    [Fact]
    public void A_clocked_chip_is_sent_to_the_buses()
    {
        Assert.StartsWith(
            "apa102 needs a clock wire, and a GPIO is one pin. Give each port an SPI bus",
            Assert.Throws<ImportException>(() => Wire("1-2", "/dev/spidev0.0,18", "apa102")).Message
        );
        Assert.Single(Wire("1", "/dev/spidev0.0,18", "apa102").Plan.Buses);
    }

    private static ImportResult Wire(string? ports, string? pins, string chip = "ws2811") =>
        ShowOf(Model("tree", "1", "DisplayAs='Tree' parm1='50' parm2='2'")).Import("Pi", chip, new Wiring(ports, pins), Pi4);
}
