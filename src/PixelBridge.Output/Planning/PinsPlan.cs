using PixelBridge.Output.Dpi;
using PixelBridge.Output.Pins;
using PixelBridge.Output.Pio;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Planning;

/// <summary>The header's pins: up to 24 outputs that change in one transfer.</summary>
/// <param name="Format">It has one lane for each output, in the same order.</param>
internal sealed record PinsPlan(IReadOnlyList<OutputPlan> Outputs, PinFormat Format) : DevicePlan(Outputs)
{
    public override string Name => "pins";

    public override double ClockHz => Format.Clock.Hz;

    public override TimeSpan Duration => Format.Duration;

    public override Trouble Hung => Format is PioFormat ? PioFaults.Hung : DpiFaults.Hung;

    public Lane LaneOf(OutputPlan output) => Format.Lanes.Where((_, index) => Outputs[index] == output).First();

    /// <summary>The shorter strings start late.</summary>
    public override DevicePlan Aligned(double slowest) =>
        (this with { Format = Format.With(Format.Lanes.Select(lane => lane with { Start = (Format.Bits / 8) - lane.Bytes })) }).WithRefreshRates(
            slowest
        );

    public override bool IsSameAs(DevicePlan other) =>
        base.IsSameAs(other) && other is PinsPlan pins && Format.Stretches.SequenceEqual(pins.Format.Stretches);

    public override byte[] NewFrame() => Format.NewFrame();

    public override void Encode(ReadOnlySpan<byte[]> pixels, Span<byte> frame) => Format.Encode(pixels, frame);

    public override bool TryTakeOver(IPixelPort port) => port is IPinPort pins && pins.TryLoad(Format);

    protected override IEnumerable<Trouble> SignalWarnings(OutputPlan output)
    {
        var (lane, chip) = (LaneOf(output), output.Settings.Chip.Name);
        var (pulses, timing) = (Format.PulsesOf(lane), lane.Timing);
        if (pulses.HasLongLows(timing))
        {
            yield return new Trouble(
                "The pixels should work, but a fussy batch may flicker on this pin.",
                $"If they do, {(Format is PioFormat ? "keep other chips off the pins, or use an SPI bus" : "use an SPI bus, or a Pi 5")}.",
                $"The lows are longer than the {chip} datasheet allows: {pulses.T0L:0} ns after a 0 (limit {timing.T0L.Max}) "
                    + $"and {pulses.T1L:0} ns after a 1 (limit {timing.T1L.Max}). The highs, which carry the data, fit."
            );
        }
    }
}
