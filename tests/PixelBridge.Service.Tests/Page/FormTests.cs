using System.Text.Json.Nodes;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Config;
using static Microsoft.Playwright.Assertions;

namespace PixelBridge.Service.Tests;

public sealed class FormTests : PageFixture
{
    private const string Arch = "'name': 'arch', 'pixels': 200";

    private JsonNode Saved => JsonNode.Parse(File.ReadAllText(_box.Path), null, new() { AllowTrailingCommas = true })!;

    [Fact]
    public async Task Every_key_of_the_schema_has_a_field_or_a_fold()
    {
        await OpenAsync(size: Phone, outputs: Arch);
        await Press("Edit");
        await AssertAllShownAsync("outputs[0].", OutputKeys.Output.Schema());
        await Go("Config");
        await Go("Box");
        await AssertAllShownAsync("", TopKeys.Root.Schema(), "version", "$schema");

        async Task AssertAllShownAsync(string prefix, JsonObject schema, params string[] hidden)
        {
            await Expect(Field("Name")).ToBeVisibleAsync();
            await _page.EvaluateAsync("document.querySelectorAll('.fold').forEach((fold) => { fold.open = true; })");
            foreach (var path in PathsOf(prefix, schema).Except(hidden))
            {
                await Expect(_page.Locator($"main > section:visible [data-path='{path.ToLowerInvariant()}']")).ToHaveCountAsync(1);
            }
        }

        static IEnumerable<string> PathsOf(string prefix, JsonNode schema) =>
            (schema["properties"]?.AsObject() ?? []).SelectMany(key =>
                PathsOf($"{prefix}{key.Key}.", key.Value!).Prepend(prefix + key.Key)
            );
    }

    [Fact]
    public async Task The_menu_of_chips_names_no_command_though_the_schema_does()
    {
        await OpenAsync(size: Phone, outputs: Arch);
        await Press("Edit");
        await Expect(Field("Chip")).ToHaveAccessibleDescriptionAsync("The pixels' chip.");
        Assert.Contains("pixelbridge chips", OutputKeys.Output.Schema()["properties"]!["chip"]!.ToJsonString());
    }

    [Fact]
    public async Task An_error_stands_at_its_field_and_Save_leads_to_it()
    {
        await OpenAsync(size: Phone, outputs: Arch);
        await Press("Edit");
        await Field("Pixels").FillAsync("1.000");
        await Expect(_page.Locator(".field", new() { Has = Field("Pixels") })).ToContainTextAsync("without a thousands separator");
        await Expect(_page.Locator("#form-save")).ToBeInViewportAsync();
        await PictureAsync("form-error");
        await Field("Pixels").FillAsync("");
        await Expect(_page.Locator(".field", new() { Has = Field("Pixels") })).ToContainTextAsync("is missing");
        await Field("Pixels").FillAsync("20");
        await Unfold("Colour");
        await Field("Gamma").FillAsync("22");
        await Unfold("Colour");
        await Go("Doctor");
        await Press("Save");
        await Expect(Field("Gamma")).ToBeInViewportAsync();
        await Expect(Field("Gamma")).ToHaveAttributeAsync("aria-invalid", "true");
        Assert.Equal(1, _box.Bridge.Revision);
        await Field("Gamma").FillAsync("2,2");
        await SaveAsync();
        Assert.Equal(2.2, _box.Bridge.Plan.Config.Outputs[0].Color.Gamma);
    }

    [Fact]
    public async Task The_current_per_channel_is_shown_and_saved_as_a_list_or_as_one_number()
    {
        await OpenAsync(size: Phone, outputs: Arch + ", 'milliampsPerChannel': [10, 11, 12.5]");
        await Press("Edit");
        await Unfold("Power");
        var field = Field("Current per channel (mA)");
        await Expect(field).ToHaveValueAsync("10, 11, 12.5");
        await Field("Pixels").FillAsync("150");
        await SaveAsync();
        Assert.Equal("[10,11,12.5]", SavedCurrent());

        Dictionary<string, string> savedFor = new()
        {
            ["10 10 10 20"] = "[10,10,10,20]",
            ["12,5"] = "12.5",
            ["[9,9,9,18 mA]"] = "[9,9,9,\"18 mA\"]",
            ["20"] = "20",
        };
        foreach (var (typed, saved) in savedFor)
        {
            await field.FillAsync(typed);
            await SaveAsync();
            Assert.Equal(saved, SavedCurrent());
        }

        string SavedCurrent() => Saved["outputs"]![0]!["milliampsPerChannel"]!.ToJsonString();
    }

