using System.Text;
using CsCheck;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Service.Config;

namespace PixelBridge.Service.Tests;

public class ConfigTests
{
    private static readonly string Clean = ConfigOf(
        "'name': 'Bühne €'",
        "'name': 'a', 'pixels': 300, 'gamma': 2.2, 'reverse': true, 'speed': 'low'"
    );

    [Theory]
    [InlineData("'pixles': 10", "outputs[0].pixles", "Did you mean \"pixels\"?")]
    [InlineData("'pixels': 1, 'Pixels': 2", "outputs[0].Pixels", "already given on line 3")]
    [InlineData("'pixels': 1, 'chip': 'NeoPixel'", "outputs[0].chip", "Did you mean \"ws2812b\"?")]
    [InlineData("'pixels': 1, 'chip': 'fairy lights'", "outputs[0].chip", "\". 'pixelbridge chips'")]
    [InlineData("'pixels': 1, 'address': 10", "outputs[0].address", "Did you mean \"channel\"?")]
    [InlineData("'pixels': 1, 'zigzag': true", "outputs[0].zigzag", "Pixels in a row")]
    [InlineData("'pixels': 1, 'universe': '0:0:16'", "outputs[0].universe", "Net x 256")]
    [InlineData("'pixels': 0", "outputs[0].pixels", "from 1 to 20000, not 0")]
    [InlineData("'pixels': 1.5", "outputs[0].pixels", "whole number")]
    [InlineData("'pixels': 1.000", "outputs[0].pixels", "thousands separator")]
    [InlineData("'pixels': null", "outputs[0].pixels", "not null")]
    [InlineData("'pixels': 1, 'gamma': '2,2'", "outputs[0].gamma", "Use a point")]
    [InlineData("'pixels': 1, 'gamma': 'NaN'", "outputs[0].gamma", "from 0.1 to 5")]
    [InlineData("'pixels': 1, 'chip': 'tm1890'", "outputs[0].chip", "Did you mean \"tm1809\"?")]
    [InlineData("'pixels': 1, 'chip': 'tm1812', 'speed': 'low'", "outputs[0].speed", "only one speed")]
    [InlineData("'pixels': 1, 'device': '/dev/sda'", "outputs[0].device", "/dev/spidev0.0")]
    [InlineData("'pixels': 1, 'colorOrder': 'RGBW'", "outputs[0].colorOrder", "has 3 outputs, too few")]
    [InlineData("'pixels': 1, 'colorOrder': 'RRB'", "outputs[0].colorOrder", "once each")]
    [InlineData("'pixels': 1, 'clockHz': 1000000", "outputs[0].clockHz", "no clock wire")]
    [InlineData("'pixels': 1, 'channel': 511, 'channelsPerUniverse': 510", "outputs[0].channel", "past the 510")]
    [InlineData("'pixels': 171, 'universe': 63999", "outputs[0].universe", "universe 64000")]
    [InlineData("'pixels': 1, 'universe': 1, 'ddpChannel': 1", "outputs[0].universe", "DDP has no universes")]
    [InlineData("'pixels': 1, 'onLoss': { 'action': 'color' }", "outputs[0].onLoss", "\"color\" is missing")]
    [InlineData("'pixels': 1, 'onLoss': 5", "outputs[0].onLoss", "Its keys are action")]
    [InlineData("'pixels': 1, 'whiteBalance': [100, 90]", "outputs[0].whiteBalance", "3 to 5 entries")]
    [InlineData("'pixels': 1, 'milliampsPerChannel': [10, 20]", "outputs[0].milliampsPerChannel", "3 to 5 entries, not 2")]
    [InlineData("'pixels': 1, 'milliampsPerChannel': [1, 2, 3, 4, 5, 6]", "outputs[0].milliampsPerChannel", "3 to 5 entries, not 6")]
    [InlineData("'pixels': 1, 'milliampsPerChannel': [10, 0, 10]", "outputs[0].milliampsPerChannel[1]", "from 0.01 to 10000 (mA)")]
    [InlineData("'pixels': 1, 'milliampsPerChannel': [10, 10, [10]]", "outputs[0].milliampsPerChannel[2]", "Must be a number")]
    [InlineData("'pixels': 1, 'milliampsPerChannel': 'much'", "outputs[0].milliampsPerChannel", "Must be a number")]
    [InlineData("'pixels': 1, 'colorOrder': 'W', 'milliampsPerChannel': [9, 9, 9]", "outputs[0].milliampsPerChannel", "a fourth figure")]
    [InlineData("'pixels': 1, 'name': 'a\\nb'", "outputs[0].name", "\"a\\u000Ab\"")]
    [InlineData("'pixels': 1, 'segments': [{ 'pixels': 1, 'universe': 1 }]", "outputs[0].pixels", "belongs inside")]
    [InlineData("'segments': [{ 'pixels': 1 }]", "outputs[0].segments[0]", "\"universe\" is missing")]
    [InlineData("'pixels': 20000, 'nullPixels': 1", "outputs[0]", "the limit is 20000")]
    public void One_mistake_is_one_error_with_line_path_and_cure(string output, string path, string cure)
    {
        var error = Assert.Single(Load(ConfigOf("", output)).Errors);
        Assert.Equal((3, path), (error.Line, error.Path));
        Assert.Contains(cure, error.Message);
    }

