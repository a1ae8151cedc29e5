using PixelBridge.Service.Config;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Library;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>The list of shows, as the API gives it.</summary>
internal sealed record ShowsReport(string Folder, IReadOnlyList<string> Idle, bool MultiSync, IReadOnlyList<ShowEntry> Shows)
{
    public static ShowsReport Of(ShowFolder folder, IReadOnlyList<ListedShow> shows, BridgePlan plan)
    {
        var settings = plan.Config.Shows;
        return new ShowsReport(folder.Path, settings.Idle, settings.MultiSync, [.. shows.Select(show => ShowEntry.Of(show, plan))]);
    }
}

/// <param name="Recorded">The show was recorded here or on another PixelBridge, and plays by universe.</param>
/// <param name="Error">Why the show cannot be played. Its figures are then 0.</param>
/// <param name="Warnings">There is one for each output that the show does not cover, and then one if it is too fast.</param>
/// <param name="UncoveredOutputs">How many outputs the show leaves partly or wholly dark.</param>
internal sealed record ShowEntry(
    string Name,
    long Bytes,
    double Seconds,
    int StepMs,
    int Channels,
    bool Recorded,
    string? Error,
    IReadOnlyList<string> Warnings,
    int UncoveredOutputs
)
{
    public static ShowEntry Of(ListedShow listed, BridgePlan plan) =>
        listed switch
        {
            PlayableShow playable => OfPlayable(playable, plan),
            UnplayableShow unplayable => OfUnplayable(unplayable),
            _ => throw new ArgumentException($"{listed} is an unknown kind of listed show.", nameof(listed)),
        };

    private static ShowEntry OfPlayable(PlayableShow playable, BridgePlan plan)
    {
        var show = playable.Show;
        var gaps = ShowPatch.Gaps(plan, show);
        List<string> warnings = [.. gaps];
        if (ShowSpeed.WarningFor(plan, show) is { } tooFast)
        {
            warnings.Add(tooFast.Message);
        }

        return new ShowEntry(
            show.Name,
            playable.Bytes,
            show.Header.Length.TotalSeconds,
            show.Header.StepMs,
            show.Header.Channels,
            show.IsRecording,
            Error: null,
            warnings,
            UncoveredOutputs: gaps.Length
        );
    }

    private static ShowEntry OfUnplayable(UnplayableShow show) =>
        new(show.Name, Bytes: 0, Seconds: 0, StepMs: 0, Channels: 0, Recorded: false, show.Reason, Warnings: [], UncoveredOutputs: 0);
}
