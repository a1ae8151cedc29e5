using System.Text.Json.Nodes;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Diagnostics.Health;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Tests;

/// <summary>A box whose pixels are dark or frozen by mistake says so, and stops saying so when the cause has gone.</summary>
public sealed class HealthTests : IDisposable
{
    private readonly Box _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public async Task An_idle_list_with_nothing_to_play_is_one_fault_until_a_show_is_there()
    {
        Start("'idle': ['a.fseq', 'b.fseq']");
        HealthSays(503, "none of its shows can be played");
        Assert.Single(Findings(), finding => (string?)finding["level"] == "fault");
        Assert.Equal(1, (await CommandAsync("doctor", "--config", _box.Path)).ExitCode);

        Store("b.fseq");
        HealthSays(200, "ok");
        Assert.DoesNotContain(Findings(), finding => $"{finding["message"]}".Contains("\"b.fseq\""));
        Eventually(() => Findings().All(finding => (string?)finding["level"] != "fault"), () => _box.Log);
    }

    [Fact]
    public async Task An_idle_list_that_loses_its_show_behind_a_console_is_a_fault_and_refuses_no_test()
    {
        File.WriteAllBytes(_box.Folder["a.fseq"], FseqFile.Counting(40_000).ToBytes());
        Start("'idle': ['a.fseq']", "'pixels': 2, 'onLoss': { 'afterSeconds': 3600 }");
        Eventually(() => (string?)Status()["player"]!["by"] == "idle", () => _box.Log);
        File.Delete(_box.Folder["a.fseq"]);
        Assert.Equal(204, (await _box.CallAsync("PUT", "api/test", """{"pattern": "pixel", "pixel": 3}""", _box.Token)).Status);

        // The show plays on from its open file, so nothing is wrong on the pixels yet.
        Assert.DoesNotContain(_box.Parts.Health.CheckNow(), finding => finding.Level == Severity.Fault);
        HealthSays(200, "ok");

        Eventually(() => Status()["player"]!["by"] is null, () => _box.Log, () => _box.ArtNet(1, Fill(5, 6)));
        HealthSays(503, "none of its shows can be played");
    }

    [Fact]
    public async Task A_loop_whose_file_has_gone_is_a_fault_until_it_is_back_or_stopped()
    {
        Store("a.fseq");
        Start("'idle': []");
        Assert.Equal(200, (await _box.CallAsync("PUT", "api/player", """{"show": "a.fseq", "loop": true}""", _box.Token)).Status);
        File.Delete(_box.Folder["a.fseq"]);
        HealthSays(503, "The pixels are frozen, because the looping show \"a.fseq\" cannot be read.");

        Store("a.fseq");
        HealthSays(200, "ok");

        File.Delete(_box.Folder["a.fseq"]);
        HealthSays(503, "frozen");
        await _box.CallAsync("DELETE", "api/player", token: _box.Token);
        Assert.Equal(200, (await _box.CallAsync("GET", "healthz")).Status);
    }

    [Fact]
    public async Task A_pixel_past_the_end_can_be_tested_beside_an_idle_list()
    {
        Store("a.fseq");
        Start("'idle': ['a.fseq']");
        var answer = await _box.CallAsync("PUT", "api/test", """{"pattern": "pixel", "pixel": 3}""", _box.Token);
        Assert.Equal(204, answer.Status);
        _box.Shows([.. new byte[6], 255, 255, 255]);
        Assert.Equal(200, (await _box.CallAsync("GET", "api/status")).Status);
    }

    [Fact]
    public void A_show_that_is_faster_than_its_output_is_warned_of_while_it_plays()
    {
        Store("a.fseq");
        Start("'idle': ['a.fseq']", "'pixels': 2, 'maxFps': 10");
        Eventually(() => $"{Status()["player"]!["warnings"]}".Contains("40 frames a second"), () => $"{Status()}");
        Assert.Single(Findings(), finding => $"{finding["message"]}".Contains("40 frames a second"));
    }

    [Theory]
    [InlineData(true, true, 1)]
    [InlineData(true, false, 0)]
    [InlineData(false, true, 0)]
    public void A_part_that_fails_is_a_finding_and_a_fault_while_the_lights_need_it(bool lightsNeedIt, bool isOngoing, int reasons)
    {
        using var still = new StillBridge(_box, "'pixels': 1");
        var failure = new PartFailure(new ServicePart("the thing", lightsNeedIt), "Oops:\nIt broke.", isOngoing);
        var snapshot = still.Bridge.Snapshot() with { Failures = [failure] };
        Assert.Contains("the thing", Assert.Single(ObservedFindings.Of(snapshot, []), finding => finding.Topic == "service").Message);
        Assert.Equal(reasons, ObservedFindings.ReasonsNotHealthy(snapshot, []).Count(reason => !reason.Contains('\n')));
    }

