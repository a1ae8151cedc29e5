namespace PixelBridge.Output.Mapping;

/// <summary>
/// An output's patch, worked out once for each config. Levels are copied from their feeds into one row of channels, segment after
/// segment, so that no later step has to know where a universe ends.
/// </summary>
internal sealed class ChannelMap
{
    private const int UniverseSlots = 512;

    /// <param name="outputsPerChip">How many LEDs one chip drives. A pixel takes one output for each colour, all on the same chip.</param>
    /// <param name="extraTestPixels">How many pixels past the last segment a test pattern needs to light.</param>
    public ChannelMap(IReadOnlyList<Segment> segments, int outputsPerChip, int extraTestPixels = 0)
    {
        var layout = new Layout(outputsPerChip);
        foreach (var segment in segments)
        {
            layout.Append(segment, [.. RunsOf(segment, layout.Channels)]);
        }

        Segments = [.. layout.Segments];
        if (extraTestPixels > 0)
        {
            var last = segments[^1];
            layout.Append(new Segment(extraTestPixels, last.Start, last.Input, last.Order), runs: []);
        }

        SegmentsOnWire = [.. layout.Segments];
        Channels = layout.Channels;
        Chips = layout.Chips;
        LitPixels = segments.Sum(segment => segment.Pixels);

        var runsByFeed = Segments.SelectMany(placed => placed.Runs).GroupBy(run => run.Feed);
        Feeds = [.. runsByFeed.Select(runs => new MappedFeed(runs.Key, [.. runs]))];
        UsedColors = [.. segments.SelectMany(segment => segment.Order.InWireOrder()).Distinct().Order()];
    }

    /// <summary>The segments that the config gives.</summary>
    public PlacedSegment[] Segments { get; }

    /// <summary>
    /// The same segments, followed by one more while a test lights pixels past the output's end. No feed fills that last one.
    /// </summary>
    public PlacedSegment[] SegmentsOnWire { get; }

    public MappedFeed[] Feeds { get; }

    /// <summary>The length of the row of channels.</summary>
    public int Channels { get; }

    /// <summary>The number of pixels that the config gives, without null pixels.</summary>
    public int LitPixels { get; }

    /// <summary>The number of chips that a frame must reach. It covers lit pixels, null pixels and a test's extra pixels.</summary>
    public int Chips { get; }

    /// <summary>
    /// The colours that any of the pixels have, in ascending order. They are numbered as in <see cref="Output.Chips.ColorOrder"/>.
    /// </summary>
    public IReadOnlyList<int> UsedColors { get; }

    /// <summary>Lists the parts of feeds that hold a segment's channels.</summary>
    /// <param name="target">Where the segment starts in the row of channels.</param>
    public static IEnumerable<ChannelRun> RunsOf(Segment segment, int target) =>
        segment.Start switch
        {
            UniverseAddress start => UniverseRunsOf(segment, start, target),
            DdpAddress start => [new ChannelRun(new DdpFeedId(start.Offset, segment.Channels), Offset: 0, target, segment.Channels)],
            _ => throw new ArgumentException($"{segment.Start} is an unknown kind of address.", nameof(segment)),
        };

    private static IEnumerable<ChannelRun> UniverseRunsOf(Segment segment, UniverseAddress start, int target)
    {
        var universe = start.Universe;
        var offset = start.Offset;
        var channelsPlaced = 0;
        while (channelsPlaced < segment.Channels)
        {
            var length = Math.Min(RoomInUniverse(segment, offset), segment.Channels - channelsPlaced);
            if (length > 0)
            {
                yield return new ChannelRun(new UniverseFeedId(universe), offset, target + channelsPlaced, length);
                channelsPlaced += length;
            }

            universe++;
            offset = 0;
        }
    }

    /// <summary>How many channels of a universe the segment may use, if it starts at this offset.</summary>
    private static int RoomInUniverse(Segment segment, int offset)
    {
        if (segment.ChannelsPerUniverse is { } channelsPerUniverse)
        {
            return channelsPerUniverse - offset;
        }

        var channelsPerPixel = segment.Input.Channels();
        var wholePixels = (UniverseSlots - offset) / channelsPerPixel;
        return wholePixels * channelsPerPixel;
    }

    /// <summary>Lays segments end to end, both in the row of channels and along the chips.</summary>
    private sealed class Layout(int outputsPerChip)
    {
        private int _wirePixels;
        private int _outputsUsed;

        public List<PlacedSegment> Segments { get; } = [];

        public int Channels { get; private set; }

        public int Chips => (_outputsUsed + outputsPerChip - 1) / outputsPerChip;

        public void Append(Segment segment, ChannelRun[] runs)
        {
            for (var pixel = 0; pixel < segment.NullPixels; pixel++)
            {
                PlacePixel(segment.Order.Colors);
            }

            var firstLitPixel = _wirePixels;
            var chipOutputs = new int[segment.Pixels];
            for (var pixel = 0; pixel < segment.Pixels; pixel++)
            {
                chipOutputs[pixel] = PlacePixel(segment.Order.Colors);
            }

            Segments.Add(new PlacedSegment(segment, Channels, firstLitPixel, runs) { ChipOutputs = chipOutputs });
            Channels += segment.Channels;
        }

        /// <summary>
        /// Gives the next pixel its chip outputs. A pixel that does not fit in what is left of a chip starts the next chip.
        /// </summary>
        /// <returns>The pixel's first chip output.</returns>
        private int PlacePixel(int colors)
        {
            var leftOnChip = outputsPerChip - (_outputsUsed % outputsPerChip);
            if (leftOnChip < colors)
            {
                _outputsUsed += leftOnChip;
            }

            var firstOutput = _outputsUsed;
            _outputsUsed += colors;
            _wirePixels++;
            return firstOutput;
        }
    }
}
