using PixelBridge.Output.Pins;

namespace PixelBridge.Output.Pio;

/// <summary>
/// The frames of the Pi 5's PIO block. The reset is part of the frame, as words during which no lane is sending, so that neither a short
/// sleep nor a quick kernel can shorten it.
/// </summary>
internal sealed class PioFormat : PinFormat
{
    /// <summary>The size of one DMA block. A frame must fit in one, because the data would pause between two.</summary>
    public const int BufferBytes = 1 << 20;

    /// <summary>
    /// The state machine can hold 17 words. With more reset words than that, every data bit has left the pins by the time that the
    /// machine has taken the frame's last word.
    /// </summary>
    private const int FewestResetWords = 20;

    /// <summary>Kernels before 6.18 give up on a transfer after a second.</summary>
    private const double LongestFrameNs = 0.9e9;

    private readonly int _resetWords;

    public PioFormat(IEnumerable<Lane> lanes, PinPulses pulses)
        : base(lanes)
    {
        Pulses = pulses;
        var wordsInReset = (int)(NeededResetUs * 1000 / pulses.PeriodNs) + 1;
        _resetWords = Math.Max(FewestResetWords, wordsInReset);
    }

    /// <summary>The pulses that all lanes share.</summary>
    public PinPulses Pulses { get; }

    public override string Route => "PIO";

    public override PinClock Clock => Pulses.Clock;

    public override int MostBits
    {
        get
        {
            var mostWords = (int)Math.Min(BufferBytes / sizeof(uint), LongestFrameNs / Pulses.PeriodNs);

            // Strings that all differ in length need a mask word each.
            const int MostMaskWords = Transposer.Rows;
            return mostWords - MostMaskWords - Tail().Length;
        }
    }

    public override TimeSpan Duration => TimeSpan.FromMicroseconds((Bits + _resetWords) * Pulses.PeriodNs / 1000);

    public override double ResetUs => _resetWords * Pulses.PeriodNs / 1000;

    public override PinFormat With(IEnumerable<Lane> lanes) => new PioFormat(lanes, Pulses);

    public override PinPulses PulsesOf(Lane lane) => Pulses;

    public override int GapBefore(int bit) => Sections.Any(section => section.FirstBit == bit) ? PioProgram.MaskCycles : 0;

    /// <summary>
    /// An empty mask silences all lanes for the reset. A second one at the end makes the machine idle until the next frame.
    /// </summary>
    protected override uint[] Tail() => [MaskFlag, .. new uint[_resetWords], MaskFlag];
}
