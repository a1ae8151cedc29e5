using Microsoft.Playwright;
using PixelBridge.Service.Tests;

[assembly: AssemblyFixture(typeof(TestRun))]

namespace PixelBridge.Service.Tests;

/// <summary>What all the tests share. xUnit makes it before the first test, and disposes of it after the last.</summary>
public sealed class TestRun : IAsyncDisposable
{
    private static readonly string[] ChromiumArguments =
    [
        // The browser reaches nothing but loopback.
        "--disable-quic",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        // Without these the browser emulates a graphics card, which costs far more than the page does.
        "--disable-gpu",
        "--disable-software-rasterizer",
        // This replaces Playwright's own list, so it repeats the part that matters. The first three would start renderers for each window.
        "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess,AimEnabled,"
            + "DestroyProfileOnBrowserClose,HttpsUpgrades,NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,Translate",
    ];

    private readonly Lazy<Task<IBrowser>> _browser;
    private IPlaywright? _playwright;

    public TestRun()
    {
        // Both of these must happen before any test has entered a network namespace.
        NetworkNamespace.FillThreadPool();
        Ports.Reserve();

        _browser = new(LaunchAsync);
    }

    /// <summary>The one browser, which starts when it is first asked for. Each page that it opens has storage of its own.</summary>
    internal Task<IBrowser> BrowserAsync() => _browser.Value;

    public async ValueTask DisposeAsync()
    {
        if (_browser is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            var browser = await _browser.Value;
            await browser.DisposeAsync();
        }

        _playwright?.Dispose();
    }

    private async Task<IBrowser> LaunchAsync()
    {
        // The headless shell has the same engine, and needs about half the CPU time because it builds no browser window.
        var chromium = Tools.TryFind("chromium-headless-shell") ?? Tools.Find("chromium");
        Assertions.SetDefaultExpectTimeout(30_000);
        _playwright = await Playwright.CreateAsync();
        return await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium, Args = ChromiumArguments });
    }
}
