using PixelBridge.Output.Driving;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Rendering;
using PixelBridge.Protocol.Framing;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Config;
using PixelBridge.Service.Runtime.Choosing;

namespace PixelBridge.Service.Runtime.Routing;

/// <summary>An output that has pixels in a feed, and where in the feed they lie.</summary>
internal sealed record FeedUser(OutputAssignment Output, MappedFeed Feed);

/// <summary>
/// Leads one of the receiver's groups of feeds to the devices that change together. That is a single device, or all of them with
/// alignLatch. A universe that holds only dimmers for a device is a group of its own.
/// </summary>
internal sealed class DeviceGroup
{
    private readonly DeviceEngine[] _devices;

    // These two have an entry for each feed, in the order of the group's plan.
    private readonly FeedUser[][] _users;
    private readonly OutputEngine[][] _dimmed;

    /// <param name="outputs">The outputs whose pixels it feeds.</param>
    /// <param name="dimmed">The outputs whose dimmers it feeds.</param>
    private DeviceGroup(string name, BridgePlan plan, DeviceEngine[] devices, OutputAssignment[] outputs, OutputEngine[] dimmed)
    {
        var users = outputs.SelectMany(output => output.Engine.Plan.Map.Feeds.Select(feed => new FeedUser(output, feed)));
        var usersByFeed = users.ToLookup(user => user.Feed.Id);
        var dimmedByFeed = dimmed.ToLookup(FeedId (output) => DimmerFeedOf(output)!);
        Plan = new FeedGroupPlan(
            name,
            [.. plan.Universes.Where(patch => IsUsed(FeedIds.Of(patch)))],
            [.. plan.DdpRanges.Where(range => IsUsed(FeedIds.Of(range)))]
        );

        FeedId[] feeds = [.. Plan.Universes.Select(FeedIds.Of), .. Plan.Ranges.Select(FeedIds.Of)];
        _devices = devices;
        _users = Array.ConvertAll(feeds, id => usersByFeed[id].ToArray());
        _dimmed = Array.ConvertAll(feeds, id => dimmedByFeed[id].ToArray());
        Outputs = outputs;

        bool IsUsed(FeedId id) => usersByFeed.Contains(id) || dimmedByFeed.Contains(id);
    }

    public FeedGroupPlan Plan { get; }

    /// <summary>The outputs whose pixels it feeds.</summary>
    public OutputAssignment[] Outputs { get; }

    /// <summary>
    /// Makes all the groups of a plan. A dimmer in a universe where its device has pixels is part of that device's frames. Any other
    /// universe of dimmers gets a group of its own, so that no frame of pixels waits for it. Those groups come first, so that a sync
    /// moves the dimmer before it shows the picture.
    /// </summary>
    public static DeviceGroup[] For(BridgePlan plan, DeviceEngine[] devices, OutputAssignment[] outputs)
    {
        DeviceGroup[] pixelGroups = plan.Config.AlignLatch
            ? [ForPixels("all", plan, devices, outputs)]
            : [.. devices.Select(device => ForPixels(device.Plan.Name, plan, [device], outputs))];

        var dimmedWithTheirPixels = pixelGroups.SelectMany(group => group._dimmed).SelectMany(dimmed => dimmed);
        var dimmerGroups = devices
            .SelectMany(device => device.Outputs)
            .Where(output => DimmerFeedOf(output) is not null)
            .Except(dimmedWithTheirPixels)
            .GroupBy(output => DimmerFeedOf(output)!.Universe)
            .Select(dimmed => ForDimmers(dimmed.Key, plan, devices, [.. dimmed]));
        return [.. dimmerGroups, .. pixelGroups];
    }

    public FeedUser[] UsersOf(Feed feed) => _users[feed.Index];

    /// <summary>Gives each output whose dimmer is in this feed its fader's level.</summary>
    public void StageFaders(Feed feed)
    {
        foreach (var output in _dimmed[feed.Index])
        {
            output.Fader = feed.Levels[output.Plan.Settings.Dimmer!.Offset];
        }
    }

    /// <summary>Shows what has been staged on the outputs, as one picture.</summary>
    public void ShowStaged(TimeSpan now)
    {
        foreach (var device in _devices)
        {
            device.ShowStaged(now);
        }
    }

    private static DeviceGroup ForPixels(string name, BridgePlan plan, DeviceEngine[] devices, OutputAssignment[] allOutputs)
    {
        var engines = devices.SelectMany(device => device.Outputs).ToArray();
        var feeds = engines.SelectMany(engine => engine.Plan.Map.Feeds).Select(feed => feed.Id).ToHashSet();
        var dimmed = Array.FindAll(engines, engine => DimmerFeedOf(engine) is { } feed && feeds.Contains(feed));
        var outputs = Array.FindAll(allOutputs, output => engines.Contains(output.Engine));
        return new DeviceGroup(name, plan, devices, outputs, dimmed);
    }

    private static DeviceGroup ForDimmers(int universe, BridgePlan plan, DeviceEngine[] allDevices, OutputEngine[] dimmed)
    {
        var devices = Array.FindAll(allDevices, device => device.Outputs.Any(dimmed.Contains));
        return new DeviceGroup($"dimmers in {universe}", plan, devices, outputs: [], dimmed);
    }

    private static UniverseFeedId? DimmerFeedOf(OutputEngine output) =>
        output.Plan.Settings.Dimmer is { } dimmer ? new UniverseFeedId(dimmer.Universe) : null;
}