    [Theory]
    [InlineData(4.9, 0)]
    [InlineData(5, 1)]
    public void A_disk_that_holds_up_a_player_is_a_fault(double seconds, int reasons)
    {
        using var still = new StillBridge(_box, "'pixels': 1");
        var snapshot = still.Bridge.Snapshot();
        var wait = new DiskWaitSnapshot(snapshot.Shows.Folder, TimeSpan.FromSeconds(seconds));
        var players = snapshot.Shows.Players.Select(player => player with { DiskWait = wait });
        snapshot = snapshot with { Shows = snapshot.Shows with { Players = [.. players] } };
        Assert.Equal(reasons, ObservedFindings.ReasonsNotHealthy(snapshot, []).Count(reason => reason.Contains("is not answering")));
    }

    [Theory]
    [InlineData("Disk", 1, 1, 1)]
    [InlineData("Missing", 1, 1, 0)]
    [InlineData("Disk", 10, 0, 0)]
    public void A_masters_show_that_cannot_be_read_is_a_fault_until_the_master_has_gone(
        string fault,
        int secondsAgo,
        int warnings,
        int reasons
    )
    {
        using var still = new StillBridge(_box, "'pixels': 1");
        var snapshot = still.Bridge.Snapshot();
        var failure = new ShowFailure(
            "a.fseq",
            Enum.Parse<ShowFault>(fault),
            "It failed.",
            snapshot.TakenAt - TimeSpan.FromSeconds(secondsAgo)
        );
        var players = snapshot.Shows.Players.Select(player =>
            player.Role == PlayerRole.MultiSync ? player with { Failures = [failure] } : player
        );
        snapshot = snapshot with { Shows = snapshot.Shows with { Players = [.. players] } };
        Assert.Equal(warnings, ShowFindings.PlayerWarnings(snapshot).Count);
        Assert.Equal(reasons, ObservedFindings.ReasonsNotHealthy(snapshot, []).Count());
    }

    [Fact]
    public async Task A_frozen_loop_follows_an_edit_of_the_folder()
    {
        Store("a.fseq");
        Start("'idle': []");
        await _box.CallAsync("PUT", "api/player", """{"show": "a.fseq", "loop": true}""", _box.Token);
        Directory.CreateDirectory(_box.Folder["spare"]);
        File.Move(_box.Folder["a.fseq"], _box.Folder["spare/a.fseq"]);
        HealthSays(503, "frozen");

        _box.Bridge.Apply(PlanOf(_box.Config("'pixels': 2").WithShows($"'folder': '{_box.Folder["spare"]}'")));
        Eventually(() => _box.Bridge.Snapshot().TopPlayer?.Playing?.Playlist.Folder.Path == _box.Folder["spare"], () => _box.Log);
        HealthSays(200, "ok");
    }

    [Fact]
    public async Task Of_several_taps_on_record_at_once_one_records_and_the_others_are_told_so()
    {
        Start("'idle': []");
        var taps = Enumerable.Range(0, 4).Select(_ => _box.CallAsync("PUT", "api/recorder", """{"show": "a.fseq"}""", _box.Token));
        Assert.Equal([200, 409, 409, 409], (await Task.WhenAll(taps)).Select(answer => answer.Status).Order());
    }

    [Fact]
    public void A_plan_that_is_prepared_and_not_committed_changes_nothing()
    {
        _box.Start("'pixels': 1");
        _box.Shows(Fill(5, 3), () => _box.ArtNet(1, Fill(5, 6)));
        var before = _box.Bridge.Outputs[0];
        _box.Bridge.Prepare(PlanOf(_box.Config("'pixels': 2", "'pixels': 1, 'device': '/dev/spidev3.0'"))).Dispose();

        _box.Shows(Fill(6, 3), () => _box.ArtNet(1, Fill(6, 6)));
        Assert.Same(before, Assert.Single(_box.Bridge.Outputs));
        Assert.Equal((1, false), (_box.Bridge.Revision, _box.Buses.ContainsKey(3)));
    }

    [Fact]
    public async Task A_test_that_begins_between_a_preparation_and_its_commit_keeps_its_pixel()
    {
        _box.Start("'pixels': 1, 'device': '/dev/spidev0.0'");
        using var prepared = _box.Bridge.Prepare(PlanOf(_box.Config("'pixels': 1, 'device': '/dev/spidev0.0', 'brightness': 50")));
        await _box.CallAsync("PUT", "api/test", """{"pattern": "pixel", "pixel": 2, "color": "#646464"}""", _box.Token);
        prepared.Commit();
        _box.Shows([0, 0, 0, 50, 50, 50]);
    }

    private void Start(string shows, string output = "'pixels': 2") =>
        _box.StartWith(_box.Config(output).WithShows($"'folder': '{_box.Folder.Path}', {shows}"));

    private void Store(string name)
    {
        File.WriteAllBytes(_box.Folder["draft"], FseqFile.Counting(4).ToBytes());
        File.Move(_box.Folder["draft"], _box.Folder[name]);
    }

    private void HealthSays(int status, string words) =>
        Eventually(
            () => _box.CallAsync("GET", "healthz").Result is var answer && answer.Status == status && answer.Body.Contains(words),
            () => _box.Log
        );

    private JsonNode Status() => JsonNode.Parse(_box.CallAsync("GET", "api/status").Result.Body)!;

    private JsonNode[] Findings() => [.. Status()["findings"]!.AsArray().OfType<JsonNode>()];
}
