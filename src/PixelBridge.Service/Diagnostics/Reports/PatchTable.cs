using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>Writes the table of which channels light which pixels. It has one row for each universe of each segment.</summary>
internal static class PatchTable
{
    /// <param name="showChannels">The first show channel of each segment.</param>
    public static void Write(ChannelMap map, int[] showChannels, string indent, TextWriter writer)
    {
        var table = new TextTable(indent).Add("Pixels", "Universe", "Channels", "Net:Sub:Uni", "Show channels", "Layout");
        var pixelsBefore = 0;
        foreach (var (placed, firstShowChannel) in map.Segments.Zip(showChannels))
        {
            foreach (var run in placed.Runs)
            {
                table.Add(Row(placed, run, pixelsBefore, firstShowChannel));
            }

            pixelsBefore += placed.Segment.Pixels;
        }

        table.WriteTo(writer);
        if (map.Segments.Any(placed => placed.Segment.Zigzag > 1 && placed.Runs.Length > 1))
        {
            writer.WriteLine($"{indent}Zigzag pixels are counted here as if every row ran the same way.");
        }

        if (map.Segments.Any(placed => placed.Runs.Any(run => EndsInsidePixel(placed, run))))
        {
            writer.WriteLine($"{indent}* The row's last pixel runs on into the next universe.");
        }
    }

    /// <param name="pixelsBefore">The number of pixels in the output's earlier segments.</param>
    private static string[] Row(PlacedSegment placed, ChannelRun run, int pixelsBefore, int firstShowChannel)
    {
        var start = StartInSegment(placed, run);
        var pixels = DescribePixels(placed.Segment, start, run.Length, pixelsBefore);
        var feedOffset = run.Feed is DdpFeedId range ? range.Offset : 0;
        var firstChannel = feedOffset + run.Offset + 1;
        var showChannel = firstShowChannel + start;
        return
        [
            EndsInsidePixel(placed, run) ? $"{pixels} *" : pixels,
            run.Feed is UniverseFeedId feed ? $"{feed.Universe}" : "DDP",
            Words.Range(firstChannel, firstChannel + run.Length - 1),
            run.Feed is UniverseFeedId dmx ? DescribePortAddress(dmx.Universe) : "-",
            Words.Range(showChannel, showChannel + run.Length - 1),
            start == 0 ? DescribeLayout(placed.Segment) : "",
        ];
    }

    /// <summary>Gives the index of the run's first channel among the channels of its segment.</summary>
    private static int StartInSegment(PlacedSegment placed, ChannelRun run) => run.Target - placed.FirstChannel;

    private static bool EndsInsidePixel(PlacedSegment placed, ChannelRun run) =>
        (StartInSegment(placed, run) + run.Length) % placed.Segment.Input.Channels() != 0;

    /// <summary>Gives the numbers, counted from 1 along the whole output, of the pixels that some of a segment's channels light.</summary>
    private static string DescribePixels(Segment segment, int firstChannelIndex, int channelCount, int pixelsBefore)
    {
        // Each pixel that the console sends lights one group of real pixels, and the segment's last group may be short.
        var channelsPerGroup = segment.Input.Channels();
        var firstGroup = firstChannelIndex / channelsPerGroup;
        var lastGroup = (firstChannelIndex + channelCount - 1) / channelsPerGroup;
        var firstIndex = firstGroup * segment.Group;
        var lastIndex = Math.Min(segment.Pixels, (lastGroup + 1) * segment.Group) - 1;
        return Words.Range(NumberOf(firstIndex), NumberOf(lastIndex));

        int NumberOf(int index) => pixelsBefore + (segment.Reverse ? segment.Pixels - index : index + 1);
    }

    private static string DescribeLayout(Segment segment)
    {
        var formats = $"{Words.Kebab(segment.Input)} in, {segment.Order} out";
        List<string> parts = [segment.Name is null ? formats : $"{segment.Name}: {formats}"];
        if (segment.NullPixels > 0)
        {
            parts.Add($"after {Words.Count(segment.NullPixels, "null pixel")}");
        }

        if (segment.Reverse)
        {
            parts.Add("reversed");
        }

        if (segment.Zigzag > 0)
        {
            parts.Add($"zigzag in rows of {segment.Zigzag}");
        }

        if (segment.Group > 1)
        {
            parts.Add($"in groups of {segment.Group}");
        }

        return string.Join(", ", parts);
    }

    /// <summary>Gives a universe as Art-Net's net, sub-net and universe, which have 7, 4 and 4 bits. Universe 291 is 1:2:3.</summary>
    private static string DescribePortAddress(int universe) =>
        universe switch
        {
            0 => "0:0:0, no sACN",
            > Universe.LastArtNet => "sACN only",
            _ => $"{universe >> 8}:{(universe >> 4) & 0xF}:{universe & 0xF}",
        };
}
