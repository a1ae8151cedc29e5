using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config;

/// <summary>A config fitted to a board: all that the service needs to run it.</summary>
/// <param name="Outputs">Those of all the devices, in the config's order.</param>
internal sealed record BridgePlan(
    BridgeConfig Config,
    IReadOnlyList<OutputPlan> Outputs,
    IReadOnlyList<DevicePlan> Devices,
    IReadOnlyList<Problem> Warnings
)
{
    /// <summary>Where each output stands in the file, by its name.</summary>
    public required IReadOnlyDictionary<string, Place> OutputPlaces { get; init; }

    /// <summary>Where each top-level key does.</summary>
    public required IReadOnlyDictionary<string, Place> KeyPlaces { get; init; }

    /// <summary>The real SPI buses.</summary>
    public IReadOnlyList<SpiPlan> Buses { get; } = [.. Devices.OfType<SpiPlan>().Where(bus => !bus.IsVirtual)];

    public PinsPlan? Pins { get; } = Devices.OfType<PinsPlan>().SingleOrDefault();

    /// <summary>Those of pixels and of dimmers, ascending.</summary>
    public IReadOnlyList<UniversePlan> Universes { get; } =
    [
        .. from use in Outputs.SelectMany(UsesOf)
        group use by use.Universe.Number into uses
        orderby uses.Key
        select new UniversePlan(
            new Universe(uses.Key),
            uses.Max(use => use.Failsafe),
            uses.Min(use => use.TopFrameRate),
            uses.Max(use => use.UsedSlots)
        ),
    ];

    public IReadOnlyList<DdpRange> DdpRanges { get; } = [.. Outputs.SelectMany(output => FeedIds.RangesOf(output.Map)).Distinct()];

    /// <summary>Such as "2 outputs, 600 pixels, universes 1-4".</summary>
    public string Summary()
    {
        var outputs = Words.Count(Outputs.Count, "output");
        var pixels = Words.Count(Outputs.Sum(output => output.Map.LitPixels), "pixel");
        var inputs = Words.Inputs([.. Universes.Select(patch => patch.Universe)], ddp: DdpRanges.Count > 0);
        return $"{outputs}, {pixels}, {inputs}";
    }

    public DevicePlan DeviceOf(OutputPlan output) => Devices.First(device => device.Outputs.Contains(output));

    /// <summary>A dimmer is held through a loss, whatever its output does.</summary>
    private static IEnumerable<UniversePlan> UsesOf(OutputPlan output)
    {
        foreach (var feed in output.Map.Feeds)
        {
            if (feed.Id is UniverseFeedId { Universe: var number })
            {
                yield return new(
                    new Universe(number),
                    FailsafeOf(output),
                    (int)output.RefreshRate,
                    feed.Runs.Max(run => run.Offset + run.Length)
                );
            }
        }

        if (output.Settings.Dimmer is { } dimmer)
        {
            yield return new(new Universe(dimmer.Universe), Failsafe.Hold, (int)output.RefreshRate, dimmer.Channel);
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
