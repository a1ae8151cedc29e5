using PixelBridge.Output.Colors;
using PixelBridge.Output.Planning;

namespace PixelBridge.Output.Rendering;

/// <summary>
/// Keeps those outputs of one device that share a supply within the supply's current. They are all dimmed by the same factor, after
/// their own limits. So the picture keeps its balance, and one string may have the whole current while the others are dark.
/// </summary>
internal sealed class SupplyLimit(Supply supply, IEnumerable<OutputEngine> outputs)
{
    private readonly OutputEngine[] _members = [.. outputs.Where(output => output.Plan.Settings.Supply?.Name == supply.Name)];

    /// <summary>Makes each output's <see cref="OutputEngine.Sent"/> from its pixels.</summary>
    public void Apply()
    {
        var wantedMilliamps = 0.0;
        foreach (var output in _members)
        {
            wantedMilliamps += PixelReadout.Milliamps(output.Plan, output.Pixels);
        }

        foreach (var output in _members)
        {
            if (wantedMilliamps <= supply.MaxMilliamps)
            {
                output.Pixels.AsSpan().CopyTo(output.Sent);
            }
            else
            {
                // The gain and every level are rounded down, so the sum cannot come out over the limit.
                var gain = (uint)(Dimming.FullGain * supply.MaxMilliamps / wantedMilliamps);
                Dimming.Apply(output.Pixels, output.Sent, gain, output.Plan.Settings.Chip.BytesPerColor);
            }
        }
    }
}
