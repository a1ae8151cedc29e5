using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Emulation;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;

namespace PixelBridge.Output.Tests;

internal static class Make
{
    public static Segment Strip(int pixels, int universe = 1, InputFormat input = InputFormat.Rgb, string order = "RGB") =>
        new(pixels, new UniverseAddress(universe, 1), input, ColorOrder.Of(order));

    public static OutputSettings Settings(string chip, params Segment[] segments) =>
        new("out", VirtualDevice.Instance, ChipCatalog.Find(chip)!, new(segments));

    public static OutputSettings Settings(int pixels = 1) => Settings("tm1804", Strip(pixels));

    public static SpiPlan Plan(this OutputSettings settings, SpiBus? bus = null) =>
        SpiPlanner.Plan(settings, bus ?? SpiBus.Virtual, out var refusal) ?? throw new InvalidOperationException(refusal);

    public static TimeSpan Ms(double milliseconds) => TimeSpan.FromMilliseconds(milliseconds);

    /// <summary>What emulated chips latch from these SPI bytes.</summary>
    public static byte[] Latch(this SpiPlan plan, ReadOnlySpan<byte> frame)
    {
        var chain = EmulatedChain.For(plan.Format);
        Assert.Null(chain.Receive(frame));
        return chain.Latched;
    }

    /// <summary>From channels, through the encoder, out of the emulator.</summary>
    public static byte[] Show(this OutputSettings settings, params byte[] channels)
    {
        var plan = settings.Plan();
        var renderer = new FrameRenderer(plan.Output);
        renderer.RenderChannels(channels);
        return plan.Latch(plan.Encode(renderer));
    }

    public static byte[] Encode(this SpiPlan plan, FrameRenderer renderer)
    {
        var frame = plan.NewFrame();
        plan.Encode([renderer.Pixels], frame);
        return frame;
    }

    public static DeviceEngine Engine(this DevicePlan plan, DeviceLink? link = null)
    {
        link ??= new DeviceLink(() => { });
        return new DeviceEngine(plan, plan.Outputs.Select(output => new OutputEngine(output, new())), link);
    }
}
