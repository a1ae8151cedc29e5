using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Diagnostics.Status;

namespace PixelBridge.Service.Tests;

/// <summary>A dimmer in the config, in the reports, and over shows.</summary>
public sealed class DimmerServiceTests : IDisposable
{
    private const string Dimmed = "'name': 'arch', 'pixels': 1, 'universe': 1, 'dimmer': { 'universe': 9, 'channel': 3 }";

    private readonly Box _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void Its_universe_is_patched_and_checked_like_any_other()
    {
        var plan = PlanOf(ConfigOf("", $"{Dimmed}, 'onLoss': 'black'"));
        Assert.Equal(
            [(1, Failsafe.Zero), (9, Failsafe.Hold)],
            plan.Universes.Select(patch => ((int)patch.Universe.Number, patch.Failsafe))
        );
        Assert.Contains("channel 3 of universe 9; full until it is heard", PatchReport.Of(plan, Pi4.Board, []).Report);
        Assert.Empty(plan.Warnings);
    }

    [Theory]
    [InlineData("", "{ 'channel': 3 }", "\"universe\" is missing")]
    [InlineData("", "{ 'universe': 9, 'channel': 513 }", "from 1 to 512")]
    [InlineData("", "3", "Its keys are universe and channel")]
    [InlineData("'artnet': { 'enabled': false }", "{ 'universe': 0 }", "This dimmer needs universe 0, which nothing can send here")]
    public void A_bad_one_is_refused(string top, string dimmer, string error) =>
        Assert.Contains(error, Assert.Single(Load(ConfigOf(top, $"'pixels': 1, 'universe': 1, 'dimmer': {dimmer}")).Errors).Message);

    [Theory]
    [InlineData(3, true)]
    [InlineData(4, false)]
    public void One_on_a_channel_of_any_outputs_pixels_is_warned_of(int firstChannel, bool warns) =>
        Assert.Equal(
            warns ? 1 : 0,
            PlanOf(ConfigOf("", Dimmed, $"'name': 'wall', 'pixels': 1, 'universe': 9, 'channel': {firstChannel}"))
                .Warnings.Count(warning => warning.Message.Contains("will follow a pixel of \"wall\""))
        );

    [Fact]
    public async Task It_rides_an_idle_show_without_taking_the_output_and_the_status_says_so()
    {
        File.WriteAllBytes(_box.Folder["idle.fseq"], new FseqFile([Fill(200, 3)]).ToBytes());
        _box.StartWith(_box.Config(Dimmed).WithShows($"'folder': '{_box.Folder.Path}', 'idle': ['idle.fseq']")).Shows(Fill(200, 3));
        Assert.False((bool)(await _box.JsonAsync("GET", "api/status"))["outputs"]![0]!["dimmer"]!["heard"]!);
        _box.Shows(Fill(40, 3), () => Move(51));
        Assert.Contains("pixelbridge_output_dimmer_ratio{output=\"arch\"} 0.2\n", (await _box.CallAsync("GET", "metrics")).Body);
        _box.Shows(Fill(0, 3), () => Move(0));
        var output = (await _box.JsonAsync("GET", "api/status"))["outputs"]![0]!;
        Assert.Equal(("playing", "Its dimmer is at 0."), ((string?)output["state"], (string?)output["cause"]));
        Assert.Equal("""{"universe":9,"channel":3,"percent":0,"heard":true}""", output["dimmer"]!.ToJsonString());
    }

    [Fact]
    public async Task A_recording_has_it_full_until_it_is_heard()
    {
        _box.Start(Dimmed).Shows(Fill(200, 3), () => _box.ArtNet(1, Fill(200, 3)));
        await _box.JsonAsync("PUT", "api/recorder", "{ 'show': 'take.fseq' }");
        Steps();
        _box.Shows(Fill(40, 3), () => Move(51));
        Steps();
        await _box.JsonAsync("DELETE", "api/recorder");
        var frames = FseqFile.Read(File.ReadAllBytes(Path.Join(_box.Folder["state"], "shows", "take.fseq")));
        Assert.Equal([(200, 255), (200, 51)], frames.Select(frame => ((int)frame[0], (int)frame[512 + 2])).Distinct());

        void Steps()
        {
            var until = _box.Bridge.Shows.Recorder.State!.Recorded.TotalSeconds + 0.06;
            Eventually(() => _box.Bridge.Shows.Recorder.State!.Recorded.TotalSeconds > until, () => "No frame is sampled.");
        }
    }

    [Theory]
    [InlineData(9, null, new[] { 200, 80, 40 })]
    [InlineData(9, 102, new[] { 80, 80, 40 })]
    [InlineData(8, null, new[] { 200, 200, 200 })]
    public void A_recording_plays_its_own_moves_while_they_are_below_the_consoles(int recorded, int? console, int[] levels)
    {
        using var theatre = new Theatre(Dimmed);
        byte[] faders = [255, 102, 51];
        theatre.Store(
            "take.fseq",
            FseqFile.Recording(
                [new UniverseFeedId(1), new UniverseFeedId(recorded)],
                faders.Select(fader => Fill(200, 1024).With(514, fader))
            )
        );
        theatre.Output().Fader = (byte?)console;
        theatre.Console(255);
        theatre.Play("take.fseq");
        Assert.All(
            levels,
            level =>
            {
                Assert.Equal(level, theatre.Level);
                theatre.Run(25);
            }
        );
        theatre.Run(100);
        Assert.Equal(console ?? 255, theatre.Level);
    }

    private void Move(int level) => _box.ArtNet(9, [1, 1, (byte)level, 1]);
}
