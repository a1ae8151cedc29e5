using Deque.AxeCore.Commons;
using static Microsoft.Playwright.Assertions;

namespace PixelBridge.Service.Tests;

public sealed class AccessibilityTests : PageFixture
{
    /// <summary>
    /// Runs all of axe's rules, and answers with a line for each of the first two places that break a rule. Axe would spend most of its
    /// time finding out that each element of a hidden view or card is hidden, so their contents are set aside while it runs.
    /// </summary>
    private const string FindViolations = """
        async () => {
          const setAside = new Map();
          for (const hidden of document.querySelectorAll('main > section[hidden], article[hidden]')) {
            const contents = new DocumentFragment();
            contents.append(...hidden.childNodes);
            setAside.set(hidden, contents);
          }

          // The page goes on running meanwhile, so it must still be able to find what is set aside.
          document.getElementById = (id) =>
            [document, ...setAside.values()].map((root) => root.querySelector(`#${CSS.escape(id)}`)).find(Boolean) ?? null;
          const { violations } = await axe.run(document, { resultTypes: ['violations'] });
          delete document.getElementById;
          setAside.forEach((contents, hidden) => hidden.append(contents));

          return violations.flatMap((rule) => rule.nodes.slice(0, 2).map((node) => `${rule.help}: ${node.target} ${node.any[0]?.message}`));
        }
        """;

    [Fact]
    public async Task Axe_finds_faults_that_are_put_in_a_view_and_in_the_page_as_a_whole()
    {
        await OpenAsync(outputs: "'name': 'arch', 'pixels': 1");
        await LoadAxeAsync();
        await _page.Locator("#view-outputs").EvaluateAsync("(view) => { view.append(document.createElement('button')); }");
        await _page.Locator("html").EvaluateAsync("(html) => { html.lang = ''; }");

        var violations = string.Join('\n', await _page.EvaluateAsync<string[]>(FindViolations));
        Assert.Contains("Buttons must have discernible text", violations);
        Assert.Contains("must have a lang attribute", violations);
    }

    // These four are long. They are not rows of a theory, because a theory's rows run one after another.
    [Fact]
    public Task Every_view_of_one_output_is_accessible_on_a_phone() => LookAtEveryViewAsync("phone", 1);

    [Fact]
    public Task Every_view_of_24_outputs_is_accessible_on_a_phone() => LookAtEveryViewAsync("phone", 24);

    [Fact]
    public Task Every_view_of_one_output_is_accessible_on_a_desktop() => LookAtEveryViewAsync("desktop", 1);

    [Fact]
    public Task Every_view_of_24_outputs_is_accessible_on_a_desktop() => LookAtEveryViewAsync("desktop", 24);

    /// <summary>Axe must find nothing on any view, and no view may be wider than the window.</summary>
    private async Task LookAtEveryViewAsync(string screen, int outputs)
    {
        var (size, faults) = (screen == "phone" ? Phone : Desktop, new List<string>());
        _box.PinTransfers = [];
        await OpenAsync(
            size: size,
            outputs:
            [
                .. Enumerable
                    .Range(1, outputs)
                    .Select(number =>
                        $"'name': 'string {number}', 'device': 'gpio{number + 3}', 'chip': 'tm1809', 'pixels': 60, 'universe': {number}"
                    ),
            ]
        );
        await LoadAxeAsync();
        byte[] levels = [.. Enumerable.Range(0, 180).Select(level => (byte)(level * 37))];
        using var desk = Repeat(() => Array.ForEach([1, 40], universe => _box.ArtNet(universe, levels)), everyMs: 1000);

        await LookAsync("outputs", "string 1");
        await Press("Test all");
        await Press("Find crossed cables");
        await LookAsync("test-all", "every fifth");
        await Press("Test all");
        await Press("End test");
        await (outputs > 1 ? _page.Locator(".tile").First.ClickAsync() : Task.CompletedTask);
        await Press("Test");
        await Press("Colour order");
        await LookAsync("test", "What colour");
        await Press("End test");
        await Go("Inputs");
        await LookAsync("inputs", "Not mapped");
        await Press("Use this");
        await LookAsync("use", "Not mapped");
        await Press("Cancel");
        await _page.Locator("#universes summary").First.ClickAsync();
        await LookAsync("channels", "222");
        await Go("Shows");
        await LookAsync("shows", "no shows yet");
        await Go("Doctor");
        await LookAsync("doctor", "against the config");
        await Go("Config");
        await LookAsync("config", "Add output");
        await Go("Import from xLights");
        await LookAsync("import", "two files");
        await Go("Text");
        await LookAsync("text", "Waveforms");
        await Go("Box");
        await LookAsync("box", "This box");
        await Go("Outputs");
        await Press("Edit");
        await LookAsync("form", "Data: pin 7");
        await Field("Pixels").FillAsync("0");
        await _page.EvaluateAsync("document.querySelectorAll('.fold').forEach((fold) => { fold.open = true; })");
        await _page.GetByText("Add segment").ScrollIntoViewIfNeededAsync();
        await LookAsync("folds", "Must be a whole number");
        await Press("Lock");
        await Press("Unlock");
        await LookAsync("unlock", "Pixels");
        Assert.True(faults.Count == 0, string.Join('\n', faults));

        async Task LookAsync(string view, string sign)
        {
            await Expect(_page.Locator("main > section:visible")).ToContainTextAsync(sign);
            await PictureAsync($"{screen}-{outputs}-{view}");
            var violations = await _page.EvaluateAsync<string[]>(FindViolations);
            faults.AddRange(violations.Select(violation => $"{view}: {violation}"));
            var width = await _page.EvaluateAsync<int>("document.documentElement.scrollWidth");
            faults.AddRange(width == size.Width ? [] : [$"{view} is {width} wide."]);
        }
    }

    /// <summary>Axe is loaded once for a page, because loading it takes longer than a look at one view.</summary>
    private async Task LoadAxeAsync() =>
        await _page.EvaluateAsync("(source) => { (0, eval)(source); }", new BundledAxeScriptProvider().GetScript());
}
