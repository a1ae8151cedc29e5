using static PixelBridge.Output.Chips.PulseTiming;

namespace PixelBridge.Output.Chips;

/// <summary>
/// The built-in chips. Where a chip's revisions differ, a window is what all of them accept. Where no waveform can suit them all,
/// a comment says which limit is ignored.
/// </summary>
internal static class ChipCatalog
{
    private const string Datasheet = "datasheet";
    private const string Revisions = "datasheets, several revisions";
    private const string Libraries = "NeoPixelBus and FastLED";

    private static readonly ColorOrder Rgb = ColorOrder.Of("RGB");
    private static readonly ColorOrder Grb = ColorOrder.Of("GRB");
    private static readonly ColorOrder Bgr = ColorOrder.Of("BGR");
    private static readonly ColorOrder Rgbw = ColorOrder.Of("RGBW");

    private static readonly PulseTiming TitanHigh = new(T0H: new(350, 450), T1H: new(700, 1000), ShortestBitNs: 1200, ResetUs: 24);
    private static readonly PulseTiming TitanLow = new(T0H: new(500, 900), T1H: new(1600, 2000), ShortestBitNs: 2400, ResetUs: 24);
    private static readonly PulseTiming TitanIdleHigh = new(new(310, 410), new(650, 1000), 1200, 200);
    private static readonly PulseTiming Worldsemi = new(new(220, 380), new(580, 1000), 1250, 280)
    {
        T0L = new(580, 1000),
        T1L = new(580, 1000),
    };

    // Only the WS2812B's V5 datasheet asks for a T1L of 580 ns or more. The two earlier ones forbid that, so V5's limit is ignored.
    private static readonly PulseTiming Ws2812b = new(new(220, 380), new(750, 1000), 1250, 300)
    {
        T0L = new(750, 1000),
        T1L = new(220, 420),
    };
    private static readonly PulseTiming Ucs = new(Window.Around(400, 40), Window.Around(800, 80), 1200, 300);

    /// <summary>Some chips start a demo of their own when they get no data. The TM1814 does so after 450 ms.</summary>
    private static readonly TimeSpan BeforeDemo = TimeSpan.FromMilliseconds(300);

