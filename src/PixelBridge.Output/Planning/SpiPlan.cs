using PixelBridge.Output.Boards;
using PixelBridge.Output.Spi;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Output.Planning;

/// <summary>The plan for an SPI bus, which may be real or emulated. A bus carries one output.</summary>
internal sealed record SpiPlan : DevicePlan
{
    public SpiPlan(OutputPlan output, WireFormat format)
        : base([output]) => Format = format;

    public WireFormat Format { get; }

    public OutputPlan Output => Outputs[0];

    public OutputSettings Settings => Output.Settings;

    /// <summary>The spidev device. Only a plan that is not <see cref="IsVirtual"/> has one.</summary>
    public SpiAddress Address => (SpiAddress)Settings.Device;

    public override string Name => Settings.Wire;

    public override bool IsVirtual => Settings.Device is VirtualDevice;

    public override double ClockHz => 1e9 / Format.BitNs;

    public override TimeSpan Duration => Format.Duration;

    public override TimeSpan Rest => Format.Rest;

    public override Trouble Hung => SpiFaults.Hung(Settings.DeviceName);

    public override bool IsSameAs(DevicePlan other) =>
        base.IsSameAs(other)
        && other is SpiPlan bus
        && Format.RequestHz == bus.Format.RequestHz
        && Format.FrameBytes == bus.Format.FrameBytes;

    public override byte[] NewFrame() => Format.NewFrame();

    public override void Encode(ReadOnlySpan<byte[]> pixels, Span<byte> frame) => Format.Encode(pixels[0], frame);

    protected override IEnumerable<Trouble> SignalWarnings(OutputPlan output) => SpiPlanner.Warnings(this);
}
