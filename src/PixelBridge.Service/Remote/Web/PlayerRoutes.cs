using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Runtime;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Playback;
using PixelBridge.Service.Shows.Recording;

namespace PixelBridge.Service.Remote.Web;

/// <summary>The player and the recorder. Each route answers with the state that it has brought about.</summary>
internal sealed class PlayerRoutes(ShowRunner shows)
{
    public static readonly WholeKey StepMs = new("stepMs", $"The time between frames. Default: {Recorder.DefaultStepMs}.", 1, 255);
    public static readonly NumberKey Seconds = new(
        "seconds",
        "Stop after this long. Default: when it is stopped.",
        0.001,
        86_400,
        "seconds"
    );
    public static readonly NumberKey AtSeconds = new("atSeconds", "The second to start at. Default: 0.", 0, 100_000_000, "seconds");

    private static readonly TextKey<string> Show = ShowKeys.Show with { Required = true };
    private static readonly FlagKey Loop = new("loop", "Start again at the end. Default: false.");
    private static readonly FlagKey Paused = new("paused", "Hold the frame. Default: false.");
    public static readonly SectionKey PlayBody = new("", "", [Show, Loop, AtSeconds, Paused]);
    public static readonly SectionKey RecordBody = new("", "", [Show, StepMs, Seconds]);

    /// <summary>A disk that takes longer over the first frame still plays it when it can.</summary>
    private static readonly TimeSpan LongestStart = TimeSpan.FromSeconds(3);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/player", Player);
        routes.MapPut("/api/player", ShowRoutes.Explained(PlayAsync));
        routes.MapDelete("/api/player", StopAsync);
        routes.MapGet("/api/recorder", Recording);
        routes.MapPut("/api/recorder", ShowRoutes.Explained(RecordAsync));
        routes.MapDelete("/api/recorder", FinishAsync);
    }

    private Task Player(HttpContext http) => http.Json(PlayerStatus.Of(shows), ApiJson.Default.PlayerStatus);

    private Task Recording(HttpContext http) => http.Json(RecorderStatus.Of(shows), ApiJson.Default.RecorderStatus);

    private async Task PlayAsync(HttpContext http)
    {
        if (
            await http.ReadAsync(
                PlayBody,
                body => new PlayOrder(body.Text(Show)!, body.Get(Loop), body.Seconds(AtSeconds), body.Get(Paused))
            ) is
            { } order
        )
        {
            await shows.PlayAsync(order, http.RequestAborted);
            await SettleAsync(http);
            if (PlayerStatus.Of(shows) is { By: not PlayerStatus.ByHand, Error: { } error })
            {
                throw new ShowException(ShowFault.BadFile, error);
            }

            await Player(http);
        }
    }

    private async Task StopAsync(HttpContext http)
    {
        shows.Player.Stop();
        await SettleAsync(http);
        await Player(http);
    }

    private async Task SettleAsync(HttpContext http)
    {
        var step = TimeSpan.FromMilliseconds(5);
        for (
            var waited = TimeSpan.Zero;
            waited < LongestStart && shows.Player.Arbiter.ByHand is { } deck && deck.Cue != deck.Current;
            waited += step
        )
        {
            await Task.Delay(step, http.RequestAborted);
        }
    }

    private async Task RecordAsync(HttpContext http)
    {
        if (
            await http.ReadAsync(RecordBody, body => new RecordOrder(body.Text(Show)!, body.Get(StepMs), body.Seconds(Seconds))) is
            { } order
        )
        {
            await shows.RecordAsync(order.Name, order.StepMs ?? Recorder.DefaultStepMs, order.Length, http.RequestAborted);
            await Recording(http);
        }
    }

    private async Task FinishAsync(HttpContext http)
    {
        await shows.Library.StopRecordingAsync(http.RequestAborted);
        await Recording(http);
    }

    private sealed record RecordOrder(string Name, int? StepMs, TimeSpan? Length);
}
