using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Runtime.Devices;

/// <summary>Follows one output from outside its thread: measures its frame rates, and logs each loss once.</summary>
internal sealed class OutputWatch
{
    private static readonly TimeSpan RateWindow = TimeSpan.FromSeconds(0.95);

    private (TimeSpan At, long In, long Out) _window;
    private bool _wasLost;

    public double FramesInPerSecond { get; private set; }

    public double FramesOutPerSecond { get; private set; }

    public void Look(LiveOutput output, TimeSpan now, ILogger logger)
    {
        var counters = output.Engine.Counters;
        if (now - _window.At >= RateWindow)
        {
            var seconds = (now - _window.At).TotalSeconds;
            (FramesInPerSecond, FramesOutPerSecond) = (
                (counters.FramesIn - _window.In) / seconds,
                (counters.FramesOut - _window.Out) / seconds
            );
            _window = (now, counters.FramesIn, counters.FramesOut);
        }

        var state = output.StateAt(now);
        if (state == OutputState.Lost && !_wasLost)
        {
            logger.OutputLost(
                output.Name,
                output.Plan.Settings.OnLoss.After.TotalSeconds,
                Words.Kebab(output.Plan.Settings.OnLoss.Action)
            );
            _wasLost = true;
        }
        else if (state == OutputState.Live && _wasLost)
        {
            logger.OutputHasData(output.Name);
            _wasLost = false;
        }
    }
}
