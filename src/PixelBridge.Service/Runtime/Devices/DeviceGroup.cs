using PixelBridge.Output.Driving;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Rendering;
using PixelBridge.Protocol.Framing;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Config;

namespace PixelBridge.Service.Runtime.Devices;

/// <summary>An output that has pixels in a feed, and where they lie in it.</summary>
internal sealed record Taker(OutputEngine Output, MappedFeed Feed);

/// <summary>
/// Leads one group of the receiver's feeds to the devices that change together: a single one, or with alignLatch all.
/// Or it leads one universe to the dimmers that have no other way to it.
/// </summary>
internal sealed class DeviceGroup
{
    private readonly DeviceEngine[] _devices;
    private readonly Taker[][] _takers;
    private readonly OutputEngine[][] _dimmed;

    /// <param name="takers">The pixels that it feeds.</param>
    /// <param name="dimmed">The outputs whose dimmers it feeds.</param>
    private DeviceGroup(string name, BridgePlan plan, DeviceEngine[] devices, Taker[] takers, OutputEngine[] dimmed)
    {
        var (takersOf, dimmedBy) = (takers.ToLookup(taker => taker.Feed.Id), dimmed.ToLookup(output => (FeedId)DimmerOf(output)!));
        Patch = new FeedGroupPlan(
            name,
            [.. plan.Universes.Where(patch => IsUsed(FeedIds.Of(patch)))],
            [.. plan.DdpRanges.Where(range => IsUsed(FeedIds.Of(range)))]
        );
        FeedId[] feeds = [.. Patch.Universes.Select(FeedIds.Of), .. Patch.Ranges.Select(FeedIds.Of)];
        _devices = devices;
        _takers = Array.ConvertAll(feeds, id => takersOf[id].ToArray());
        _dimmed = Array.ConvertAll(feeds, id => dimmedBy[id].ToArray());

        bool IsUsed(FeedId id) => takersOf.Contains(id) || dimmedBy.Contains(id);
    }

    public FeedGroupPlan Patch { get; }

    public IEnumerable<OutputEngine> Outputs => _devices.SelectMany(device => device.Outputs);

    /// <summary>
    /// A dimmer in a universe that its device has pixels in is part of that device's frames. Any other universe of dimmers is a
    /// group of its own, so that no frame waits for it. Those come first, so that a sync moves the dimmer before it makes the picture.
    /// </summary>
    /// <param name="devices">One for each of the plan's.</param>
    public static DeviceGroup[] For(BridgePlan plan, DeviceEngine[] devices)
    {
        var pixels = (plan.Config.AlignLatch ? [devices] : devices.Chunk(1)).Select(together => ForPixels(plan, together)).ToArray();
        var served = pixels.SelectMany(each => each._dimmed).SelectMany(outputs => outputs).ToHashSet();
        var dimmers =
            from output in devices.SelectMany(device => device.Outputs)
            where DimmerOf(output) is not null && !served.Contains(output)
            group output by DimmerOf(output)! into same
            select new DeviceGroup(
                $"dimmers in {same.Key.Universe}",
                plan,
                Array.FindAll(devices, device => device.Outputs.Any(same.Contains)),
                takers: [],
                dimmed: [.. same]
            );
        return [.. dimmers, .. pixels];
    }

    public Taker[] TakersOf(Feed feed) => _takers[feed.Index];

    /// <summary>Stages the dimmers that are in this feed.</summary>
    public void StageFaders(Feed feed)
    {
        foreach (var output in _dimmed[feed.Index])
        {
            output.Fader = feed.Levels[output.Plan.Settings.Dimmer!.Offset];
        }
    }

    /// <summary>What has been staged on the outputs is one picture.</summary>
    public void Release(TimeSpan now)
    {
        foreach (var device in _devices)
        {
            device.Release(now);
        }
    }

    private static DeviceGroup ForPixels(BridgePlan plan, DeviceEngine[] devices)
    {
        var outputs = devices.SelectMany(device => device.Outputs).ToArray();
        var takers = outputs.SelectMany(output => output.Plan.Map.Feeds.Select(feed => new Taker(output, feed))).ToArray();
        var dimmed = Array.FindAll(outputs, output => takers.Any(taker => taker.Feed.Id == DimmerOf(output)));
        return new DeviceGroup(plan.Config.AlignLatch ? "all" : devices[0].Plan.Name, plan, devices, takers, dimmed);
    }

    private static UniverseFeedId? DimmerOf(OutputEngine output) =>
        output.Plan.Settings.Dimmer is { } dimmer ? new UniverseFeedId(dimmer.Universe) : null;
}
