using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;

namespace PixelBridge.Service.Config;

/// <summary>
/// Where segments lie in another program's show. It is kept out of the outputs' plans, so that lengthening one string does not
/// count as an edit of all those after it.
/// </summary>
internal static class ShowChannels
{
    /// <param name="outputs">In the config's order.</param>
    /// <returns>For each output, each segment's first channel, from 1.</returns>
    public static Dictionary<OutputPlan, int[]> Of(IEnumerable<OutputPlan> outputs)
    {
        var (all, next) = (new Dictionary<OutputPlan, int[]>(ReferenceEqualityComparer.Instance), 1);
        foreach (var output in outputs)
        {
            var firsts = all[output] = new int[output.Settings.Segments.Count];
            foreach (var (index, segment) in output.Settings.Segments.Index())
            {
                firsts[index] = segment.ShowChannel ?? (segment.Start is DdpAddress ? segment.Start.Channel : next);
                next = firsts[index] + segment.Channels;
            }
        }

        return all;
    }
}
