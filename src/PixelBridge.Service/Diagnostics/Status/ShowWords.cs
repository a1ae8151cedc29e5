using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>Puts the state of the player and the recorder into the words that the commands print.</summary>
internal static class ShowWords
{
    /// <summary>Gives a time such as 3:07 or 1:00:00. A time under a minute has tenths, as in 0:02.5.</summary>
    public static string Time(double seconds)
    {
        var time = TimeSpan.FromSeconds(seconds);
        if (time.TotalHours >= 1)
        {
            return $"{(int)time.TotalHours}:{time:mm\\:ss}";
        }

        return time.TotalMinutes >= 1 ? $"{time:m\\:ss}" : $"{time:m\\:ss\\.f}";
    }

    public static string Size(long bytes) => bytes < 1_000_000 ? $"{Math.Ceiling(bytes / 1e3)} kB" : $"{bytes / 1e6:N1} MB";

    /// <returns>A sentence about the show that is playing, or null if none is.</returns>
    public static string? Describe(this PlayerStatus player)
    {
        if (player.Show is null)
        {
            return null;
        }

        var doing = player.Paused ? "Paused in" : "Playing";
        var how = player.By switch
        {
            PlayerStatus.ByHand => player.Loop ? " in a loop" : "",
            "idle" => " from the idle list",
            _ => $" with the MultiSync master at {player.Master}",
        };
        return $"{doing} {Words.Printable(player.Show)}{how}: {Time(player.AtSeconds)} of {Time(player.Seconds)}.";
    }

    /// <returns>A sentence or two about the present or last recording, or null if there has been none.</returns>
    public static string? Describe(this RecorderStatus recorder)
    {
        if (recorder.Show is null)
        {
            return null;
        }

        var doing = recorder.Recording ? "Recording" : "Recorded";
        var ofLimit = recorder is { Recording: true, LimitSeconds: { } limit } ? $" of {Time(limit)}" : "";
        var text = $"{doing} {Words.Printable(recorder.Show)}: {Time(recorder.Seconds)}{ofLimit}, {Size(recorder.Bytes)}.";
        if (recorder.Dark)
        {
            text += " It is all dark: no console has sent a level above 0 to the patch.";
        }

        return text;
    }

    /// <summary>Gives the lines for the end of a report. They say what is playing or being recorded, and then what is wrong.</summary>
    public static IEnumerable<string> Notes(PlayerStatus player, RecorderStatus recorder)
    {
        var recording = recorder.Recording ? recorder.Describe() : null;
        string?[] notes = [player.Describe(), recording, player.Error, recorder.Error, .. player.Warnings];
        return notes.OfType<string>();
    }
}