    public static IReadOnlyList<Chip> All { get; } =
    [
        new SingleWireChip("tm1803", Rgb, Mirrored(340, 680, 75, 24), Mirrored(680, 1360, 150, 24)) { Source = Datasheet },
        new SingleWireChip("tm1804", Rgb, TitanHigh, TitanLow) { Milliamps = 45, Source = Datasheet },
        new SingleWireChip("tm1809", Rgb, TitanHigh with { ResetUs = 200 }, TitanLow with { ResetUs = 200 })
        {
            PixelsPerChip = 3,
            Milliamps = 45,
            Source = Datasheet,
        },
        new SingleWireChip("tm1809-rev1", Rgb, Mirrored(320, 600, 70, 24), Mirrored(600, 1200, 150, 24))
        {
            PixelsPerChip = 3,
            Milliamps = 80,
            Source = "datasheet, revision 1",
        },
        new SingleWireChip("tm1812", Rgb, TitanHigh)
        {
            PixelsPerChip = 4,
            Milliamps = 45,
            Source = Datasheet,
        },
        new SingleWireChip("tm1814", ColorOrder.Of("WRGB"), TitanIdleHigh)
        {
            IdlesHigh = true,
            Drive = new(Least: 6.5, Step: 0.5, Default: 16.5),
            Resend = BeforeDemo,
            Source = Datasheet,
        },
        // A TM1829 would read a first byte of 255 as a current setting.
        new SingleWireChip("tm1829", Rgb, new(new(150, 450), new(600, 1000), 1200, 500))
        {
            IdlesHigh = true,
            FirstByteCap = 254,
            Source = Datasheet,
        },
        // The preamble FF FF FF lets a TM1914 choose between its two inputs. Sources disagree on the other two modes.
        new SingleWireChip("tm1914", Rgb, TitanIdleHigh with { ShortestBitNs = 1250 })
        {
            IdlesHigh = true,
            Preamble = "FFFFFF",
            Resend = BeforeDemo,
            Source = Datasheet,
        },
        new SingleWireChip(
            "ws2811",
            Rgb,
            Worldsemi,
            new(Window.Around(500, 150), Window.Around(1200, 150), 2400, 280)
            {
                T0L = Window.Around(2000, 150),
                T1L = Window.Around(1300, 150),
            }
        )
        {
            Milliamps = 18.5,
            Source = "datasheet; low speed as reported of the older one",
        },
        new SingleWireChip("ws2812b", Grb, Ws2812b) { Source = Revisions },
        // SPI can make no waveform that has both the older datasheet's T1H and V5's T1L of 580 ns or more, so V5's limit is ignored.
        new SingleWireChip("ws2813", Grb, new(new(300, 380), new(750, 1000), 1250, 300) { T0L = new(580, 1000), T1L = new(300, 1000) })
        {
            Milliamps = 18,
            Source = Revisions,
        },
        new SingleWireChip("ws2814", Rgbw, Worldsemi) { Source = Datasheet },
        // The first datasheet's T1L ends at 420 ns, and the WS2815B's starts at 600 ns. The first limit is ignored.
        new SingleWireChip("ws2815", Grb, new(new(220, 380), new(580, 840), 1250, 280) { T0L = new(900, 1600), T1L = new(600, 5000) })
        {
            Milliamps = 15,
            HasLedsInSeries = true,
            Source = Revisions,
        },
        // NeoPixelBus's author read both datasheets, and found that the WS2805 has the WS2814's timing (NeoPixelBus issue 791).
        // The current is the highest figure that is given.
        new SingleWireChip("ws2805", ColorOrder.Of("RGBWC"), Worldsemi)
        {
            Milliamps = 14,
            SecondHand = true,
            Source = "the datasheet as NeoPixelBus reports it",
        },
        // WLED sends an FW1906 the pulses of a WS2812, and six bytes for each chip, of which the last is unused.
        new SingleWireChip("fw1906", ColorOrder.Of("GRBCW"), Ws2812b)
        {
            SpareOutputs = 1,
            SecondHand = true,
            Source = "WLED's timing",
        },
        new SingleWireChip("sk6812", Grb, new(new(200, 400), new(600, 1000), 1200, 80) { T0L = AtLeast(800) }) { Source = Datasheet },
        new SingleWireChip(
            "sk6812-rgbw",
            ColorOrder.Of("GRBW"),
            new(Window.Around(300, 150), Window.Around(600, 150), 1200, 80) { T0L = Window.Around(900, 150), T1L = Window.Around(600, 150) }
        )
        {
            Source = Datasheet,
        },
        new SingleWireChip("sm16703", Rgb, new(new(200, 400), new(800, 1000), 1200, 200) { T0L = AtLeast(800) }) { Source = Datasheet },
        new SingleWireChip("gs8208", Rgb, Mirrored(300, 900, 50, 300) with { ShortestBitNs = 1200 })
        {
            Milliamps = 17.5,
            Resend = BeforeDemo,
            Source = Revisions,
        },
        // Neither a reset time nor a tolerance is known for the UCS1903's low speed. Similar chips take 300 µs and 150 ns.
        new SingleWireChip("ucs1903", Rgb, Ucs, new(Window.Around(500, 150), Window.Around(2000, 150), 2400, 300))
        {
            SecondHand = true,
            Source = "FastLED and its users' reports",
        },
        new SingleWireChip("ucs8903", Rgb, Ucs)
        {
            BitsPerColor = 16,
            SecondHand = true,
            Source = "WLED's timing",
        },
        new SingleWireChip("ucs8904", Rgbw, Ucs with { T1H = Window.Around(850, 80), T0L = AtLeast(850), T1L = AtLeast(400) })
        {
            BitsPerColor = 16,
            Milliamps = 17,
            SecondHand = true,
            Source = "a user's report",
        },
        new ClockedChip("ws2801", Rgb, Framing.Ws2801, 1_000_000) { Source = Datasheet },
        new ClockedChip("apa102", Bgr, Framing.Apa102, 4_000_000) { Source = Libraries },
        new ClockedChip("sk9822", Bgr, Framing.Apa102, 4_000_000) { Source = Libraries },
        new ClockedChip("lpd8806", Grb, Framing.Lpd8806, 2_000_000) { BitsPerColor = 7, Source = Libraries },
        new ClockedChip("p9813", Bgr, Framing.P9813, 1_000_000) { Source = "FastLED" },
    ];

    public static Chip? Find(string name) => All.FirstOrDefault(chip => chip.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
