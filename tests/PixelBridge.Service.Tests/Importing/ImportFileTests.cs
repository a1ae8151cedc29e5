using System.Text;
using CsCheck;
using PixelBridge.Service.Cli.Commands;
using PixelBridge.Service.Config.Importing;
using PixelBridge.Service.Platform.Text;
using static PixelBridge.Service.Tests.Xlights;

namespace PixelBridge.Service.Tests;

/// <summary>The two files as they come, and the command that reads them.</summary>
public sealed class ImportFileTests : IDisposable
{
    private static readonly string Models = ModelsFile(Line("Ёлка", "1", 5) + Line("star", ">Ёлка:1", 2, 1, "brightness='50'"));
    private static readonly byte[] Networks = Encoding.UTF8.GetBytes(NetworksFile(Ddp));

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_way_of_saving_a_file_reads_as_the_clean_one()
    {
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32];
        var files =
            from text in new[]
            {
                Models,
                Models.Replace("\n", "\r\n"),
                Models.Replace('\n', '\r'),
                $"\n {Models}\0\0",
                Models.Replace("UTF-8", "UTF-16"),
            }
            from encoding in encodings
            from mark in new[] { encoding.GetPreamble(), [] }
            select mark.Concat(encoding.GetBytes(text)).ToArray();
        var clean = Read(Encoding.UTF8.GetBytes(Models));
        Assert.Equal("1: Ёлка 5@1, star 2@16", clean.Patch());
        Assert.All(
            files.Append(Cyrillic(Models.Replace("UTF-8", "windows-1251"))).Select(Read),
            result => Assert.Equal([clean.Config, .. clean.Notes], result.Notes.Prepend(result.Config))
        );
    }

    [Fact]
    public void An_encoding_that_is_not_declared_is_said_to_be_guessed() => Assert.Contains("guessed", Read(Cyrillic(Models)).Notes[0]);

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("<xrgb><models><model name='a", "cannot be read as XML")]
    [InlineData("<xrgb><models></models>", "cannot be read as XML")]
    [InlineData("<Networks/>", "Check which file is which")]
    [InlineData("<!DOCTYPE xrgb [<!ENTITY a 'b'>]><xrgb>&a;</xrgb>", "has a DTD")]
    [InlineData("<xrgb/>", "has no pixel port to import")]
    [InlineData(
        "<xrgb><view_objects><model name='a' StartChannel='1' DisplayAs='Star' ControllerConnection='ws2811:1'/></view_objects></xrgb>",
        "has no pixel port"
    )]
    public void A_file_that_cannot_be_used_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<ImportException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [Fact]
    public void Input_past_a_limit_is_refused()
    {
        Refused("limit of 32 MB", () => Read(new byte[XlightsFile.LargestBytes + 1]));
        Refused("limit of 50,000", () => ShowOf(Times("<model/>", 50_001)));
        Refused("limit of 50,000", () => ShowOf("", Net("E131", 1, 510, "NumUniverses='2000000000'")));
        Refused(
            "limit of 200,000 strings",
            () => ShowOf(string.Concat(Enumerable.Range(0, 21).Select(index => Model($"{index}", "1", "DisplayAs='Star' parm1='10000'"))))
        );
        Refused(
            "20,000 different",
            () => ShowOf($"<model {string.Concat(Enumerable.Range(0, 20_001).Select(index => $"a{index}='' "))}/>")
        );
        Refused("10,000 drops", () => Import(Model("m", "1", $"DisplayAs='Poly Line' DropPattern='{Times("1,", 10_001)}'")));
        Refused("nested deeper", () => ShowOf(Times("<a>", 100)));

        static string Times(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

        static void Refused(string cause, Func<object> read) => Assert.Contains(cause, Assert.Throws<ImportException>(read).Message);
    }

    [Fact]
    public void A_grid_is_read_to_its_end_however_long() =>
        Assert.Equal("1: m 7@1", Import(Model("m", "1", $"DisplayAs='Custom' CustomModel='1{new string(',', 100_000)}7'")).Patch());

    [Fact]
    public void Names_stay_text()
    {
        var name = "a&quot;,&#10;// \\ &lt;b>&#x202E;" + new string('x', 50) + "😀";
        var result = Import(Line(name, "1", 1, 1, "SmartRemote='1'"), Controller("P&#10;i", Net("DDP", 1, 9)), controller: "P\ni");
        Assert.Equal("a\", // \\ <b> " + new string('x', 50), result.Segments()[0].Name);
        Assert.Single(result.Config.Split('\n'), line => line.TrimStart().StartsWith("//", StringComparison.Ordinal));
        Assert.All(result.Notes, note => Assert.True(note.All(Words.IsPrintable)));
    }

    [Fact]
    public void No_number_in_any_attribute_does_worse_than_a_note_or_a_refusal()
    {
        string[] names =
        [
            "parm1",
            "parm2",
            "parm3",
            "Strings",
            "CustomStrings",
            "PolyStrings",
            "MultiStrings",
            "NumPoints",
            "Seg1",
            "DropPattern",
            "CustomModel",
            "Advanced",
            "String2",
            "NodeStart1",
        ];
        string[] settings =
        [
            "SmartRemote",
            "SRMaxCascade",
            "SRCascadeOnPort",
            "ts",
            "nullNodes",
            "endNullNodes",
            "zigZag",
            "groupCount",
            "brightness",
            "gamma",
        ];
        var value = Gen.OneOfConst("", "", "", "1", "2", "3", "7", "0", "-1", "2147483647", "-2147483648", "x");
        var type = Gen.OneOfConst("Star", "Tree", "Cube", "Custom", "Poly Line", "MultiPoint", "Arches", "Spinner", "Window Frame", "DMX");
        var imported = 0;
        Gen.Select(
                type,
                value.Array[names.Length],
                value.Array[settings.Length],
                Gen.OneOfConst("RGB Nodes", "Single Color Red", "Superstring")
            )
            .ForAll(
                1500,
                test =>
                {
                    var model = Model(
                        "m",
                        "1",
                        $"DisplayAs='{test.Item1}' StringType='{test.Item4}' {Attributes(names, test.Item2)}",
                        1,
                        Attributes(settings, test.Item3)
                    );
                    var error = Record.Exception(() => imported += Import(model).Plan.Outputs.Count > 0 ? 1 : 0);
                    Assert.True(error is null || (error is ImportException && !error.Message.Contains("cannot run")), $"{model}{error}");
                }
            );
        Assert.InRange(imported, 100, 1400);

        static string Attributes(string[] names, string[] values) =>
            string.Join(' ', names.Zip(values, (name, text) => $"{name}='{text}'"));
    }

    [Fact]
    public async Task The_command_prints_a_config_that_checks_and_keeps_its_notes_apart()
    {
        using StringWriter output = new(),
            error = new();
        Assert.Equal(0, await CommandLine.RunAsync(["import", Folder(), "--controller", "pi", "--chip", "WS2812"], output, error));
        Assert.Equal(
            ("port 1", "gpio4", "ws2812b"),
            PlanOf($"{output}").Outputs[0].Settings is var port ? (port.Name, port.DeviceName, port.Chip.Name) : default
        );
        Assert.StartsWith("Note: Port 1 can have one brightness", $"{error}");
    }

    [Theory]
    [InlineData("--chip ws2811", "\"Pi\"   192.0.2.1   DDP        1")]
    [InlineData("--controller Pi", "tm1809-rev1")]
    [InlineData("--controller Po --chip ws2811", "This show has \"Pi\".")]
    [InlineData("--controller Pi --chip ws2911", "Did you mean \"ws2811\"?")]
    [InlineData("--controller Pi --chip ws2801", "clock")]
    public async Task A_choice_that_is_missing_or_wrong_gets_the_choices_and_no_config(string options, string text)
    {
        using StringWriter output = new(),
            error = new();
        Assert.Equal((1, ""), (await CommandLine.RunAsync(["import", Folder(), .. options.Split(' ')], output, error), $"{output}"));
        Assert.Contains(text, $"{error}");
    }

    [Fact]
    public async Task A_folder_without_the_files_is_said_to_be_so()
    {
        Assert.Contains("has no xlights_networks.xml", (await CommandAsync("import", _folder.Path)).Text);
        Assert.Contains("is not a folder", (await CommandAsync("import", _folder["gone"])).Text);
    }

    private static byte[] Cyrillic(string text) => CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes(text);

    private static ImportResult Read(byte[] models) => new XlightsShow(Networks, models).Import("Pi", "ws2811", new(null, "virtual"), Pi4);

    private string Folder()
    {
        _folder.Write("xlights_networks.xml", NetworksFile(Ddp));
        _folder.Write("xLights_RGBEffects.xml", Models);
        return _folder.Path;
    }
}
