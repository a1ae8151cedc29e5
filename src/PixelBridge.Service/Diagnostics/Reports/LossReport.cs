using PixelBridge.Output.Planning;
using PixelBridge.Service.Config;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>
/// Says what an output does when its console stops. A MultiSync master and the idle list come before the onLoss action, so with
/// either of them that action is only the last resort.
/// </summary>
internal static class LossReport
{
    public static string Describe(OutputSettings settings, ShowSettings shows)
    {
        var onStop = settings.OnStop == StopAction.Black ? "goes black" : "holds";
        return $"{DescribeSilence(settings, shows)}; {onStop} when the service stops";
    }

    private static string DescribeSilence(OutputSettings settings, ShowSettings shows)
    {
        var loss = settings.OnLoss;
        var after = $"after {loss.After.TotalSeconds} s";
        var action = loss.Action switch
        {
            LossAction.Black => "goes black",
            LossAction.Fade => $"fades out over {loss.FadeTime.TotalSeconds} s",
            LossAction.Color => $"shows {loss.Color}",
            _ => "holds the last look",
        };
        var holds = loss.Action == LossAction.Hold;
        var hasIdleList = shows.Idle.Count > 0;
        if (!shows.MultiSync && !hasIdleList)
        {
            return holds ? action : $"{action} {after}";
        }

        // The console's old look does not come back once a master or the idle list has replaced it.
        var lastResort = holds ? $"{action} (or is dark, once a show has replaced that look)" : action;
        if (!hasIdleList)
        {
            return $"follows the MultiSync master {after}; if no master is playing, {lastResort}";
        }

        var first = shows.MultiSync
            ? $"follows the MultiSync master {after}, or with none plays the idle list"
            : $"plays the idle list {after}";
        return $"{first}; only if nothing in that list can be played, {lastResort}";
    }
}
