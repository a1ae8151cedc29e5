using System.Text.RegularExpressions;

namespace PixelBridge.Service.Tests;

public sealed class LossReportTests
{
    private const string Idle = "'idle': ['a.fseq']";
    private const string MultiSync = "'multiSync': true";

    [Theory]
    [InlineData("", "fade", "fades out over 3 s after 2 s")]
    [InlineData("", "hold", "holds the last look")]
    [InlineData(Idle, "fade", "plays the idle list after 2 s; only if nothing in that list can be played, fades out over 3 s")]
    [InlineData(MultiSync, "black", "follows the MultiSync master after 2 s; if no master is playing, goes black")]
    [InlineData(
        MultiSync,
        "hold",
        "follows the MultiSync master after 2 s; if no master is playing, holds the last look "
            + "(or is dark, once a show has replaced that look)"
    )]
    [InlineData(
        $"{Idle}, {MultiSync}",
        "black",
        "follows the MultiSync master after 2 s, or with none plays the idle list; only if nothing in that list can be played, goes black"
    )]
    public async Task Check_says_what_really_follows_a_silent_console(string shows, string action, string expected)
    {
        using var folder = new TempFolder();
        var fade = action == "fade" ? ", 'fadeSeconds': 3" : "";
        var config = ConfigOf($"'shows': {{ {shows} }}", $"'pixels': 1, 'onLoss': {{ 'action': '{action}', 'afterSeconds': 2{fade} }}");

        var (_, text) = await CommandAsync("check", "--board", "pi4", "--config", folder.Write("c.json", config));

        Assert.Matches($"No data +{Regex.Escape(expected)}; [a-z ]+ when the service stops\n", text);
    }
}
