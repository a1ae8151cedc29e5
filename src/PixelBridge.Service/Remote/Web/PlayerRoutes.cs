using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Runtime.Control;
using PixelBridge.Service.Runtime.Snapshots;
using PixelBridge.Service.Shows.Playback;
using PixelBridge.Service.Shows.Recording;

namespace PixelBridge.Service.Remote.Web;

/// <summary>The routes of the player and the recorder. Each answers with the state that it has brought about.</summary>
internal sealed class PlayerRoutes(ControlService control, IBridgeReader bridge)
{
    public static readonly WholeKey StepMs = new("stepMs", "The time between frames.", 1, 255) { Default = $"{Recorder.DefaultStepMs}" };
    public static readonly NumberKey Seconds = new("seconds", "Stop after this long.", 0.001, 86_400, "seconds")
    {
        Default = "when it is stopped",
    };
    public static readonly NumberKey AtSeconds = new("atSeconds", "The second to start at.", 0, 100_000_000, "seconds") { Default = "0" };

    private static readonly TextKey<string> Show = ShowKeys.Show with { Required = true };
    private static readonly FlagKey Loop = new("loop", "Start again at the end.") { Default = "false" };
    private static readonly FlagKey Paused = new("paused", "Hold the frame.") { Default = "false" };
    public static readonly SectionKey PlayBody = new("", "", [Show, Loop, AtSeconds, Paused]);
    public static readonly SectionKey RecordBody = new("", "", [Show, StepMs, Seconds]);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/player", AnswerWithPlayer);
        routes.MapPut("/api/player", PlayAsync);
        routes.MapDelete("/api/player", StopShowAsync);
        routes.MapGet("/api/recorder", AnswerWithRecorder);
        routes.MapPut("/api/recorder", StartRecordingAsync);
        routes.MapDelete("/api/recorder", StopRecordingAsync);
    }

    private static PlayOrder ReadPlayOrder(Section body) =>
        new(body.Text(Show)!, body.Get(Loop), body.Seconds(AtSeconds), body.Get(Paused));

    private static RecordOrder ReadRecordOrder(Section body) =>
        new(body.Text(Show)!, body.Get(StepMs) ?? Recorder.DefaultStepMs, body.Seconds(Seconds));

    private Task AnswerWithPlayer(HttpContext http) => http.Json(PlayerStatus.Of(bridge.Snapshot()), ApiJson.Default.PlayerStatus);

    private Task AnswerWithRecorder(HttpContext http) =>
        http.Json(RecorderStatus.Of(bridge.Snapshot().Shows.Recording), ApiJson.Default.RecorderStatus);

    private async Task PlayAsync(HttpContext http)
    {
        if (await http.ReadAsync(PlayBody, ReadPlayOrder) is { } order)
        {
            await control.PlayAsync(order, http.RequestAborted);
            await AnswerWithPlayer(http);
        }
    }

    private async Task StopShowAsync(HttpContext http)
    {
        await control.StopShowAsync();
        await AnswerWithPlayer(http);
    }

    private async Task StartRecordingAsync(HttpContext http)
    {
        if (await http.ReadAsync(RecordBody, ReadRecordOrder) is { } order)
        {
            await control.StartRecordingAsync(order.Name, order.StepMs, order.Length, http.RequestAborted);
            await AnswerWithRecorder(http);
        }
    }

    private async Task StopRecordingAsync(HttpContext http)
    {
        await control.StopRecordingAsync(http.RequestAborted);
        await AnswerWithRecorder(http);
    }

    private sealed record RecordOrder(string Name, int StepMs, TimeSpan? Length);
}
