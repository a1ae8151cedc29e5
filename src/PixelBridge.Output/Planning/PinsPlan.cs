using PixelBridge.Output.Dpi;
using PixelBridge.Output.Pins;
using PixelBridge.Output.Pio;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Planning;

/// <summary>The plan for the header's pins, which carry up to 24 outputs in one transfer.</summary>
/// <param name="Format">The format of the transfer. It has one lane for each output, in the same order.</param>
internal sealed record PinsPlan(IReadOnlyList<OutputPlan> Outputs, PinFormat Format) : DevicePlan(Outputs)
{
    public override string Name => "pins";

    public override double ClockHz => Format.Clock.Hz;

    public override TimeSpan Duration => Format.Duration;

    public override Trouble Hung => Format is PioFormat ? PioFaults.Hung : DpiFaults.Hung;

    public Lane LaneOf(OutputPlan output)
    {
        var index = Outputs.ToList().IndexOf(output);
        return Format.Lanes[index];
    }

    /// <summary>Starts the shorter strings late, so that all strings end together.</summary>
    public override DevicePlan Aligned(double slowest)
    {
        var longestBytes = Format.Bits / 8;
        var lanes = Format.Lanes.Select(lane => lane with { Start = longestBytes - lane.Bytes });
        var aligned = this with { Format = Format.With(lanes) };
        return aligned.WithRefreshRates(slowest);
    }

    public override bool IsSameAs(DevicePlan other) =>
        base.IsSameAs(other) && other is PinsPlan pins && Format.Sections.SequenceEqual(pins.Format.Sections);

    public override byte[] NewFrame() => Format.NewFrame();

    public override void Encode(ReadOnlySpan<byte[]> pixels, Span<byte> frame) => Format.Encode(pixels, frame);

    public override bool TryTakeOver(IPixelPort port) => port is IPinPort pins && pins.TryLoad(Format);

    protected override IEnumerable<Trouble> SignalWarnings(OutputPlan output)
    {
        var lane = LaneOf(output);
        var pulses = Format.PulsesOf(lane);
        var timing = lane.Timing;
        if (!pulses.HasLongLows(timing))
        {
            yield break;
        }

        var cure = Format is PioFormat ? "keep other chips off the pins, or use an SPI bus" : "use an SPI bus, or a Pi 5";
        yield return new Trouble(
            "The pixels should work, but a fussy batch may flicker on this pin.",
            $"If they do, {cure}.",
            $"The lows are longer than the {output.Settings.Chip.Name} datasheet allows: "
                + $"{pulses.T0L:0} ns after a 0 (limit {timing.T0L.Max}) and {pulses.T1L:0} ns after a 1 (limit {timing.T1L.Max}). "
                + "The highs, which carry the data, fit."
        );
    }
}
