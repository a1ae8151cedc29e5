using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>The player and the recorder, as the commands put them.</summary>
internal static class ShowWords
{
    /// <summary>Such as 3:07 or 1:00:00. Under a minute, 0:02.5.</summary>
    public static string Time(double seconds) =>
        TimeSpan.FromSeconds(seconds) is var time && time.TotalHours >= 1 ? $"{(int)time.TotalHours}:{time:mm\\:ss}"
        : time.TotalMinutes >= 1 ? $"{time:m\\:ss}"
        : $"{time:m\\:ss\\.f}";

    public static string Size(long bytes) => bytes < 1_000_000 ? $"{Math.Ceiling(bytes / 1e3)} kB" : $"{bytes / 1e6:N1} MB";

    public static string? Describe(this PlayerStatus player) =>
        player.Show is null
            ? null
            : $"{(player.Paused ? "Paused in" : "Playing")} {Words.Printable(player.Show)}"
                + (
                    player.By == PlayerStatus.ByHand ? (player.Loop ? " in a loop" : "")
                    : player.By == "idle" ? " from the idle list"
                    : $" with the MultiSync master at {player.Master}"
                )
                + $": {Time(player.AtSeconds)} of {Time(player.Seconds)}.";

    public static string? Describe(this RecorderStatus recorder) =>
        recorder.Show is null
            ? null
            : $"{(recorder.Recording ? "Recording" : "Recorded")} {Words.Printable(recorder.Show)}: {Time(recorder.Seconds)}"
                + $"{(recorder is { Recording: true, LimitSeconds: { } limit } ? $" of {Time(limit)}" : "")}, {Size(recorder.Bytes)}."
                + (recorder.Dark ? " It is all dark: no console has sent a level above 0 to the patch." : "");

    /// <summary>All that is worth a line in a report, with what is wrong.</summary>
    public static IEnumerable<string> Notes(PlayerStatus player, RecorderStatus recorder) =>
        new[] { player.Describe(), recorder.Recording ? recorder.Describe() : null, player.Error, recorder.Error }
            .OfType<string>()
            .Concat(player.Warnings);
}