    [Theory]
    [InlineData("'version': 2", "reads format version 1")]
    [InlineData("'merge': 'max'", "\"htp\" or \"ltp\"")]
    [InlineData("'web': { 'listen': '1.2' }", "127.0.0.1:8080")]
    [InlineData("'web': { 'listen': ':70000' }", "127.0.0.1:8080")]
    [InlineData("'artnet': { 'port': 5568 }", "both use UDP port 5568")]
    [InlineData("'artnet': { 'enabled': false }, 'sacn': { 'enabled': false }", "turn the protocol on")]
    [InlineData("'interfaces': 'eth0'", "[\"eth0\"]")]
    [InlineData(
        "'chips': { 'x': { 't0hNs': [300, 800], 't1hNs': [700, 900], 'periodNs': 1250, 'resetUs': 50 } }",
        "could not tell them apart"
    )]
    [InlineData(
        "'chips': { 'tm1804': { 't0hNs': [100, 110], 't1hNs': [1500, 1510], 'periodNs': 2000, 'resetUs': 50 } }",
        "No SPI clock gives"
    )]
    public void Mistakes_at_the_top_have_cures_too(string top, string cure) =>
        Assert.Contains(cure, Assert.Single(Load(ConfigOf(top, "'pixels': 1")).Errors).Message);

    [Theory]
    [InlineData("", 1, "empty")]
    [InlineData("// nothing", 1, "ends too early")]
    [InlineData("[]", 1, "Must be an object")]
    [InlineData("{}", 1, "\"outputs\" is missing")]
    [InlineData("{\n\"outputs\": []}", 2, "1 to 64 entries")]
    [InlineData("{\n\"outputs\": [{\"pix", 2, "ends too early")]
    [InlineData("{\n\"version\": 1\n\"outputs\": []}", 3, "comma or a colon is missing")]
    [InlineData("{\n“outputs”: []}", 2, "curly quotes")]
    [InlineData("{\n'outputs': []}", 2, "double quotes")]
    [InlineData("{\n\u00A0\"outputs\": []}", 2, "U+00A0")]
    [InlineData("{}\n{}", 2, "already ended")]
    [InlineData("```json\n{}", 1, "backticks")]
    [InlineData("\e[32m{}", 1, "U+001B")]
    [InlineData("{\n# note\n}", 2, "starts with //")]
    [InlineData("{\n\"gamma\": 2,2}", 2, "write it as 2.2")]
    [InlineData("{\n\"name\": \"a\n}", 2, "closing \"")]
    [InlineData("{\n\"name\": \"\\uD800\"}", 2, "half of a pair")]
    [InlineData("[[[[[[[[[[[[[[[[[[[[[[[[", 1, "nested deeper")]
    public void Broken_json_is_explained(string text, int line, string cure)
    {
        var error = Assert.Single(Load(text).Errors);
        Assert.Equal(line, error.Line);
        Assert.Contains(cure, error.Message);
    }

    [Fact]
    public void All_errors_come_at_once_in_the_order_of_the_file()
    {
        var errors = Load(
            ConfigOf(
                "'merge': 1",
                "'name': 'a', 'pixels': 0, 'device': '/dev/spidev0.0'",
                "'name': 'A', 'pixels': 1, 'device': '/dev/spidev0.1'"
            )
        ).Errors;
        Assert.Equal(
            ["1 merge", "3 outputs[0].pixels", "4 outputs[1].name", "4 outputs[1].device"],
            errors.Select(error => $"{error.Line} {error.Path}")
        );
    }

