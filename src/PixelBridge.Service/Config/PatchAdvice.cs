using PixelBridge.Output;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;

namespace PixelBridge.Service.Config;

/// <summary>Addresses that are valid but seldom meant. It is asked about the outputs one after another.</summary>
internal sealed class PatchAdvice(IEnumerable<OutputPlan> all)
{
    private readonly Dictionary<int, List<Claimed>> _claims = [];

    /// <returns>At most one warning of each kind.</returns>
    public IEnumerable<Trouble> About(OutputPlan output)
    {
        var segments = output.Map.Segments.Where(placed => placed.Segment.Start is UniverseAddress).ToArray();
        if (segments.FirstOrDefault(SkipsItsFirstUniverse) is { Segment.Start: UniverseAddress start })
        {
            yield return new Trouble(
                $"The first pixel starts the next universe, because no whole pixel fits from channel {start.Channel} of universe {start.Universe}.",
                "To split it between the two, set \"channelsPerUniverse\": 512."
            );
        }

        if (
            segments.FirstOrDefault(placed => placed.Segment.ChannelsPerUniverse is 170 or 128) is
            { Segment.ChannelsPerUniverse: var count }
        )
        {
            yield return new Trouble(
                "Most pixels will follow the wrong channels, because \"channelsPerUniverse\" counts channels, not pixels.",
                $"For {count} pixels a universe, leave it out."
            );
        }

        var clashes = segments.SelectMany(placed => placed.Runs.Select(run => Claim(output.Settings.Name, placed.Segment.Start, run)));
        if (clashes.ToList().Find(clash => clash is not null) is { } first)
        {
            yield return first;
        }

        if (output.Settings.Dimmer is { } dimmer && all.FirstOrDefault(other => Lights(other, dimmer)) is { } lit)
        {
            yield return new Trouble(
                $"The whole output will follow a pixel of \"{lit.Settings.Name}\", because its dimmer shares channel {dimmer.Channel} of universe {dimmer.Universe} with it.",
                "Give the dimmer a channel that no pixel has."
            );
        }
    }

    private static bool SkipsItsFirstUniverse(PlacedSegment placed) =>
        placed.Segment.Start is UniverseAddress start && placed.Runs[0].Feed != new UniverseFeedId(start.Universe);

    private static bool Lights(OutputPlan output, UniverseAddress channel) =>
        output
            .Map.Feeds.Where(feed => feed.Id == new UniverseFeedId(channel.Universe))
            .Any(feed => feed.Runs.Any(run => run.Offset <= channel.Offset && channel.Offset < run.Offset + run.Length));

    // Segments that start at the same address mirror each other on purpose.
    private Trouble? Claim(string output, StartAddress start, ChannelRun run)
    {
        var (universe, from, to) = (((UniverseFeedId)run.Feed).Universe, run.Offset, run.Offset + run.Length);
        var claims = _claims[universe] = _claims.GetValueOrDefault(universe) ?? [];
        if (claims.Find(claim => claim.Start != start && claim.From < to && from < claim.To) is { } clash)
        {
            return new Trouble(
                $"Some pixels will copy the middle of \"{clash.Output}\", whose channels they share from channel {Math.Max(from, clash.From) + 1} of universe {universe}.",
                "If that is not meant, start them after it ends: a universe holds 170 RGB pixels."
            );
        }

        if (!claims.Exists(claim => claim.From <= from && to <= claim.To))
        {
            claims.Add(new(output, start, from, to));
        }

        return null;
    }

    private sealed record Claimed(string Output, StartAddress Start, int From, int To);
}