    [Fact]
    public async Task Sections_named_things_lists_and_segments_are_edited_and_loose_spellings_are_kept()
    {
        await OpenAsync(size: Phone, outputs: "'Pixels': 200, 'chip': 'tm1804', 'onLoss': 'fade', 'maxMilliamps': '2 A'");
        await Go("Config");
        await Go("Box");
        await Unfold("Supplies");
        await Field("Name of a new supply").FillAsync("left/1");
        await Press("Add supply");
        await Field("Max current (mA)").FillAsync("9000");
        await Unfold("Shows");
        await Field("Idle").FillAsync("a, b.fseq\nc.fseq");
        await Go("Outputs");
        await Press("Edit");
        await Unfold("Power");
        await Field("Supply").SelectOptionAsync("left/1");
        await Unfold("On loss");
        await Field("After (seconds)").FillAsync("9");
        await Expect(_page.Locator("#form-state")).ToHaveTextAsync("4 changes");
        await SaveAsync();
        Assert.Contains("\"Pixels\": 200", File.ReadAllText(_box.Path));

        await Unfold("Segments");
        await Press("Add segment");
        await Field("Pixels").FillAsync("7");
        await SaveAsync();
        await Press("Move up Segment 2");
        await SaveAsync();
        var (config, output) = (_box.Bridge.Plan.Config, _box.Bridge.Plan.Config.Outputs[0]);
        Assert.Equal([(7, 3), (200, 1)], output.Segments.Select(segment => (segment.Pixels, ((UniverseAddress)segment.Start).Universe)));
        Assert.Equal(("left/1", 9000.0), (output.Supply!.Name, output.Supply.MaxMilliamps));
        Assert.Equal(("Fade", 9.0), ($"{output.OnLoss.Action}", output.OnLoss.After.TotalSeconds));
        Assert.Equal(["a, b.fseq", "c.fseq"], config.Shows.Idle);
        Assert.Equal("2 A", (string)Saved["outputs"]![0]!["maxMilliamps"]!);
    }

    [Fact]
    public async Task The_table_copies_edits_together_readdresses_and_removes()
    {
        await OpenAsync(size: Desktop, outputs: Arch + ", 'device': 'gpio4', 'gamma': 2");
        await Go("Config");
        await Press("Duplicate arch");
        await Press("Duplicate arch 2");
        await Press("Add output");
        await Expect(Field("Universe of arch 4")).ToHaveValueAsync("7");
        await Field("Tick all").CheckAsync();
        await Field("Tick arch").UncheckAsync();
        await Field("Pixels of arch 3").FillAsync("400");
        await Expect(Field("Pixels of arch 2")).ToHaveValueAsync("400");
        await Press("Re-address 3…");
        await Field("First universe").FillAsync("10");
        await Press("Re-address");
        await Expect(Field("Universe of arch 4")).ToHaveValueAsync("16");
        await PictureAsync("table");
        await Field("Tick arch 2").UncheckAsync();
        await Field("Tick arch 4").UncheckAsync();
        await Press("Remove 1");
        await SaveAsync();
        Assert.Equal(
            ["arch gpio4 200 1 2", "arch 2 gpio5 400 10 2", "arch 4 gpio7 400 16 "],
            Saved["outputs"]!
                .AsArray()
                .Select(output => $"{output!["name"]} {output["device"]} {output["pixels"]} {output["universe"]} {output["gamma"]}")
        );
    }

    [Fact]
    public async Task A_universe_that_arrives_unmapped_can_be_used()
    {
        await OpenAsync(size: Phone, outputs: Arch);
        using var desk = Repeat(() => _box.ArtNet(0, [1, 2, 3]));
        await Go("Inputs");
        await Press("Use this");
        await PictureAsync("use-this");
        await _page.Locator("#ask").GetByText("arch").ClickAsync();
        await Expect(Field("Universe")).ToHaveValueAsync("0");
        await SaveAsync();
        _box.Shows([1, 2, 3, .. new byte[597]]);
    }

    [Fact]
    public async Task A_save_that_needs_setup_gives_the_command_and_the_token_travels_as_a_key()
    {
        _box.Folder.Write("root/dev/spidev0.0", "");
        _box.Folder.Write("root/sys/module/spidev/parameters/bufsiz", "4096\n");
        await OpenAsync(size: Phone, outputs: Arch + ", 'device': '/dev/spidev0.0', 'chip': 'ws2801'");
        await Press("Edit");
        await Field("Pixels").FillAsync("2000");
        await Expect(_page.Locator("#form-notes")).ToBeEmptyAsync();
        var request = await _page.RunAndWaitForRequestAsync(SaveAsync, request => request.Method == "PATCH");
        Assert.Equal((_box.Token, null), (await request.HeaderValueAsync("X-Api-Key"), await request.HeaderValueAsync("Authorization")));
        await Expect(_page.Locator("#form-notes code")).ToHaveTextAsync($"sudo pixelbridge setup --config '{_box.Path}' && sudo reboot");
        await PictureAsync("form-setup");
        await Go("Outputs");
        await Expect(_page.Locator("#setup")).ToContainTextAsync("needs setup and a reboot");
    }
}
