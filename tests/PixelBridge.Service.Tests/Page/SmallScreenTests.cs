using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;
using static PixelBridge.Service.Tests.Xlights;

namespace PixelBridge.Service.Tests;

/// <summary>The smallest phone, where the bars at the foot take a quarter of the screen.</summary>
public sealed class SmallScreenTests : PageFixture
{
    private static readonly ViewportSize Small = new() { Width = 320, Height = 568 };

    [Fact]
    public async Task A_test_panel_and_its_question_come_into_view_clear_of_the_bars()
    {
        await OpenAsync(size: Small, outputs: "'pixels': 100");
        await _page.Locator("article").EvaluateAsync("(card) => { card.style.marginTop = '200px'; }");
        await _page.GetByRole(AriaRole.Button, new() { Name = "Test", Exact = true }).DispatchEventAsync("click");
        await AssertAboveAsync("article .choices", "#views");
        await Press("Colour order");
        await Expect(_page.Locator("#banners")).ToContainTextAsync("Testing");
        await Expect(_page.Locator("article [aria-busy='false'] .question")).ToBeVisibleAsync();
        await AssertAboveAsync("article .answers", "#banners");
    }

    [Fact]
    public async Task A_menu_has_room_for_its_choice()
    {
        await OpenAsync(size: Small, outputs: "'pixels': 100, 'chip': 'tm1809-rev1'");
        await Press("Edit");
        const string SpareWidth = """
            (menu) => {
              const [style, pen] = [getComputedStyle(menu), document.createElement('canvas').getContext('2d')];
              pen.font = `${style.fontSize} ${style.fontFamily}`;
              return menu.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight) - pen.measureText(menu.selectedOptions[0].text).width;
            }
            """;
        Assert.InRange(await Field("Chip").EvaluateAsync<double>(SpareWidth), 0, Small.Width);
        Assert.InRange(await Field("Colour order").EvaluateAsync<double>(SpareWidth), 0, Small.Width);
    }

    [Fact]
    public async Task An_import_follows_what_is_typed_so_that_one_tap_applies_it_and_the_outcome_can_be_read()
    {
        await OpenAsync(size: Small, outputs: "'pixels': 100");
        await Go("Config");
        await Go("Import from xLights");
        await PickAsync("xlights_networks.xml", NetworksFile(Controller("Garage", Net("ArtNet", 7, 510))));
        await PickAsync("xlights_rgbeffects.xml", ModelsFile(Line("roof", "1", 50, 1)));
        var view = _page.Locator("#view-import");
        await view.GetByLabel("Controller").SelectOptionAsync("Garage");
        await view.GetByLabel("Chip").SelectOptionAsync("tm1804");
        await Expect(view.Locator("table")).ToContainTextAsync("gpio4");
        await view.GetByLabel("GPIO pins").FillAsync("3");
        await Expect(view.Locator(".note.bad")).ToContainTextAsync("is not a pin");
        await AssertAboveAsync("#view-import .note.bad", "#views");
        await view.GetByLabel("GPIO pins").FillAsync("virtual");
        await Expect(view.Locator("table")).ToContainTextAsync("virtual");
        await Press("Apply");
        var outcome = view.Locator(".note.good p");
        await Expect(outcome).ToContainTextAsync("Applied.");
        await AssertAboveAsync("#view-import .note.good", "#views");
        Assert.InRange((await outcome.BoundingBoxAsync())!.Width, Small.Width / 2, Small.Width);
    }

    private async Task AssertAboveAsync(string selector, string bar)
    {
        var box = (await _page.Locator(selector).BoundingBoxAsync())!;
        Assert.InRange(box.Y, 0, (await _page.Locator(bar).BoundingBoxAsync())!.Y - box.Height);
    }
}
