using PixelBridge.Output.Mapping;
using static PixelBridge.Service.Tests.Xlights;

namespace PixelBridge.Service.Tests;

/// <summary>Where each of xLights' models starts, and how big it is.</summary>
public class ImportModelTests
{
    private static readonly string TwoControllers =
        Controller("Off", Net("E131", 7, 510, address: "192.0.2.9") + Net("NULL", 0, 90), "ActiveState='Inactive'")
        + Controller("Player", "")
        + Controller(" Pi ", Net("E131", 7, 510) + Net("E131", 8, 510));

    // Its strings by port, and then the channel after its last.
    [Theory]
    [InlineData("Single Line", "parm1='2' parm2='10' parm3='4'", "1: m 10@1; 2: m 10@31", 61)]
    [InlineData("Single Line", "NumStrings='1' NodesPerString='7' parm1='3' parm2='99'", "1: m 7@1", 22)]
    [InlineData("Single Line", "parm2=' 12.5 nodes'", "1: m 12@1", 37)]
    [InlineData("Star", "parm1='1' parm2='50' parm3='5'", "1: m 50@1", 151)]
    [InlineData("Icicles", "parm1='2' parm2='8' DropPattern='3,4'", "1: m 8@1; 2: m 8@25", 49)]
    [InlineData("Wreath", "parm1='1' parm2='20'", "1: m 20@1", 61)]
    [InlineData("Circle", "NumStrings='2' NodesPerString='5'", "1: m 5@1; 2: m 5@16", 31)]
    [InlineData("Tree", "NumStrings='2' NodesPerString='10' StrandsPerString='2'", "1: m 10@1; 2: m 10@31", 61)]
    [InlineData("Tree 360", "parm1='2' parm2='10' parm3='3'", "1: m 10@1; 2: m 10@31", 58)]
    [InlineData("Tree Flat", "parm1='1' parm2='10' parm3='3'", "1: m 9@1", 28)]
    [InlineData("Matrix", "NumStrings='1' NodesPerString='16' StrandsPerString='4'", "1: m 16@1", 49)]
    [InlineData("Horiz Matrix", "parm1='2' parm2='6' parm3='1'", "1: m 6@1; 2: m 6@19", 37)]
    [InlineData("Vert Matrix", "parm1='1' parm2='6' parm3='0'", "1: m 6@1", 19)]
    [InlineData("Sphere", "NumStrings='2' NodesPerString='4'", "1: m 4@1; 2: m 4@13", 25)]
    [InlineData("Sphere 360", "parm1='1' parm2='9' parm3='2'", "1: m 8@1", 25)]
    [InlineData("Arches", "NumArches='3' NodesPerArch='10'", "1: m 30@1", 91)]
    [InlineData("Arches", "parm1='3' parm2='10' LayerSizes='4,6'", "1: m 10@1", 31)]
    [InlineData("Arches", "parm1='2' parm2='3' StringType='Single Color Red'", "1: m 6@1", 7)]
    [InlineData("Candy Canes", "NumCanes='2' NodesPerCane='18'", "1: m 36@1", 109)]
    [InlineData("Window Frame", "TopNodes='10' SideNodes='5' BottomNodes='0'", "1: m 20@1", 61)]
    [InlineData("Image", "parm1='4' parm2='4'", "1: m 1@1", 4)]
    [InlineData("Label", "StringType='Single Color White'", "1: m 1@1", 2)]
    [InlineData("DmxGeneral", "DmxChannelCount='7' StringType='RGB Nodes'", "1: m 7@1", 8)]
    [InlineData("DMX", "parm1='5'", "1: m 5@1", 6)]
    [InlineData("Channel Block", "NumChannels='16'", "1: m 16@1", 17)]
    [InlineData("Spinner", "NumStrings='2' NodesPerArm='5' ArmsPerString='3'", "1: m 15@1; 2: m 15@46", 91)]
    [InlineData("Cube", "CubeWidth='2' CubeHeight='3' CubeDepth='4' Strings='2'", "1: m 12@1; 2: m 12@37", 73)]
    [InlineData("MultiPoint", "NumPoints='7' MultiStrings='2'", "1: m 3@1; 2: m 4@10", 22)]
    [InlineData("MultiPoint", "NumPoints='7' MultiStrings='2' MultiNode1='1' MultiNode2='6'", "1: m 5@1; 2: m 2@16", 22)]
    [InlineData("Poly Line", "parm1='9' parm2='10'", "1: m 10@1", 31)]
    [InlineData("Poly Line", "NodesPerString='10' DropPattern='3,-5'", "1: m 11@1", 34)]
    [InlineData("Poly Line", "parm2='99' NumPoints='3' Seg1='2' Seg2='1' Seg3='50' DropPattern='2,3'", "1: m 7@1", 22)]
    [InlineData("Poly Line", "parm2='11' PolyStrings='3'", "1: m 3@1; 2: m 3@10; 3: m 5@19", 34)]
    [InlineData("Poly Line", "parm2='10' PolyStrings='2' PolyNode1='7' PolyNode2='1'", "1: m 4@19; 2: m 6@1", 31)]
    [InlineData("Custom", "parm1='9' parm2='9' CustomModel='1,,1;,8|2,' CustomModelCompressed=''", "1: m 8@1", 25)]
    [InlineData("Custom", "CustomModel='99' CustomModelCompressed='1,40,50;5,41,51,2'", "1: m 5@1", 16)]
    [InlineData("Custom", "CustomModel='1,11' CustomStrings='3'", "1: m 3@1; 2: m 4@10; 3: m 4@22", 34)]
    [InlineData("Custom", "CustomModel='1,10' CustomStrings='2' NodeStart1='1' NodeStart2='9'", "1: m 8@1; 2: m 2@25", 31)]
    [InlineData("Custom", "CustomModel='1,10' CustomStrings='2' String1='1' String2='4'", "1: m 3@1; 2: m 7@10", 31)]
    [InlineData("Custom", "CustomModel='1,10' CustomStrings='2' Advanced='1' String1='1' String2='7'", "1: m 2@1; 2: m 8@7", 31)]
    [InlineData("Custom", "CustomModel='1,4' StringType='Single Color Blue'", "1: m 4@1", 5)]
    [InlineData("Single Line", "parm1='2' parm2='5' Advanced='1' String1='!Pi:100' String2='10'", "1: m 5@100; 2: m 5@10", 115)]
    [InlineData("Single Line", "parm2='5' StringType='GRB Nodes'", "1: m 5@1", 16)]
    [InlineData("Single Line", "parm2='5' StringType='WRGB Nodes'", "1: m 5@1", 21)]
    [InlineData("Single Line", "parm2='5' StringType='RGBWW Nodes'", "1: m 5@1", 26)]
    [InlineData("Single Line", "parm2='5' StringType='Node Single Color'", "1: m 5@1", 6)]
    [InlineData("Single Line", "parm1='2' parm2='50' StringType='Strobes White 3fps'", "1: m 1@1; 2: m 1@2", 3)]
    [InlineData("Single Line", "parm2='50' StringType='3 Channel RGB'", "1: m 1@1", 4)]
    [InlineData("Single Line", "parm2='50' StringType='4 Channel RGBW'", "1: m 1@1", 5)]
    [InlineData("Single Line", "parm2='50' StringType='Superstring' SuperStringColour0='#f00' SuperStringColour1='#0f0'", "1: m 2@1", 3)]
    public void Each_type_has_its_strings_and_its_size(string type, string attributes, string strings, int next)
    {
        var result = Import(Line("next", ">m:1", 1, port: 9) + Model("m", "1", $"DisplayAs='{type}' {attributes}"), chip: "tm1812");
        Assert.Equal($"{strings}; 9: next 1@{next}", result.Patch());
        Assert.Empty(result.Notes);
    }

