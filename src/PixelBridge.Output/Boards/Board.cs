namespace PixelBridge.Output.Boards;

internal enum BoardFamily
{
    Unknown,

    /// <summary>This family has the Pi 3, the Pi 3+ and the Zero 2 W.</summary>
    Pi3,
    Pi4,
    Pi5,
}

/// <summary>What is known of a kind of board, from its device tree and its SPI drivers.</summary>
internal sealed record Board(BoardFamily Family, string Name)
{
    /// <summary>On the Broadcom controller, the kernel silently splits a transfer of more bytes, which would pause the frame.</summary>
    public const int LongestBroadcomTransfer = 65_532;

    private const string Pi5OverlaySuffix = "-pi5";

    private static readonly HeaderBus MainBus = new(0, Gpio: 10, Pin: 19, ClockPin: 23, ChipSelectGpios: [8, 7], HasDma: true);

    /// <summary>The auxiliary controller idles for two clocks after every three bytes, so it cannot make single-wire pulses.</summary>
    private static readonly HeaderBus AuxiliaryBus = new(
        1,
        Gpio: 20,
        Pin: 38,
        ClockPin: 40,
        ChipSelectGpios: [18, 17, 16],
        HasDma: false,
        CarriesSingleWire: false
    );

    public static Board Unknown { get; } = new(BoardFamily.Unknown, "unknown board");

    /// <summary>The source clocks that the SPI divider may be fed, with the usual one first.</summary>
    public IReadOnlyList<int> ClocksHz =>
        Family switch
        {
            BoardFamily.Pi3 => [400_000_000, 250_000_000],
            BoardFamily.Pi4 => [500_000_000, 550_000_000],
            BoardFamily.Pi5 => [200_000_000],
            _ => [500_000_000, 400_000_000, 250_000_000, 200_000_000],
        };

    /// <summary>The SPI buses that come out on the 40-pin header.</summary>
    public IReadOnlyList<HeaderBus> Buses =>
        Family switch
        {
            BoardFamily.Pi3 => [MainBus, AuxiliaryBus],
            BoardFamily.Pi4 =>
            [
                MainBus,
                AuxiliaryBus,
                new(3, Gpio: 2, Pin: 3, ClockPin: 5, ChipSelectGpios: [0, 24], HasDma: false),
                new(4, Gpio: 6, Pin: 31, ClockPin: 26, ChipSelectGpios: [4, 25], HasDma: false),
                new(5, Gpio: 14, Pin: 8, ClockPin: 10, ChipSelectGpios: [12, 26], HasDma: false),
                new(6, Gpio: 20, Pin: 38, ClockPin: 40, ChipSelectGpios: [18, 27], HasDma: false),
            ],
            BoardFamily.Pi5 =>
            [
                MainBus,
                new(1, Gpio: 20, Pin: 38, ClockPin: 40, ChipSelectGpios: [18, 17, 16], HasDma: true),
                new(2, Gpio: 2, Pin: 3, ClockPin: 5, ChipSelectGpios: [0, 24], HasDma: true, OverlaySuffix: Pi5OverlaySuffix),
                new(3, Gpio: 6, Pin: 31, ClockPin: 26, ChipSelectGpios: [4, 25], HasDma: true, OverlaySuffix: Pi5OverlaySuffix),
                new(5, Gpio: 14, Pin: 8, ClockPin: 10, ChipSelectGpios: [12, 26], HasDma: true, OverlaySuffix: Pi5OverlaySuffix),
            ],
            _ => [],
        };

    /// <summary>Whether the SPI clock follows the core clock, which slows down when the board is idle.</summary>
    public bool HasScalingClock => Family is BoardFamily.Pi3 or BoardFamily.Pi4;

    /// <summary>Whether strings on the pins are driven by the display controller, which takes the whole header. A Pi 5 uses PIO.</summary>
    public bool UsesDpi => Family is BoardFamily.Pi3 or BoardFamily.Pi4;

    private bool HasBroadcomSpi => Family is BoardFamily.Pi3 or BoardFamily.Pi4;

    /// <returns>The bus with this number, or null if it is not on the header.</returns>
    public HeaderBus? Header(int bus) => Buses.FirstOrDefault(header => header.Number == bus);

    /// <param name="dma">Whether the kernel says that the bus has DMA channels, or null if the kernel could not be asked.</param>
    public SpiBus Bus(int number, bool? dma = null)
    {
        var hasDma = dma ?? Header(number)?.HasDma;
        return new SpiBus(ClocksHz)
        {
            // Nobody has published whether the Pi 5 pauses between bytes, so it is assumed to pause.
            Gapless = HasBroadcomSpi && number == 0 && hasDma == true,
            HasDma = Family == BoardFamily.Unknown ? null : hasDma,
            LongestTransfer = HasBroadcomSpi ? LongestBroadcomTransfer : int.MaxValue,
        };
    }

    /// <summary>Tells the user what to do about a /dev/spidev file that does not exist.</summary>
    public string HowToEnable(int bus, int chipSelect)
    {
        if (Family == BoardFamily.Unknown)
        {
            return $"Turn on SPI bus {bus} in this board's boot settings (on a Raspberry Pi, "
                + $"bus 0 needs {MainBus.EnableLine} in config.txt), or try \"device\": \"virtual\".";
        }

        if (Header(bus) is not { } header)
        {
            return $"This board has no SPI bus {bus} on its header. Use bus {string.Join(", ", Buses.Select(other => other.Number))}.";
        }

        if (!header.Has(chipSelect))
        {
            return $"Use /dev/spidev{bus}.0: the chip select is not wired to the pixels.";
        }

        return $"Add the line {header.EnableLine} to /boot/firmware/config.txt and reboot; 'sudo pixelbridge setup' does it for you.";
    }
}
