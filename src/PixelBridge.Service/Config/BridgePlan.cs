using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config;

/// <summary>A config that has been fitted to a board. It holds all that the service needs to run the config.</summary>
/// <param name="Outputs">The outputs of all the devices, in the config's order.</param>
internal sealed record BridgePlan(
    BridgeConfig Config,
    IReadOnlyList<OutputPlan> Outputs,
    IReadOnlyList<DevicePlan> Devices,
    IReadOnlyList<Problem> Warnings
)
{
    /// <summary>Where each output stands in the file, by its name.</summary>
    public required IReadOnlyDictionary<string, Place> OutputPlaces { get; init; }

    /// <summary>Where each top-level key stands in the file, by its name.</summary>
    public required IReadOnlyDictionary<string, Place> KeyPlaces { get; init; }

    /// <summary>The SPI buses, without the virtual ones.</summary>
    public IReadOnlyList<SpiPlan> Buses { get; } = [.. Devices.OfType<SpiPlan>().Where(bus => !bus.IsVirtual)];

    /// <summary>The one device that drives all the strings on GPIO pins, if there are any.</summary>
    public PinsPlan? Pins { get; } = Devices.OfType<PinsPlan>().SingleOrDefault();

    /// <summary>The universes of all the pixels and dimmers, in ascending order.</summary>
    public IReadOnlyList<UniversePlan> Universes { get; } = UniversesOf(Outputs);

    public IReadOnlyList<DdpRange> DdpRanges { get; } = [.. Outputs.SelectMany(output => FeedIds.RangesOf(output.Map)).Distinct()];

    /// <summary>Describes the plan in a few words, such as "2 outputs, 600 pixels, universes 1-4".</summary>
    public string Summary()
    {
        var outputs = Words.Count(Outputs.Count, "output");
        var pixels = Words.Count(Outputs.Sum(output => output.Map.LitPixels), "pixel");
        var inputs = Words.Inputs([.. Universes.Select(universe => universe.Universe)], ddp: DdpRanges.Count > 0);
        return $"{outputs}, {pixels}, {inputs}";
    }

    public DevicePlan DeviceOf(OutputPlan output) => Devices.First(device => device.Outputs.Contains(output));

    /// <summary>Where several outputs use one universe, this combines what they ask of it.</summary>
    private static List<UniversePlan> UniversesOf(IEnumerable<OutputPlan> outputs)
    {
        var usesByNumber = outputs.SelectMany(UniversesUsedBy).GroupBy(use => use.Universe.Number);
        var universes = new List<UniversePlan>();
        foreach (var uses in usesByNumber.OrderBy(uses => uses.Key))
        {
            var failsafe = uses.Max(use => use.Failsafe);
            var topFrameRate = uses.Min(use => use.TopFrameRate);
            var usedSlots = uses.Max(use => use.UsedSlots);
            universes.Add(new UniversePlan(new Universe(uses.Key), failsafe, topFrameRate, usedSlots));
        }

        return universes;
    }

    private static IEnumerable<UniversePlan> UniversesUsedBy(OutputPlan output)
    {
        var frameRate = (int)output.RefreshRate;
        foreach (var feed in output.Map.Feeds)
        {
            if (feed.Id is UniverseFeedId id)
            {
                var usedSlots = feed.Runs.Max(run => run.Offset + run.Length);
                yield return new UniversePlan(new Universe(id.Universe), FailsafeOf(output), frameRate, usedSlots);
            }
        }

        // A dimmer keeps its level when data is lost, whatever its output's onLoss says.
        if (output.Settings.Dimmer is { } dimmer)
        {
            yield return new UniversePlan(new Universe(dimmer.Universe), Failsafe.Hold, frameRate, dimmer.Channel);
        }
    }

    private static Failsafe FailsafeOf(OutputPlan output) =>
        output.Settings.OnLoss.Action switch
        {
            LossAction.Hold => Failsafe.Hold,
            LossAction.Color => Failsafe.Scene,
            _ => Failsafe.Zero,
        };
}
