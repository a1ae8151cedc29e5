using static Microsoft.Playwright.Assertions;
using static PixelBridge.Service.Tests.Xlights;

namespace PixelBridge.Service.Tests;

public sealed partial class PageTests
{
    [Fact]
    public async Task A_show_is_imported_previewed_with_its_notes_and_applied()
    {
        await OpenAsync(size: new() { Width = 375, Height = 720 }, outputs: Arch);
        await Go("Config");
        await Go("Import from xLights");
        var models = Line("&lt;b>star&lt;/b>", "4", 2, 3, "SmartRemote='1'") + Line("roof", "100", 50, 4);
        await PickAsync("xlights_networks.xml", NetworksFile(Controller("Garage", Net("ArtNet", 7, 510))));
        await PickAsync("xlights_rgbeffects.xml", ModelsFile(models));
        var view = _page.Locator("#view-import");
        await view.GetByLabel("Controller").SelectOptionAsync("Garage");
        await view.GetByLabel("Chip").SelectOptionAsync("tm1804");
        await Expect(view.Locator("table")).ToContainTextAsync("gpio5");

        await view.GetByLabel("GPIO pins").FillAsync("18");
        await _page.Keyboard.PressAsync("Enter");
        await Expect(view).ToContainTextAsync("Import once for each Pi");
        await view.GetByLabel("GPIO pins").FillAsync("virtual");
        await _page.Keyboard.PressAsync("Enter");
        await Expect(view.Locator("table")).ToContainTextAsync("port 3virtual, universe 7<b>star</b>2 pixels");
        await Expect(view.Locator(".note.warn")).ToContainTextAsync("\"<b>star</b>\" on port 3 (A)");
        Assert.Equal(1, _box.Bridge.Revision);
        await view.Locator("summary").ScrollIntoViewIfNeededAsync();
        await PictureAsync("import");

        await Press("Apply");
        await Expect(view).ToContainTextAsync("Applied.");
        _box.Shows([4, 5, 6, 7, 8, 9], () => _box.ArtNet(7, [1, 2, 3, 4, 5, 6, 7, 8, 9]));
    }

    [Fact]
    public async Task The_colour_order_helper_tells_two_whites_apart()
    {
        await OpenAsync(outputs: "'pixels': 1, 'chip': 'ws2805'");
        await Press("Test");
        await Press("Colour order");
        foreach (var (position, answer) in new[] { "Cool white", "Green", "Red", "Warm white" }.Index())
        {
            _box.Shows([.. new byte[position], 128, .. new byte[4 - position]]);
            await Press(answer);
        }

        await Expect(_page.Locator("article .tests")).ToContainTextAsync("CGRWB");
        await Press("Solid");
        await Press("Cool white");
        _box.Shows([0, 0, 0, 0, 255]);
    }
}