    // "Pi" has channels 601 to 1620, and "a: b" has 11 to 40 of another controller.
    [Theory]
    [InlineData("700", 700, 7, 100)]
    [InlineData("!Pi:4", 604, 7, 4)]
    [InlineData("!Off:1111", 1111, 8, 1)]
    [InlineData(">a: b:600", 640, 7, 40)]
    [InlineData("< a: b :600", 640, 7, 40)]
    [InlineData("@a: b:600", 610, 7, 10)]
    [InlineData("#8:3", 1113, 8, 3)]
    [InlineData("#7:605", 605, 7, 5)]
    [InlineData("#192.0.2.1:7:5", 605, 7, 5)]
    public void Each_kind_of_start_leads_to_its_channel(string start, int absolute, int universe, int channel)
    {
        var segment = Assert.Single(Import(Line("m", start, 2) + Line(" a: b", "11", 10), TwoControllers).Segments());
        Assert.Equal(
            (absolute, universe, channel, 510),
            (segment.ShowChannel, ((UniverseAddress)segment.Start).Universe, segment.Start.Channel, segment.ChannelsPerUniverse)
        );
    }

    [Theory]
    [InlineData("2:700", "", "output number")]
    [InlineData(">Gone:1", "", "\"Gone\", which is not in this show")]
    [InlineData(">GOOD:1", "", "\"GOOD\", which is not in this show")]
    [InlineData("!Gone:1", "", "names no controller")]
    [InlineData("!Player:1", "", "names no controller that has channels")]
    [InlineData("#9:1", "", "names no universe")]
    [InlineData("#192.0.2.9:8:1", "", "names no universe")]
    [InlineData(">spare:1", "", "\"spare\", which is set to No Controller")]
    [InlineData(">bad:1", "", "leads back to it")]
    [InlineData("0", "", "before the first")]
    [InlineData("soon", "", "is not a start channel")]
    [InlineData("", "", "has no start channel")]
    [InlineData("700", "DisplayAs='Hologram'", "unknown type \"Hologram\"")]
    [InlineData("700", "DisplayAs='Star' StringType='CMY Nodes'", "unknown string type \"CMY Nodes\"")]
    [InlineData("700", "DisplayAs='Custom' CustomModel=',;,'", "has 0 nodes")]
    [InlineData("700", "DisplayAs='Star' parm1='99999999999'", "strings, where 1 to 10,000")]
    [InlineData("700", "DisplayAs='Cube' parm1='2000000000' parm2='2000000000' parm3='2000000000'", "nodes, where 1 to")]
    [InlineData("700", "DisplayAs='Custom' CustomModel='1,9' CustomStrings='2' NodeStart2='10'", "string 2 at node 10, but has 9")]
    public void A_bad_model_is_named_and_fails_only_what_starts_from_it(string start, string attributes, string why)
    {
        var others = Line("spare", "1", 1, 0, more: "Controller='No Controller'");
        var bad = Model("bad", start, attributes.Length > 0 ? attributes : "DisplayAs='Star'", port: 2);
        var result = Import(others + bad + Line("after", "@bad:50", 1, port: 3) + Line("good", "601", 5), TwoControllers);
        Assert.Equal("1: good 5@601", result.Patch());
        Assert.Collection(
            result.Notes,
            note => Assert.All(["\"bad\" is left out", why, "port 2"], part => Assert.Contains(part, note)),
            note => Assert.All(["\"after\" is left out", "\"bad\"", why], part => Assert.Contains(part, note))
        );
    }

