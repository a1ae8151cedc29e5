namespace PixelBridge.Output.Boards;

/// <summary>Where an SPI bus comes out on the 40-pin header, and the line of config.txt that turns it on.</summary>
/// <param name="Gpio">The GPIO number of its data output.</param>
/// <param name="Pin">The header pin of its data output.</param>
/// <param name="ClockPin">The header pin of its clock.</param>
/// <param name="ChipSelectGpios">The GPIO on which its overlays put each chip select, unless a parameter moves it.</param>
internal sealed record HeaderBus(
    int Number,
    int Gpio,
    int Pin,
    int ClockPin,
    IReadOnlyList<int> ChipSelectGpios,
    bool HasDma,
    bool CarriesSingleWire = true,
    string OverlaySuffix = ""
)
{
    public string EnableLine => Number == 0 ? "dtparam=spi=on" : $"dtoverlay={Overlay(chipSelects: 1)}";

    /// <summary>The GPIOs of data in, data out and the clock, which have consecutive numbers on every bus.</summary>
    public IReadOnlyList<int> SignalGpios => [Gpio - 1, Gpio, Gpio + 1];

    /// <summary>The GPIOs of the chip selects that <see cref="EnableLine"/> turns on.</summary>
    public IReadOnlyList<int> UsualChipSelectGpios => [.. ChipSelectGpios.Take(UsualChipSelects)];

    /// <summary>All the GPIOs that the bus takes when <see cref="EnableLine"/> has turned it on.</summary>
    public IReadOnlyList<int> UsualGpios => [.. SignalGpios, .. UsualChipSelectGpios];

    private int UsualChipSelects => Number == 0 ? 2 : 1;

    public string Overlay(int chipSelects) => $"spi{Number}-{chipSelects}cs{OverlaySuffix}";

    /// <summary>Whether <see cref="EnableLine"/> makes a device with this chip select.</summary>
    public bool Has(int chipSelect) => chipSelect < UsualChipSelects;
}
