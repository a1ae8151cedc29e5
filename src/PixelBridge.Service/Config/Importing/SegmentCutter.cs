using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Config.Importing;

/// <summary>A part of a string. Its pixels have no address if no universe holds their channels.</summary>
internal sealed record StringPart(Segment Segment, bool HasAddress);

/// <summary>
/// Gives a string its addresses. The universes of one segment must be consecutive and of one size. A string that runs on into any
/// other universe is cut into several segments, which together light exactly as the one would have.
/// </summary>
internal sealed class SegmentCutter(Controller controller)
{
    /// <param name="wholeString">The string as one segment, whose start address is not yet set.</param>
    /// <param name="firstChannel">The string's first absolute channel.</param>
    /// <returns>The string's parts, in wire order.</returns>
    public List<StringPart> Cut(Segment wholeString, long firstChannel)
    {
        var nodeChannels = wholeString.Input.Channels();
        var ranges = SplitIntoRanges(firstChannel, wholeString.InputPixels, nodeChannels);
        if (ranges.Count == 1)
        {
            return [PartAt(firstChannel, wholeString, ranges[0])];
        }

        int[] rangeOfNode = [.. ranges.SelectMany((range, index) => Enumerable.Repeat(index, range.Nodes))];
        var parts = new List<StringPart>();
        var pixel = 0;
        while (pixel < wholeString.Pixels)
        {
            var run = LongestRunFrom(pixel, wholeString, rangeOfNode);
            foreach (var piece in SplitAtGroupStart(run, wholeString.Group))
            {
                var node = piece.LowestPlace / wholeString.Group;
                var segment = wholeString with { Pixels = piece.Pixels, Reverse = piece.IsBackwards && piece.Pixels > 1, Zigzag = 0 };
                parts.Add(PartAt(firstChannel + (node * nodeChannels), segment, ranges[rangeOfNode[node]]));
            }

            pixel += run.Pixels;
        }

        return parts;
    }

    /// <summary>Finds how far the pixels on the wire go on in one direction, without leaving their range of nodes.</summary>
    private static PixelRun LongestRunFrom(int pixel, Segment wholeString, int[] rangeOfNode)
    {
        var firstPlace = wholeString.PlaceOf(pixel);
        var range = rangeOfNode[firstPlace / wholeString.Group];
        var pixelsLeft = wholeString.Pixels - pixel;
        var isBackwards = pixelsLeft > 1 && wholeString.PlaceOf(pixel + 1) < firstPlace;
        var step = isBackwards ? -1 : 1;
        var count = 1;
        while (count < pixelsLeft)
        {
            var place = wholeString.PlaceOf(pixel + count);
            if (place != firstPlace + (count * step) || rangeOfNode[place / wholeString.Group] != range)
            {
                break;
            }

            count++;
        }

        var lowestPlace = isBackwards ? firstPlace - (count - 1) : firstPlace;
        return new PixelRun(lowestPlace, count, isBackwards);
    }

    /// <summary>
    /// A segment counts its groups from its own start. So if a run starts in the middle of a group, the rest of that group has to be a
    /// segment by itself. With groups of 3, the places 4 to 9 become 4 to 5, and 6 to 9.
    /// </summary>
    /// <returns>One or two runs, in wire order.</returns>
    private static List<PixelRun> SplitAtGroupStart(PixelRun run, int group)
    {
        var placeInGroup = run.LowestPlace % group;
        var restOfGroup = group - placeInGroup;
        if (placeInGroup == 0 || restOfGroup >= run.Pixels)
        {
            return [run];
        }

        var lower = run with { Pixels = restOfGroup };
        var upper = run with { LowestPlace = run.LowestPlace + restOfGroup, Pixels = run.Pixels - restOfGroup };
        return run.IsBackwards ? [upper, lower] : [lower, upper];
    }

    private static bool CanBeReceived(XlightsNetwork network) =>
        network.IsDdp || (network.IsUniverse && network.Channels <= Universe.Slots);

    private List<NodeRange> SplitIntoRanges(long channel, int nodes, int nodeChannels)
    {
        var ranges = new List<NodeRange>();
        while (nodes > 0)
        {
            var range = RangeAt(channel, nodes, nodeChannels);
            ranges.Add(range);
            channel += (long)range.Nodes * nodeChannels;
            nodes -= range.Nodes;
        }

        return ranges;
    }

    private NodeRange RangeAt(long channel, int nodesLeft, int nodeChannels)
    {
        if (!controller.HasChannel(channel))
        {
            return new NodeRange(nodesLeft, HasAddress: false);
        }

        var channels = ChannelsForOneSegment(channel, wanted: (long)nodesLeft * nodeChannels);
        var nodes = (int)Math.Min(nodesLeft, channels / nodeChannels);

        // If not even one node fits, that node stays dark, and the next one is tried.
        return nodes > 0 ? new NodeRange(nodes, HasAddress: true) : new NodeRange(1, HasAddress: false);
    }

    /// <summary>Counts the channels that a segment can take from here on. It stops counting once it has the wanted number.</summary>
    private long ChannelsForOneSegment(long channel, long wanted)
    {
        var networks = controller.Networks;
        var index = controller.NetworkIndexOf(channel);
        var first = networks[index];
        if (!CanBeReceived(first))
        {
            return 0;
        }

        var channels = first.EndChannel - channel;
        while (first.IsUniverse && channels < wanted && index + 1 < networks.Count && networks[index + 1].Follows(networks[index]))
        {
            index++;

            // A segment may run into one universe of another size, as far as both sizes reach. That lets a pixel be split between them.
            channels += Math.Min(first.Channels, networks[index].Channels);
            if (networks[index].Channels != first.Channels)
            {
                break;
            }
        }

        return channels;
    }

    private StringPart PartAt(long channel, Segment segment, NodeRange range) =>
        new(range.HasAddress ? WithAddress(segment, channel) : segment, range.HasAddress);

    private Segment WithAddress(Segment segment, long channel)
    {
        var network = controller.Networks[controller.NetworkIndexOf(channel)];
        var absoluteChannel = int.CreateSaturating(channel);
        var channelInNetwork = (int)(channel - network.FirstChannel + 1);
        if (network.IsDdp)
        {
            var start = new DdpAddress(network.KeepsChannelNumbers ? absoluteChannel : channelInNetwork);
            return segment with { ShowChannel = absoluteChannel, Start = start };
        }

        return segment with
        {
            ShowChannel = absoluteChannel,
            Start = new UniverseAddress(network.Universe, channelInNetwork),
            ChannelsPerUniverse = network.Channels,
        };
    }

    /// <summary>Nodes, in channel order, that one segment can take, or that no segment can.</summary>
    private sealed record NodeRange(int Nodes, bool HasAddress);

    /// <summary>
    /// Neighbours on the wire whose places are consecutive. A pixel's place is its position in channel order, which differs from its
    /// position on the wire when the string is reversed or zigzags.
    /// </summary>
    private sealed record PixelRun(int LowestPlace, int Pixels, bool IsBackwards);
}
