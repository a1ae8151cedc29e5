using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Benchmarks;

/// <summary>One output, and all that PixelBridge does for its frame after merging: mapping, colour and encoding.</summary>
internal sealed class SpiString
{
    private const int Slots = 512;

    private readonly DeviceEngine _device;
    private readonly byte[] _universes;
    private readonly byte[] _channels;
    private long _frameNumber;

    /// <param name="symbolBits">What the row is meant to measure. Another plan is refused, as is one that would not dither.</param>
    public SpiString(
        int pixels,
        string chip,
        int symbolBits,
        ColorSettings color,
        InputFormat input = InputFormat.Rgb,
        string order = "GRB"
    )
    {
        var segment = new Segment(pixels, new UniverseAddress(1, 1), input, ColorOrder.Of(order));
        var settings = new OutputSettings(chip, VirtualDevice.Instance, ChipCatalog.Find(chip)!, new([segment])) { Color = color };
        var plan = SpiPlanner.Plan(settings, SpiBus.Virtual, out _);
        if (plan?.Format is not SingleWireFormat format || format.Symbols.Length != symbolBits)
        {
            throw new InvalidOperationException($"{chip} is no longer planned with {symbolBits}-bit symbols; choose another chip.");
        }

        if (color.Dither && plan.Output.Dither.Cycle == 1)
        {
            throw new InvalidOperationException($"{pixels} pixels of {chip} are too many to dither; choose fewer.");
        }

        var link = new DeviceLink(() => { });
        _device = new DeviceEngine(plan, [new OutputEngine(plan.Output, new OutputCounters())], link);
        _universes = new byte[Slots * plan.Output.Map.Feeds.Length];
        _channels = new byte[plan.Output.Map.Channels];
        new Random(1).NextBytes(_universes);
    }

    /// <summary>A new frame from the console.</summary>
    public byte[] Frame()
    {
        var output = _device.Outputs[0];
        var feeds = output.Plan.Map.Feeds;
        for (var index = 0; index < feeds.Length; index++)
        {
            feeds[index].Copy(_universes.AsSpan(index * Slots, Slots), _channels);
        }

        _frameNumber++;
        output.Stage(new Picture(_channels, _frameNumber), TimeSpan.Zero);
        _device.ShowStaged(TimeSpan.Zero);
        return _device.Take(TimeSpan.Zero);
    }
}
