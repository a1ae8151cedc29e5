using System.Threading.Channels;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PixelBridge.Service.Tests;

public sealed class TestPanelTests : PageFixture
{
    [Fact]
    public async Task Full_white_with_no_limit_says_what_it_draws_before_it_lights()
    {
        await OpenAsync(size: Phone, outputs: "'name': 'strip', 'chip': 'tm1809', 'pixels': 150");
        await Press("Test");
        await Press("Solid");
        await Press("White");
        await Expect(_page.Locator("article .tests")).ToContainTextAsync("Full white draws about 20 A");
        await PictureAsync("white");
        _box.Shows([.. Enumerable.Repeat<byte[]>([255, 0, 0], 150).SelectMany(pixel => pixel)]);
        await Press("Light it");
        _box.Shows(Fill(255, 450));
    }

    [Fact]
    public async Task All_outputs_are_tested_together_numbered_and_blacked_out()
    {
        await OpenAsync(size: Phone, outputs: ["'pixels': 2", "'pixels': 2"]);
        _box.ArtNet(1, Fill(5, 6));
        await Press("Test all");
        await Press("Find crossed cables");
        _box.Shows([64, 64, 64, 0, 0, 0]);
        _box.Shows(Fill(64, 6), output: 1);
        await Expect(_page.Locator("#banners")).ToContainTextAsync("Testing 2 outputs");
        await Press("Blackout");
        _box.Shows(Fill(0, 6), output: 1);
        await Press("End blackout");
        _box.Shows(Fill(5, 6), output: 1);
    }

    [Fact]
    public async Task A_count_by_number_goes_past_the_end_and_lengthens_the_last_segment()
    {
        await OpenAsync(size: Phone, outputs: "'segments': [{ 'pixels': 2, 'universe': 1 }, { 'pixels': 3, 'universe': 2 }]");
        await Press("Test");
        await Press("One pixel");
        await Press("+10");
        _box.Shows([.. new byte[30], 255, 255, 255]);
        await PictureAsync("by-number");
        await Press("11 is the last pixel");
        await Expect(_page.Locator("article .tests")).ToContainTextAsync("Saved. The output has 11 pixels");
        Assert.Equal([2, 9], _box.Bridge.Plan.Config.Outputs[0].Segments.Select(segment => segment.Pixels));
    }

    [Fact]
    public async Task A_count_stops_at_the_most_that_an_output_can_have_and_asks_for_no_more()
    {
        await OpenAsync(size: Phone, outputs: "'device': 'virtual', 'pixels': 12000");
        var panel = _page.Locator("article .tests");
        var refusals = 0;
        _page.Response += (_, response) => refusals += response.Ok ? 0 : 1;
        await Press("Test");
        await Press("Count");
        foreach (var pixel in new[] { 12_000, 12_001, 20_000 })
        {
            await Expect(panel).ToContainTextAsync($"Trying pixel {pixel}.");
            await Press("Yes");
        }

        await Expect(panel).ToContainTextAsync("An output can have no more than 20,000 pixels.");
        Assert.Equal(0, refusals);
    }

    [Fact]
    public async Task A_question_is_withdrawn_when_its_pattern_ends()
    {
        await OpenAsync(size: Phone, outputs: "'pixels': 1");
        await Press("Test");
        await Press("Count");
        await Press("End test");
        await Press("Go on");
        _box.Shows(Fill(255, 3));
        await Press("Yes");
        await Expect(_page.Locator("article .tests")).ToContainTextAsync("Trying pixel 2");
        await Press("No");
        await Expect(_page.Locator("article .tests")).ToContainTextAsync("has 1 pixel, as the config has it");
    }

    [Fact]
    public async Task A_status_from_before_a_pattern_began_does_not_withdraw_its_question()
    {
        await OpenAsync(size: Phone, outputs: "'pixels': 1");
        await Press("Test");
        await Press("Chase");
        await Expect(_page.Locator("#banners")).ToContainTextAsync("Testing");

        // From here the test answers the page's requests for the status, so the page does not yet hear that the chase has ended.
        var requests = Channel.CreateUnbounded<IRoute>();
        await _page.RouteAsync("**/api/status", route => requests.Writer.TryWrite(route));
        var poll = await requests.Reader.ReadAsync(TestContext.Current.CancellationToken);
        await _box.CallAsync("DELETE", "api/test", token: _box.Token);
        var withNoTest = (await _box.CallAsync("GET", "api/status")).Body;

        await Press("Count");
        await Expect(_page.Locator("article .question")).ToBeVisibleAsync();
        await poll.FulfillAsync(new() { Body = withNoTest });

        // One request follows from the tap. The second is the next poll, which starts only after the old answer has been dealt with.
        await requests.Reader.ReadAsync(TestContext.Current.CancellationToken);
        await requests.Reader.ReadAsync(TestContext.Current.CancellationToken);
        Assert.True(await _page.Locator("article .question").IsVisibleAsync());
    }

    [Theory]
    [InlineData(1, "tm1809-rev1", "It is tm1809-rev1 at high speed")]
    [InlineData(4, "tm1809", "No timing works")]
    public async Task The_two_TM1809s_are_told_apart_by_trial(int failures, string chip, string verdict)
    {
        await OpenAsync(size: Phone, outputs: "'chip': 'tm1809', 'pixels': 3");
        var panel = _page.Locator("article .tests");
        await Press("Test");
        await Press("Which TM1809?");
        for (var trial = 1; trial <= failures; trial++)
        {
            await Expect(panel).ToContainTextAsync($"({trial} of 4)");
            _box.Shows([0x55, 0, 0, 0x55, 0, 0, 0x55, 0, 0]);
            await Press("No");
        }

        foreach (var question in failures < 4 ? new[] { "(2 of 4)", "white dots" } : [])
        {
            await Expect(panel).ToContainTextAsync(question);
            await Press("Yes");
        }

        await Expect(panel).ToContainTextAsync(verdict);
        Assert.Equal((chip, default), (_box.Bridge.Plan.Config.Outputs[0].Chip.Name, _box.Bridge.Plan.Config.Outputs[0].Speed));
    }
}
