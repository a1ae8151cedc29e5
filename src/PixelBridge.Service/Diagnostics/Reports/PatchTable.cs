using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>Which channels light which pixels: one row for each universe of each segment.</summary>
internal static class PatchTable
{
    /// <param name="showChannels">Each segment's first.</param>
    public static void Write(ChannelMap map, int[] showChannels, string indent, TextWriter writer)
    {
        var table = new TextTable(indent).Add("Pixels", "Universe", "Channels", "Net:Sub:Uni", "Show channels", "Layout");
        var (before, anySplit) = (0, false);
        foreach (var (placed, showChannel) in map.Segments.Zip(showChannels))
        {
            var (segment, size) = (placed.Segment, placed.Segment.Input.Channels());
            foreach (var run in placed.Runs)
            {
                var (from, to) = (run.Target - placed.FirstChannel, run.Target - placed.FirstChannel + run.Length);
                var (first, last) = (from / size * segment.Group, Math.Min(segment.Pixels, (((to - 1) / size) + 1) * segment.Group) - 1);
                var pixels = segment.Reverse
                    ? Words.Range(before + segment.Pixels - first, before + segment.Pixels - last)
                    : Words.Range(before + first + 1, before + last + 1);
                var (split, start) = (to % size != 0, (run.Feed is DdpFeedId range ? range.Offset : 0) + run.Offset + 1);
                anySplit |= split;
                table.Add(
                    pixels + (split ? " *" : ""),
                    run.Feed is UniverseFeedId feed ? $"{feed.Universe}" : "DDP",
                    Words.Range(start, start + run.Length - 1),
                    run.Feed is UniverseFeedId dmx ? PortAddress(dmx.Universe) : "-",
                    Words.Range(showChannel + from, showChannel + to - 1),
                    from == 0 ? Layout(segment) : ""
                );
            }

            before += segment.Pixels;
        }

        table.WriteTo(writer);
        if (map.Segments.Any(placed => placed.Segment.Zigzag > 1 && placed.Runs.Length > 1))
        {
            writer.WriteLine($"{indent}Zigzag pixels are counted here as if every row ran the same way.");
        }

        if (anySplit)
        {
            writer.WriteLine($"{indent}* The row's last pixel runs on into the next universe.");
        }
    }

    public static string Layout(Segment segment)
    {
        string?[] parts =
        [
            $"{(segment.Name is null ? "" : $"{segment.Name}: ")}{Words.Kebab(segment.Input)} in, {segment.Order} out",
            segment.NullPixels > 0 ? $"after {Words.Count(segment.NullPixels, "null pixel")}" : null,
            segment.Reverse ? "reversed" : null,
            segment.Zigzag > 0 ? $"zigzag in rows of {segment.Zigzag}" : null,
            segment.Group > 1 ? $"in groups of {segment.Group}" : null,
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    private static string PortAddress(int number) =>
        number switch
        {
            0 => "0:0:0, no sACN",
            > Universe.LastArtNet => "sACN only",
            _ => $"{number >> 8}:{(number >> 4) & 15}:{number & 15}",
        };
}