    [Fact]
    public void Input_past_a_limit_is_refused()
    {
        Assert.Contains("1 MB", Assert.Single(Load(Clean + new string(' ', Limits.FileBytes)).Errors).Message);
        Assert.Contains("1 MB", Assert.Single(Pi4.LoadFile("/dev/zero").Errors).Message);
        var ddp = $"'segments': [{string.Join(',', Enumerable.Repeat("{ 'pixels': 1, 'ddpChannel': 1 }", 1025))}]";
        Assert.Contains("DDP segments", Assert.Single(Load(ConfigOf("", ddp, ddp)).Errors).Message);
        Assert.Contains("1 to 64", Assert.Single(Load(ConfigOf("", [.. Enumerable.Repeat("'pixels': 1", 65)])).Errors).Message);
        Assert.Contains("400000 pixels", Assert.Single(Load(ConfigOf("", [.. Enumerable.Repeat("'pixels': 20000", 21)])).Errors).Message);
        Assert.Contains("2048 universes", Assert.Single(Load(ConfigOf("", "'pixels': 700, 'channelsPerUniverse': 1")).Errors).Message);
        Assert.Equal(
            101,
            Load(ConfigOf(string.Join(',', Enumerable.Range(0, 5000).Select(key => $"'k{key}': 1")), "'pixels': 1")).Errors.Count
        );
    }

    [Fact]
    public void Every_way_of_saving_a_file_reads_as_the_clean_one()
    {
        var loose =
            "// top\n"
            + Clean
                .Replace("\"pixels\": 300", "\"PIXELS\": \"300\" /* n */")
                .Replace("2.2", "\"2.2\"")
                .Replace("true", "\"True\"")
                .Replace("tm1804", "TM1804")
                .Replace("\"low\"", "\"Low\"")
                .Replace("\n]", ",\n],");
        Encoding[] encodings =
        [
            Encoding.UTF8,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            Encoding.UTF32,
            CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        ];
        var files =
            from text in new[] { Clean, loose, loose.Replace("\n", "\r\n"), loose.Replace('\n', '\r') }
            from encoding in encodings
            from mark in new[] { encoding.GetPreamble(), [] }
            select mark.Concat(encoding.GetBytes(text)).ToArray();
        Assert.All(files, file => Assert.Equal(PlanOf(Clean).Config, Pi4.Load(file).Plan?.Config));
        Assert.Equal("Bühne €", PlanOf(Clean).Config.Name);
    }

    [Theory]
    [InlineData(1252, "Größe", true, true)]
    [InlineData(1251, "Сцена", true, false)]
    [InlineData(936, "Bühne", true, false)]
    [InlineData(932, "ソ", true, false)] // Its second byte is a backslash.
    [InlineData(65001, "👩‍🔧 Сцена", false, true)]
    public void Another_code_page_is_not_misread_in_silence(int codePage, string name, bool doubted, bool readRight)
    {
        var result = Pi4.Load(
            (CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.UTF8).GetBytes(
                ConfigOf($"'name': '{name}'", "'pixels': 1")
            )
        );
        Assert.Equal(
            doubted,
            (result.Plan?.Warnings.Select(warning => warning.Message) ?? result.Errors.Select(error => error.Message)).Any(message =>
                message.Contains("Save it as UTF-8")
            )
        );
        Assert.Equal(readRight, result.Plan?.Config.Name == name);
    }

    [Fact]
    public void No_mutation_of_an_example_does_worse_than_give_errors()
    {
        var examples = Directory.GetFiles(Repository.PathOf("examples")).Order().Select(File.ReadAllBytes).ToArray();
        Gen.Select(
                Gen.OneOfConst(examples),
                Gen.Select(Gen.Int[0, 10_000], Gen.OneOf(Gen.Byte, Gen.OneOfConst("019-\"{}[],:.e\\"u8.ToArray()))).Array[1, 3]
            )
            .ForAll(
                1500,
                test =>
                {
                    var result = Pi4.Load(
                        test.Item2.Aggregate(test.Item1, (bytes, edit) => bytes.With(edit.Item1 % bytes.Length, edit.Item2))
                    );
                    Assert.NotEqual(result.Plan is null, result.Errors.Count == 0);
                    Assert.All(result.Errors, error => Assert.DoesNotContain(error.ToString(), char.IsControl));
                }
            );
    }