    [Fact]
    public void A_bad_model_of_another_controller_is_not_our_concern() =>
        Assert.Empty(Import(Model("bad", "!Off:1", "DisplayAs='Hologram'") + Line("good", "601", 5), TwoControllers).Notes);

    [Fact]
    public void The_last_model_of_a_name_stands()
    {
        var result = Import(Line("a", "", 9) + Line("b", "100", 9) + Line("a", "1", 2) + Line("b", ">a:1", 3));
        Assert.Equal("1: a 2@1, b 3@7", result.Patch());
        Assert.EndsWith("only the last is taken: \"b\".", Assert.Single(result.Notes));
    }

    [Fact]
    public void A_ring_of_references_is_named()
    {
        var result = Import(Line("a", ">b:1", 1) + Line("b", ">c:1", 1) + Line("c", "@a:1", 1) + Line("good", "1", 5, port: 2));
        Assert.Equal(3, result.Notes.Count(note => note.Contains("leads back")));
    }

    [Fact]
    public void A_chain_may_be_as_long_as_the_file_and_point_forwards()
    {
        var chain = string.Concat(
            Enumerable.Range(0, 20_000).Select(index => Line($"m{index}", $">m{index + 1}:1", 1, port: index == 0 ? 1 : 0))
        );
        Assert.Equal("1: m0 1@60001", Import(chain + Line("m20000", "1", 1, port: 0)).Patch());
    }

    [Fact]
    public void A_custom_model_that_starts_above_1_keeps_its_end_and_is_named()
    {
        var result = Import(Model("m", "1", "DisplayAs='Custom' CustomModel='3,10'") + Line("twin", "@m:1", 1, port: 2));
        Assert.Equal("1: m 10@1; 2: twin 1@7", result.Patch());
        Assert.Contains("\"m\" has no node below 3", Assert.Single(result.Notes));
    }

    [Fact]
    public void An_old_file_has_a_controller_for_each_run_of_universes_and_its_ports_in_an_attribute()
    {
        var networks =
            Net("E131", 1, 510, "Description='Roof' NumUniverses='2'")
            + Net("E131", 3, 510, "Description='More roof'")
            + Net("E131", 4, 512, address: "192.0.2.2")
            + Net("E131", 9, 512, address: "192.0.2.2");
        var show = ShowOf(Line("m", "#3:4", 5, 0, more: "ControllerConnection='WS2811:7'") + Line("n", "#4:1", 2), networks);
        Assert.Equal(["Roof 1", "192.0.2.2 1", "192.0.2.2 (#3) 0"], show.Choices().Select(choice => $"{choice.Name} {choice.Ports}"));
        Assert.All(
            ["Roof", "roof", "192.0.2.1"],
            name => Assert.Equal("7: m 5@1024", show.Import(name, "ws2811", new(null, null), Pi4).Patch())
        );
    }
}
