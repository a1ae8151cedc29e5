using PixelBridge.Service.Runtime;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>What is playing: the highest show that some output has.</summary>
/// <param name="Show">Null when none is.</param>
/// <param name="By">"hand", "multi-sync" or "idle".</param>
/// <param name="Master">The address of the MultiSync master that is followed, or that was followed last.</param>
/// <param name="Error">Why the last show that was played by hand ended early.</param>
/// <param name="Outcome">
/// How the last show played by hand finished: "ended", "stopped" or "failed". It is null while that show plays, or if there has been none.
/// </param>
internal sealed record PlayerStatus(
    string? Show,
    string? By,
    double AtSeconds,
    double Seconds,
    bool Paused,
    bool Loop,
    long FramesDropped,
    string? Master,
    string? Error,
    string? Outcome,
    IReadOnlyList<string> Warnings
)
{
    public const string ByHand = "hand";
    public const string Ended = "ended";
    public const string Stopped = "stopped";
    public const string Failed = "failed";

    public static PlayerStatus Of(ShowRunner shows)
    {
        var arbiter = shows.Player.Arbiter;
        var (byHand, master, idle) = (arbiter.ByHand, arbiter.Master, arbiter.Idle);
        var deck = new[] { byHand, arbiter.Showing }.FirstOrDefault(deck => deck is { IsPlaying: true });
        var show = deck?.Show;
        return new PlayerStatus(
            show?.Name,
            show is null ? null
                : deck == byHand ? ByHand
                : deck == master ? "multi-sync"
                : "idle",
            deck?.Position.TotalSeconds ?? 0,
            show?.Header.Length.TotalSeconds ?? 0,
            deck?.Current.Paused ?? false,
            deck?.Current.Repeat == Repeat.Loop,
            new[] { byHand, master, idle }.Sum(each => each?.FramesDropped ?? 0),
            shows.Remote?.Snapshot.Master?.ToString(),
            byHand is { IsPlaying: false } ? byHand.Log.Failures.FirstOrDefault() : null,
            shows.Player.Outcome switch
            {
                PlayOutcome.Ended => Ended,
                PlayOutcome.Stopped => Stopped,
                PlayOutcome.Failed => Failed,
                _ => null,
            },
            [
                .. show is null ? [] : shows.Player.Gaps(show),
                .. master?.Log.Failures ?? [],
                .. idle?.Log.Failures ?? [],
                .. shows.Remote?.Snapshot.Warnings ?? [],
            ]
        );
    }
}

/// <summary>The recording that is being made, else the last.</summary>
/// <param name="Show">Null when there has been none.</param>
/// <param name="Dark">Every level in it is 0.</param>
/// <param name="Error">Why it ended before it was asked to.</param>
internal sealed record RecorderStatus(
    string? Show,
    bool Recording,
    double Seconds,
    double? LimitSeconds,
    long Bytes,
    bool Dark,
    string? Error
)
{
    public static RecorderStatus Of(ShowRunner shows) =>
        shows.Recorder.State is { } take
            ? new(take.Name, take.IsRunning, take.Recorded.TotalSeconds, take.Length?.TotalSeconds, take.Bytes, take.IsDark, take.Trouble)
            : new(null, false, 0, null, 0, false, null);
}
