using System.Text;
using Microsoft.Playwright;
using PixelBridge.Output.Rendering;
using static Microsoft.Playwright.Assertions;

namespace PixelBridge.Service.Tests;

/// <summary>From the starter config to light, on a phone and with no JSON typed.</summary>
public sealed class FirstLightTests : PageFixture
{
    /// <summary>The real string: a WS2811 is RGB, and this one's maker has wired it otherwise.</summary>
    private const string Wired = "GRB";
    private const int Length = 450;

    [Fact]
    public async Task A_new_user_gets_two_strings_right_with_one_thumb()
    {
        var network = _box.Config().Split("\"outputs\"")[0].TrimStart('{');
        var starter = Encoding.UTF8.GetString(Product.Resource("starter.json")!).Replace("\"version\": 1,", $"\"version\": 1,{network}");
        _box.PinTransfers = [];
        _box.StartWith(starter);
        await BrowseAsync(Phone);

        // The chip and the length: 4.
        await Press("Edit");
        await Field("Chip").SelectOptionAsync("ws2811");
        await Field("Pixels").FillAsync("100");
        await SaveAsync();

        // A second output: 2.
        await Go("Outputs");
        await Press("Add output");
        await Expect(_page.Locator(".header")).ToContainTextAsync("Data: pin 7");
        await Expect(_page.Locator("#form-notes")).ToContainTextAsync("its wire stays on pin 19");
        await PictureAsync("first-add");
        await SaveAsync();
        Assert.Equal(["gpio10", "gpio4"], _box.Bridge.Outputs.Select(output => output.Plan.Settings.DeviceName));

        // The colour order: 5.
        await Go("Outputs");
        var card = _page.GetByRole(AriaRole.Article, new() { Name = "strip" });
        await card.GetByRole(AriaRole.Button, new() { Name = "Test" }).ClickAsync();
        await Press("Colour order");
        await Press(await ColorSeenAsync(1));
        await Press(await ColorSeenAsync(2));
        await Press($"Use {Wired}");
        await Expect(card).ToContainTextAsync($"The colour order is now {Wired}");

        // The panel is still open, and the string is longer than the config says.
        await Press("Count");
        for (var answers = 0; await AsksAsync(); answers++)
        {
            Assert.InRange(answers, 0, 14);
            await (answers == 3 ? PictureAsync("first-count") : Task.CompletedTask);
            await Press(Sent(0).AsSpan(0, Math.Min(Length * 3, Sent(0).Length)).ContainsAnyExcept((byte)0) ? "Yes" : "No");
        }

        await Press($"Use {Length} pixels");
        await PictureAsync("first-counted");
        await Press("Move output2 to free channels");
        await Expect(card).ToContainTextAsync("output2 has moved to universe 4");

        var levels = Enumerable.Range(0, 4 * 510).Select(channel => (byte)(channel % 251)).ToArray();
        byte[][] expected =
        [
            [.. levels[..(Length * 3)].Chunk(3).SelectMany(rgb => new[] { rgb[1], rgb[0], rgb[2] })],
            levels[1530..1830],
        ];
        var transfer = _box.Bridge.Plan.Pins!.NewFrame();
        _box.Bridge.Plan.Pins.Encode(expected, transfer);
        Eventually(
            () => _box.PinTransfers.Last().SequenceEqual(transfer),
            () => $"The pins do not carry the console's picture.\n{File.ReadAllText(_box.Path)}",
            () => Array.ForEach([1, 2, 3, 4], universe => _box.Sacn(universe, levels[((universe - 1) * 510)..(universe * 510)]))
        );
        Assert.All(
            starter.Split('\n').Where(line => line.Contains("// ")),
            comment => Assert.Contains(comment, File.ReadAllText(_box.Path))
        );

        async Task<string> ColorSeenAsync(int question)
        {
            await Expect(card).ToContainTextAsync($"({question} of 2)");
            return Wired[Array.FindIndex(Sent(0), level => level > 0)] switch
            {
                'R' => "Red",
                'G' => "Green",
                _ => "Blue",
            };
        }

        async Task<bool> AsksAsync()
        {
            await Expect(card.Locator("[aria-busy='false'] .question")).ToBeVisibleAsync();
            return (await card.Locator(".question").InnerTextAsync()).EndsWith('?');
        }
    }

    /// <summary>The colour bytes on an output's wire, once the pattern that was asked for has been drawn.</summary>
    private byte[] Sent(int index)
    {
        var output = _box.Bridge.Outputs[index];
        var test = _box.Bridge.TestOn(index)!;
        var first = test.Kind == PatternKind.Pixel ? (test.Number - 1) * 3 : test.Number - 1;
        Eventually(() => Array.FindIndex(output.Engine.Sent, level => level > 0) == first, () => $"{test} does not show.");
        return output.Engine.Sent;
    }
}
