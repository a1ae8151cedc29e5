using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;

namespace PixelBridge.Service.Config;

/// <summary>
/// Works out where segments lie in a show file from another program. This is kept out of the outputs' plans, so that lengthening one
/// string does not count as an edit of all the strings after it.
/// </summary>
internal static class ShowChannels
{
    /// <param name="outputs">The outputs in the config's order.</param>
    /// <returns>For each output, the first channel of each of its segments, counted from 1.</returns>
    public static Dictionary<OutputPlan, int[]> Of(IEnumerable<OutputPlan> outputs)
    {
        var firstChannelsByOutput = new Dictionary<OutputPlan, int[]>(ReferenceEqualityComparer.Instance);
        var nextChannel = 1;
        foreach (var output in outputs)
        {
            var firstChannels = new List<int>();
            foreach (var segment in output.Settings.Segments)
            {
                var ddpChannel = (segment.Start as DdpAddress)?.Channel;
                var firstChannel = segment.ShowChannel ?? ddpChannel ?? nextChannel;
                firstChannels.Add(firstChannel);
                nextChannel = firstChannel + segment.Channels;
            }

            firstChannelsByOutput[output] = [.. firstChannels];
        }

        return firstChannelsByOutput;
    }
}
