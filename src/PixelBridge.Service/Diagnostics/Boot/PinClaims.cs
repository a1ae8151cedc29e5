using System.Globalization;
using PixelBridge.Output.Boards;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>
/// Works out which drivers will have the header's pins at the next boot, going by the stock device trees. An overlay that is not
/// listed here goes unnoticed.
/// </summary>
internal static class PinClaims
{
    private const string Pi5Suffix = "-pi5";

    private static readonly int[] I2cGpios = [2, 3];
    private static readonly int[] I2sGpios = [18, 19, 20, 21];
    private static readonly int[] SerialConsoleGpios = [14, 15];

    private static readonly Dictionary<string, int[]> SerialPorts = new()
    {
        // Both of these give the header the serial port that Bluetooth had.
        ["disable-bt"] = [14, 15],
        ["miniuart-bt"] = [14, 15],
        ["uart2"] = [0, 1],
        ["uart3"] = [4, 5],
        ["uart4"] = [8, 9],
        ["uart5"] = [12, 13],
    };

    private static readonly Dictionary<string, int[]> Pi5SerialPorts = new()
    {
        ["uart0"] = [14, 15],
        ["uart1"] = [0, 1],
        ["uart2"] = [4, 5],
        ["uart3"] = [8, 9],
        ["uart4"] = [12, 13],
    };

    /// <summary>The overlays of common I2S sound cards have names that begin like this.</summary>
    private static readonly string[] SoundCardPrefixes =
    [
        "hifiberry-",
        "iqaudio-",
        "justboom-",
        "rpi-dac",
        "i2s-dac",
        "max98357a",
        "googlevoicehat",
    ];

    private static readonly Dictionary<string, MovablePin[]> OverlaysWithMovablePins = new()
    {
        ["w1-gpio"] = [new("gpiopin", 4)],
        ["gpio-fan"] = [new("gpiopin", 12)],
        ["gpio-ir"] = [new("gpio_pin", 18)],
        ["gpio-poweroff"] = [new("gpiopin", 26)],
        ["gpio-shutdown"] = [new("gpio_pin", 3)],
        ["i2c-gpio"] = [new("i2c_gpio_sda", 23), new("i2c_gpio_scl", 24)],
        ["pps-gpio"] = [new("gpiopin", 18)],
        ["pwm"] = [new("pin", 18)],
        ["pwm-2chan"] = [new("pin", 18), new("pin2", 19)],
        ["ws2812-pio"] = [new("gpio", 4)],
    };

    public static IReadOnlyList<PinClaim> All(BootConfig boot, Board board)
    {
        var claims = new List<PinClaim>();
        claims.AddRange(board.Buses.Select(bus => OfBus(bus, boot)).OfType<BusClaim>());
        if (boot.LineEnabling("i2c_arm", "i2c", "i2c1") is { } i2cLine)
        {
            claims.Add(new PinClaim("I2C", I2cGpios, i2cLine));
        }

        if (boot.LineEnabling("i2s") is { } i2sLine)
        {
            claims.Add(new PinClaim("I2S audio", I2sGpios, i2sLine));
        }

        if (LineEnablingSerialConsole(boot, board) is { } serialLine)
        {
            claims.Add(new PinClaim("the serial port", SerialConsoleGpios, serialLine));
        }

        foreach (var overlay in boot.Overlays)
        {
            var gpios = GpiosOf(overlay, board);
            if (gpios.Count > 0)
            {
                claims.Add(new PinClaim($"the overlay {overlay.Name}", gpios, overlay.Line));
            }
        }

        return claims;
    }

    /// <returns>The bus's claim, or null if the boot files leave the bus off.</returns>
    public static BusClaim? OfBus(HeaderBus bus, BootConfig boot)
    {
        // The last overlay for the bus decides its chip selects. It also overrides dtparam=spi=on, wherever that line stands.
        foreach (var overlay in boot.Overlays.Reverse())
        {
            for (var chipSelectCount = bus.ChipSelectGpios.Count; chipSelectCount >= 0; chipSelectCount--)
            {
                if (overlay.Name == bus.Overlay(chipSelectCount))
                {
                    return OfBusOverlay(bus, overlay, chipSelectCount);
                }
            }
        }

        return bus.Number == 0 && boot.LineEnabling("spi") is { } line ? BusClaim.Usual(bus, line) : null;
    }

    /// <summary>
    /// Finds every claim that must be turned off to free these pins. That includes claims which appear only once others are off.
    /// For example, turning off a bus's overlay may uncover an earlier dtparam=spi=on.
    /// </summary>
    public static IReadOnlyList<PinClaim> On(IEnumerable<int> gpios, BootConfig boot, Board board)
    {
        var claims = All(boot, board).Where(claim => claim.Gpios.Intersect(gpios).Any()).ToArray();
        if (claims.Length == 0)
        {
            return [];
        }

        var withTheseOff = boot.Without(claims.Select(claim => claim.Line!));
        return [.. claims, .. On(gpios, withTheseOff, board)];
    }

    private static BusClaim OfBusOverlay(HeaderBus bus, Overlay overlay, int chipSelectCount)
    {
        // The first of a bus's signals is its input, MISO.
        IReadOnlyList<int> signals = BootSetting.IsOn(overlay["no_miso"]) ? [.. bus.SignalGpios.Skip(1)] : bus.SignalGpios;
        var chipSelects = bus.ChipSelectGpios.Take(chipSelectCount).Select((usual, index) => ParseGpio(overlay[$"cs{index}_pin"]) ?? usual);
        return new BusClaim(bus, signals, [.. chipSelects], overlay.Line);
    }

    private static BootSetting? LineEnablingSerialConsole(BootConfig boot, Board board)
    {
        // The Pi 5's console has a connector of its own, so enable_uart does not take the header's pins there.
        if (board.Family == BoardFamily.Pi5)
        {
            return boot.LineEnabling("uart0", "uart0_console");
        }

        return boot.Number("enable_uart") == 1 ? boot.Last("enable_uart") : null;
    }

    private static IReadOnlyList<int> GpiosOf(Overlay overlay, Board board)
    {
        var name = overlay.Name.EndsWith(Pi5Suffix, StringComparison.Ordinal) ? overlay.Name[..^Pi5Suffix.Length] : overlay.Name;
        if (OverlaysWithMovablePins.TryGetValue(name, out var pins))
        {
            return [.. pins.Select(pin => ParseGpio(overlay[pin.Parameter]) ?? pin.DefaultGpio)];
        }

        if (SoundCardPrefixes.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal)))
        {
            return I2sGpios;
        }

        if (name.Contains("dpi", StringComparison.Ordinal) && !DpiOverlay.IsOurs(overlay))
        {
            return DpiOverlay.Gpios;
        }

        var serialPorts = board.Family == BoardFamily.Pi5 ? Pi5SerialPorts : SerialPorts;
        return serialPorts.GetValueOrDefault(name, []);
    }

    private static int? ParseGpio(string? text) => int.TryParse(text, CultureInfo.InvariantCulture, out var gpio) ? gpio : null;

    /// <param name="Parameter">The overlay's parameter that moves the pin.</param>
    private sealed record MovablePin(string Parameter, int DefaultGpio);
}
