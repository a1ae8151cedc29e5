using PixelBridge.Service.Diagnostics.Health;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Snapshots;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>What is playing. If the outputs have different shows, it is the one that ranks highest.</summary>
/// <param name="Show">It is null when no show is playing.</param>
/// <param name="By">It is "hand", "multi-sync" or "idle".</param>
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

    public static PlayerStatus Of(BridgeSnapshot snapshot)
    {
        var top = snapshot.TopPlayer;
        var playing = top?.Playing;
        var byHand = snapshot.Shows.Player(PlayerRole.Hand);
        return new PlayerStatus(
            playing?.Show.Name,
            top is null ? null : Words.Kebab(top.Role),
            playing?.Position.TotalSeconds ?? 0,
            playing?.Show.Header.Length.TotalSeconds ?? 0,
            Paused: playing?.Playlist.IsPaused ?? false,
            Loop: playing?.Playlist.Mode == PlayMode.Loop,
            snapshot.Shows.Players.Sum(player => player.FramesDropped),
            snapshot.Shows.MultiSync.Master?.ToString(),
            byHand.Error,
            byHand.Outcome is { } outcome ? Words.Kebab(outcome) : null,
            ShowFindings.PlayerWarnings(snapshot)
        );
    }
}
