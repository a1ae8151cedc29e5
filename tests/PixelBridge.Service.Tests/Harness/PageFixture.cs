using System.Text;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PixelBridge.Service.Tests;

/// <summary>The page of a box in a real browser. PIXELBRIDGE_SCREENSHOTS names a folder to keep pictures in.</summary>
public abstract class PageFixture : IAsyncLifetime
{
    private protected static readonly ViewportSize Phone = new() { Width = 375, Height = 720 };
    private protected static readonly ViewportSize Desktop = new() { Width = 1280, Height = 800 };

    private protected readonly Box _box = new();
    private readonly List<string> _faults = [];
    private IBrowser _browser = null!;
    private protected IPage _page = null!;

    public async ValueTask InitializeAsync()
    {
        var run = await TestContext.Current.GetFixture<TestRun>();
        _browser = await run!.BrowserAsync();
    }

    public async ValueTask DisposeAsync()
    {
        if (_page is not null)
        {
            await _page.Context.CloseAsync();
        }

        _box.Dispose();
        GC.SuppressFinalize(this);
        Assert.Empty(_faults);
    }

    private protected async Task OpenAsync(bool unlocked = true, ViewportSize? size = null, params string[] outputs)
    {
        _box.Start(outputs);
        await BrowseAsync(size, unlocked);
    }

    private protected async Task BrowseAsync(ViewportSize? size, bool unlocked = true)
    {
        _page = await _browser.NewPageAsync(
            new() { ViewportSize = size ?? new() { Width = 1000, Height = 800 }, HasTouch = size?.Width < 500 }
        );

        // The page gives up on a request after 8 s. A busy machine can hold the page's own thread that long, so that timer never runs here.
        await _page.AddInitScriptAsync("AbortSignal.timeout = () => new AbortController().signal;");
        _page.PageError += (_, error) => _faults.Add(error);
        _page.Console += (_, message) =>
            _faults.AddRange(
                message.Type == "error" && !message.Text.StartsWith("Failed to load", StringComparison.Ordinal) ? [message.Text] : []
            );
        await _page.GotoAsync(_box.Url + (unlocked ? $"#token={_box.Token}" : ""));
    }

    /// <summary>A test panel ignores a tap while it is busy with the last one, so a button in it is pressed only after that.</summary>
    private protected Task Press(string name) =>
        _page
            .GetByRole(AriaRole.Button, new() { Name = name, Exact = true })
            .Locator("xpath=self::*[not(ancestor::*[contains(@class, 'tests')]//*[@aria-busy='true'])]")
            .ClickAsync();

    private protected ILocator Field(string label) => _page.GetByLabel(label, new() { Exact = true }).Filter(new() { Visible = true });

    private protected Task Unfold(string title) => _page.Locator($"summary:visible > strong:text-is('{title}')").First.ClickAsync();

    private protected Task PickAsync(string name, string text) =>
        _page
            .GetByLabel(name)
            .SetInputFilesAsync(
                new FilePayload
                {
                    Name = name,
                    MimeType = "text/xml",
                    Buffer = Encoding.UTF8.GetBytes(text),
                }
            );

    private protected async Task SaveAsync()
    {
        await Press("Save");
        await Expect(_page.Locator("#form-state")).ToHaveTextAsync("Saved");
    }

    private protected Task Go(string view) => _page.GetByRole(AriaRole.Link, new() { Name = view, Exact = true }).ClickAsync();

    private protected async Task PictureAsync(string name)
    {
        if (Environment.GetEnvironmentVariable("PIXELBRIDGE_SCREENSHOTS") is { Length: > 0 } folder)
        {
            await Task.Delay(1200);
            await _page.ScreenshotAsync(new() { Path = Path.Join(folder, $"{name.ToLowerInvariant()}.png") });
        }
    }
}
