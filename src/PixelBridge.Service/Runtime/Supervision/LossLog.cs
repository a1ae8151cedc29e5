using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Choosing;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Runtime.Supervision;

/// <summary>Logs once when an output's loss action begins, and once when the output has data again.</summary>
internal sealed class LossLog(ILogger logger)
{
    /// <summary>The outputs that are lost are known by their wires, because an edit may rename one.</summary>
    private readonly HashSet<string> _lostWires = [];

    public void Follow(IReadOnlyList<OutputSnapshot> outputs)
    {
        _lostWires.IntersectWith(outputs.Select(output => output.Plan.Settings.Wire));
        foreach (var output in outputs)
        {
            var settings = output.Plan.Settings;
            if (output.State == OutputState.Lost && _lostWires.Add(settings.Wire))
            {
                logger.OutputLost(output.Name, settings.OnLoss.After.TotalSeconds, Words.Kebab(settings.OnLoss.Action));
            }
            else if (output.State == OutputState.Live && _lostWires.Remove(settings.Wire))
            {
                logger.OutputHasData(output.Name);
            }
        }
    }
}
