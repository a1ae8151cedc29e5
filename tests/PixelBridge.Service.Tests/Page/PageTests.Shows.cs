using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PixelBridge.Service.Tests;

public sealed partial class PageTests
{
    private static readonly byte[] Song = (FseqFile.Counting(240, channels: 36) with { StepMs = 250, Packing = "zstd" }).ToBytes();

    [Theory]
    [InlineData("phone", 375, 720)]
    [InlineData("desktop", 1280, 800)]
    public async Task A_show_is_uploaded_played_paused_moved_downloaded_and_deleted(string screen, int width, int height)
    {
        const string Name = "<b>Carol & bells.fseq";
        await OpenAsync(size: new() { Width = width, Height = height }, outputs: [Arch, "'name': 'wall', 'pixels': 4, 'universe': 2"]);
        await Go("Shows");
        await Expect(_page.Locator("#show-list")).ToContainTextAsync("There are no shows yet.");
        var picker = await _page.RunAndWaitForFileChooserAsync(() => Press("Upload"));
        await picker.SetFilesAsync([Payload(Name, Song), Payload("wrong.xsq", "<xsequence/>"u8.ToArray())]);
        await Expect(_page.Locator("#uploads")).ToContainTextAsync("\"wrong.xsq\" is XML, such as an xLights .xsq");
        await Expect(_page.Locator("#show-list")).ToContainTextAsync($"{Name}1:00");

        var tops = await _page.Locator("#show-list button").EvaluateAllAsync<int[]>("all => all.map(button => button.offsetTop)");
        Assert.Single(tops.Distinct());

        await _page.Locator("#idle-list").EvaluateAsync("list => list.scrollIntoView()");
        await Press($"Play: {Name}");
        await Expect(_page.Locator("#playing")).ToHaveTextAsync(Name);
        await Expect(_page.Locator("#playing")).ToBeInViewportAsync();
        await Expect(_page.Locator("#player-notes")).ToContainTextAsync("does not cover output \"wall\"");
        await Press("Pause");
        await Expect(_page.Locator("#player-state")).ToHaveTextAsync("Paused");
        await _page.GetByLabel("Position").FillAsync("30");
        _box.Shows(Fill(121, 36));
        await Press("Loop");
        await Expect(_page.GetByRole(AriaRole.Button, new() { Name = "Loop", Pressed = true })).ToBeVisibleAsync();
        await Expect(_page.Locator("#elapsed")).ToHaveTextAsync("0:30");
        await PictureAsync($"{screen}-shows");
        Assert.Equal(width, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));

        await Go("Outputs");
        await Expect(_page.Locator("#banners")).ToContainTextAsync(Name);
        await Press("Stop");
        _box.Shows(new byte[36]);

        await Go("Shows");
        Assert.Equal(Song, await DownloadAsync(Name));
        _page.Dialog += (_, dialog) => dialog.AcceptAsync();
        await Press($"Delete: {Name}");
        await Expect(_page.Locator("#show-list")).ToContainTextAsync("There are no shows yet.");
    }

    [Fact]
    public async Task A_dropped_file_shows_its_progress_and_a_protected_box_still_gives_it_back()
    {
        _box.WebKeys = "'protectReading': true";
        await OpenAsync(outputs: Arch);
        await Go("Shows");
        var held = new TaskCompletionSource<IRoute>(TaskCreationOptions.RunContinuationsAsynchronously);
        await _page.RouteAsync("**/api/shows/song.fseq", held.SetResult, new() { Times = 1 });
        await _page.EvaluateAsync(
            """
            bytes => {
              const dataTransfer = new DataTransfer();
              dataTransfer.items.add(new File([new Uint8Array(bytes)], 'song.fseq'));
              document.getElementById('files').dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
            }
            """,
            Array.ConvertAll(Song, int (level) => level)
        );
        await Expect(_page.GetByRole(AriaRole.Progressbar, new() { Name = "Upload of song.fseq" })).ToBeVisibleAsync();
        await (await held.Task).ContinueAsync();
        Assert.Equal(Song, await DownloadAsync("song.fseq"));
        await Expect(_page.Locator("#uploads")).ToBeEmptyAsync();
    }

    [Fact]
    public async Task A_look_is_recorded_and_becomes_the_idle_show()
    {
        await OpenAsync(outputs: Arch + ", 'onLoss': { 'action': 'black', 'afterSeconds': 0.1 }");
        await Go("Shows");
        await Press("Record");
        await Expect(_page.Locator("#take-notes")).ToContainTextAsync("It is all dark.");
        _box.Shows(Fill(7, 36), () => _box.ArtNet(1, Fill(7, 36)));
        await Expect(_page.Locator("#take-notes")).ToBeEmptyAsync();
        await Press("Stop recording");
        await Expect(_page.Locator("#show-list")).ToContainTextAsync("take 20");
        foreach (var name in new[] { "look", "other" })
        {
            await _page.GetByLabel("The recording's name").FillAsync(name);
            await Press("Record");
            await Expect(_page.Locator("#take-state")).ToHaveTextAsync("Recording");
            await Press("Stop recording");
            await Press($"Idle: {name}.fseq");
            await Expect(_page.Locator("#idle-list")).ToContainTextAsync(name);
        }

        await Expect(_page.Locator("#playing-by")).ToContainTextAsync("From the idle list");
        _box.Shows(Fill(7, 36));
        await Press("Earlier: other.fseq");
        await Expect(_page.Locator("#idle-list")).ToContainTextAsync("1. other.fseq");
        await Press("Remove: look.fseq");
        await Expect(_page.Locator("#idle-list")).Not.ToContainTextAsync("look");
        Assert.Equal(["other.fseq"], PlanOf(File.ReadAllText(_box.Path)).Config.Shows.Idle);
    }

    private static FilePayload Payload(string name, byte[] bytes) =>
        new()
        {
            Name = name,
            MimeType = "application/octet-stream",
            Buffer = bytes,
        };

    private async Task<byte[]> DownloadAsync(string name) =>
        File.ReadAllBytes(await (await _page.RunAndWaitForDownloadAsync(() => Press($"Download: {name}"))).PathAsync());
}
