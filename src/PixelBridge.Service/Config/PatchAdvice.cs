using PixelBridge.Output;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;

namespace PixelBridge.Service.Config;

/// <summary>
/// Warns of addresses that are valid but seldom meant. Ask it about the outputs in the config's order, because it checks each against
/// the channels of those before it.
/// </summary>
internal sealed class PatchAdvice(IEnumerable<OutputPlan> allOutputs)
{
    private const int RgbPixelsInUniverse = 170;
    private const int RgbwPixelsInUniverse = 128;

    private readonly Dictionary<int, List<UsedChannels>> _usedByUniverse = [];

    /// <returns>At most one warning of each kind.</returns>
    public IEnumerable<Trouble> About(OutputPlan output)
    {
        var segments = output.Map.Segments.Where(placed => placed.Segment.Start is UniverseAddress).ToArray();
        Trouble?[] warnings =
        [
            CheckFirstPixels(segments),
            CheckChannelsPerUniverse(segments),
            CheckOverlaps(output.Settings.Name, segments),
            CheckDimmer(output),
        ];
        return warnings.OfType<Trouble>();
    }

    private static Trouble? CheckFirstPixels(PlacedSegment[] segments)
    {
        foreach (var placed in segments)
        {
            var start = (UniverseAddress)placed.Segment.Start;
            if (placed.Runs[0].Feed != new UniverseFeedId(start.Universe))
            {
                return new Trouble(
                    "The first pixel starts the next universe, "
                        + $"because no whole pixel fits from channel {start.Channel} of universe {start.Universe}.",
                    "To split it between the two, set \"channelsPerUniverse\": 512."
                );
            }
        }

        return null;
    }

    private static Trouble? CheckChannelsPerUniverse(PlacedSegment[] segments)
    {
        foreach (var placed in segments)
        {
            var count = placed.Segment.ChannelsPerUniverse;
            if (count is RgbPixelsInUniverse or RgbwPixelsInUniverse)
            {
                return new Trouble(
                    "Most pixels will follow the wrong channels, because \"channelsPerUniverse\" counts channels, not pixels.",
                    $"For {count} pixels a universe, leave it out."
                );
            }
        }

        return null;
    }

    private static bool HasPixelOn(OutputPlan output, UniverseAddress address)
    {
        var runs = output.Map.Feeds.Where(feed => feed.Id == new UniverseFeedId(address.Universe)).SelectMany(feed => feed.Runs);
        return runs.Any(run => run.Offset <= address.Offset && address.Offset < run.Offset + run.Length);
    }

    private Trouble? CheckDimmer(OutputPlan output)
    {
        if (output.Settings.Dimmer is not { } dimmer)
        {
            return null;
        }

        var sharingOutput = allOutputs.FirstOrDefault(other => HasPixelOn(other, dimmer));
        if (sharingOutput is null)
        {
            return null;
        }

        return new Trouble(
            $"The whole output will follow a pixel of \"{sharingOutput.Settings.Name}\", "
                + $"because its dimmer shares channel {dimmer.Channel} of universe {dimmer.Universe} with it.",
            "Give the dimmer a channel that no pixel has."
        );
    }

    /// <summary>Notes all of the segments' channels as used, and warns of the first that overlap some that were used before.</summary>
    private Trouble? CheckOverlaps(string outputName, PlacedSegment[] segments)
    {
        Trouble? firstOverlap = null;
        foreach (var placed in segments)
        {
            foreach (var run in placed.Runs)
            {
                var channels = new UsedChannels(outputName, placed.Segment.Start, run.Offset, run.Offset + run.Length);
                var overlap = Use(((UniverseFeedId)run.Feed).Universe, channels);
                firstOverlap ??= overlap;
            }
        }

        return firstOverlap;
    }

    private Trouble? Use(int universe, UsedChannels channels)
    {
        _usedByUniverse.TryAdd(universe, []);
        var usedBefore = _usedByUniverse[universe];

        // Segments that start at the same address mirror each other on purpose.
        var clash = usedBefore.Find(earlier => earlier.SegmentStart != channels.SegmentStart && earlier.Overlaps(channels));
        if (clash is not null)
        {
            var firstSharedChannel = Math.Max(channels.Offset, clash.Offset) + 1;
            return new Trouble(
                $"Some pixels will copy the middle of \"{clash.OutputName}\", "
                    + $"whose channels they share from channel {firstSharedChannel} of universe {universe}.",
                $"If that is not meant, start them after it ends: a universe holds {RgbPixelsInUniverse} RGB pixels."
            );
        }

        if (!usedBefore.Exists(earlier => earlier.Contains(channels)))
        {
            usedBefore.Add(channels);
        }

        return null;
    }

    /// <summary>The channels that a segment takes in one universe, counted from 0. The end is not included.</summary>
    private sealed record UsedChannels(string OutputName, StartAddress SegmentStart, int Offset, int End)
    {
        public bool Overlaps(UsedChannels other) => Offset < other.End && other.Offset < End;

        public bool Contains(UsedChannels other) => Offset <= other.Offset && other.End <= End;
    }
}