    [Fact]
    public void Every_key_reaches_its_setting()
    {
        var config = PlanOf(File.ReadAllText(Repository.PathOf("tests/PixelBridge.Service.Tests/Formats/version-1.json"))).Config;
        Assert.Equal(("All keys", "eth0", true, 4049), (config.Name, Assert.Single(config.Interfaces), config.AlignLatch, config.DdpPort));
        Assert.Equal((new ArtNetSettings(true, 6455, 0x1234, 0x7FF1), new SacnSettings(true, 5569, true)), (config.ArtNet, config.Sacn));
        Assert.Equal(new WebSettings(true, System.Net.IPAddress.Loopback, 81, true), config.Web);
        Assert.Equal("192.0.2.1", config.Shows.MultiSyncFrom.ToString());
        Assert.Equal(
            new Protocol.Sources.SourceRules
            {
                Merge = Protocol.Merging.MergeMode.Ltp,
                ArtNetPriority = 90,
                ArtNetTimeout = Seconds(6),
                ObeyArtAddress = false,
                SacnTimeout = Seconds(3),
                SamplingPeriod = Seconds(1.5),
                WaitForPriorities = Seconds(1),
                FreezeOnSyncLoss = true,
            },
            config.Rules
        );

        var (first, clocked, driven) = (config.Outputs[0], config.Outputs[1], config.Outputs[2]);
        Assert.Equal(
            ("first", "/dev/spidev0.0", "mine", 2, "ByteAligned", 1, true, 60, true, StopAction.Hold),
            (
                first.Name,
                first.DeviceName,
                first.Chip.Name,
                first.Chip.PixelsPerChip,
                first.Symbols.ToString(),
                first.SpiMode,
                first.Invert,
                first.MaxFps,
                first.Interpolate,
                first.OnStop
            )
        );
        Assert.Equal(
            new()
            {
                Gamma = 2.2,
                Brightness = 0.8,
                Balance = new(1, 0.9, 0.75, 1, 1),
                Dither = true,
                MaxMilliamps = 2000,
                MilliampsPerChannel = PerColor.All(12),
            },
            first.Color
        );
        Assert.Equal(
            new()
            {
                Action = LossAction.Color,
                After = Seconds(7),
                FadeTime = Seconds(3),
                Color = new(1, 2, 3),
            },
            first.OnLoss
        );
        Assert.Equal(
            [
                new Segment(8, new UniverseAddress(3, 4), InputFormat.Rgb16, Output.Chips.ColorOrder.Of("BRG"))
                {
                    ChannelsPerUniverse = 512,
                    NullPixels = 1,
                    Reverse = true,
                    Zigzag = 4,
                    Group = 2,
                },
                new Segment(5, new DdpAddress(31), InputFormat.Rgb, Output.Chips.ColorOrder.Of("GRB")) { ShowChannel = 901 },
            ],
            first.Segments
        );
        Assert.Equal((8_000_000, 7, 20.5), (clocked.ClockHz, clocked.GlobalBrightness, driven.DriveMilliamps));
        Assert.Equal(("output3", InputFormat.Rgbw), (driven.Name, driven.Segments[0].Input));

        static TimeSpan Seconds(double seconds) => TimeSpan.FromSeconds(seconds);
    }

    [Theory]
    [InlineData("'pixels': 300, 'universe': 2", "the middle of \"output1\", whose channels they share from channel 1 of universe 2")]
    [InlineData("'pixels': 9, 'universe': 5, 'channel': 512", "starts the next universe")]
    [InlineData("'pixels': 9, 'universe': 5, 'channelsPerUniverse': 170", "counts channels, not pixels")]
    [InlineData("'pixels': 9, 'universe': 5, 'maxMilliamps': 5", "For 5 A, write 5000")]
    [InlineData("'pixels': 200, 'universe': 1", null)] // A mirror.
    [InlineData("'pixels': 9, 'universe': 2, 'channel': 391", null)]
    public void What_is_valid_but_seldom_meant_is_warned_of(string second, string? warning)
    {
        var warnings = PlanOf(ConfigOf("", "'pixels': 300", second)).Warnings;
        Assert.Equal(warning is null ? [] : [4], warnings.Select(problem => problem.Line));
        Assert.All(warnings, problem => Assert.Contains(warning!, problem.Message));
    }

    [Fact]
    public void White_balance_may_be_in_fractions_and_a_brightness_that_looks_like_one_is_warned_of()
    {
        var plan = PlanOf(ConfigOf("", "'pixels': 1, 'whiteBalance': [1, 0.9, 0.5], 'brightness': 0.5"));
        Assert.Equal(new PerColor(1, 0.9, 0.5, 1, 1), plan.Config.Outputs[0].Color.Balance);
        Assert.Contains("in percent", Assert.Single(plan.Warnings).Message);
    }
}
