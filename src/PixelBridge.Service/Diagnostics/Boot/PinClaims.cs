using System.Globalization;
using System.Text.RegularExpressions;
using PixelBridge.Output.Boards;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>The GPIOs that a driver takes when it probes. Of two drivers that want one pin, the later fails.</summary>
/// <param name="Line">The boot line that turns it on; null for one that has yet to be added.</param>
internal record PinClaim(string Owner, IReadOnlyList<int> Gpios, BootSetting? Line);

/// <summary>A bus takes its data, clock and input pins and each chip select, whether or not anything is wired to them.</summary>
internal sealed record BusClaim(HeaderBus Bus, IReadOnlyList<int> Signals, IReadOnlyList<int> ChipSelects, BootSetting? Line)
    : PinClaim($"bus {Bus.Number}", [.. Signals, .. ChipSelects], Line)
{
    /// <summary>What the bus takes once its <see cref="HeaderBus.EnableLine"/> is there.</summary>
    public static BusClaim Usual(HeaderBus bus, BootSetting? line = null) => new(bus, bus.SignalGpios, bus.UsualChipSelectGpios, line);
}

/// <summary>Who will have the header's pins at the next boot, by the stock device trees. An overlay not listed here is not seen.</summary>
internal static partial class PinClaims
{
    private static readonly (string Owner, string[] Names, int[] Gpios)[] Interfaces =
    [
        ("I2C", ["i2c_arm", "i2c", "i2c1"], [2, 3]),
        ("I2S audio", ["i2s"], [18, 19, 20, 21]),
    ];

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

    /// <summary>How the overlays of common I2S sound cards begin.</summary>
    private static readonly string[] SoundCards =
    [
        "hifiberry-",
        "iqaudio-",
        "justboom-",
        "rpi-dac",
        "i2s-dac",
        "max98357a",
        "googlevoicehat",
    ];

    /// <summary>Overlays whose pins can be moved: for each pin the parameter that does so, and where it is otherwise.</summary>
    private static readonly Dictionary<string, (string Parameter, int Gpio)[]> Movable = new()
    {
        ["w1-gpio"] = [("gpiopin", 4)],
        ["gpio-fan"] = [("gpiopin", 12)],
        ["gpio-ir"] = [("gpio_pin", 18)],
        ["gpio-poweroff"] = [("gpiopin", 26)],
        ["gpio-shutdown"] = [("gpio_pin", 3)],
        ["i2c-gpio"] = [("i2c_gpio_sda", 23), ("i2c_gpio_scl", 24)],
        ["pps-gpio"] = [("gpiopin", 18)],
        ["pwm"] = [("pin", 18)],
        ["pwm-2chan"] = [("pin", 18), ("pin2", 19)],
        ["ws2812-pio"] = [("gpio", 4)],
    };

    public static IEnumerable<PinClaim> Of(BootConfig boot, Board board)
    {
        PinClaim?[] claims =
        [
            .. board.Buses.Select(bus => Of(bus, boot)),
            .. Interfaces.Select(known => boot.Enabling(known.Names) is { } line ? new PinClaim(known.Owner, known.Gpios, line) : null),
            SerialConsole(boot, board) is { } console ? new PinClaim("the serial port", [14, 15], console) : null,
            .. boot.Overlays.Select(overlay => Of(overlay, board)),
        ];
        return claims.OfType<PinClaim>();
    }

    /// <returns>Null if the boot files leave the bus off.</returns>
    public static BusClaim? Of(HeaderBus bus, BootConfig boot)
    {
        // A later overlay replaces the chip selects of an earlier one, and those of dtparam=spi=on wherever that stands.
        var (overlay, count) = boot
            .Overlays.SelectMany(overlay =>
                Enumerable
                    .Range(0, bus.ChipSelectGpios.Count + 1)
                    .Where(count => overlay.Name == bus.Overlay(count))
                    .Select(count => (overlay, count))
            )
            .LastOrDefault();
        if (overlay is null)
        {
            return bus.Number == 0 && boot.Enabling("spi") is { } line ? BusClaim.Usual(bus, line) : null;
        }

        return new BusClaim(
            bus,
            BootSetting.IsOn(overlay["no_miso"]) ? [.. bus.SignalGpios.Skip(1)] : bus.SignalGpios,
            [.. bus.ChipSelectGpios.Take(count).Select((usual, index) => Gpio(overlay[$"cs{index}_pin"]) ?? usual)],
            overlay.Line
        );
    }

    /// <summary>The claims on these pins, and those that come to light when their lines are turned off, such as a line said twice.</summary>
    public static IReadOnlyList<PinClaim> On(IEnumerable<int> gpios, BootConfig boot, Board board)
    {
        var claims = Of(boot, board).Where(claim => claim.Gpios.Intersect(gpios).Any()).ToArray();
        return claims.Length == 0 ? [] : [.. claims, .. On(gpios, boot.Without(claims.Select(claim => claim.Line!)), board)];
    }

    // The Pi 5's console has a connector of its own.
    private static BootSetting? SerialConsole(BootConfig boot, Board board) =>
        board.Family == BoardFamily.Pi5 ? boot.Enabling("uart0", "uart0_console")
        : boot.Number("enable_uart") == 1 ? boot.Last("enable_uart")
        : null;

    private static PinClaim? Of(Overlay overlay, Board board)
    {
        var name = Pi5Suffix().Replace(overlay.Name, "");
        var gpios =
            Movable.TryGetValue(name, out var pins) ? [.. pins.Select(pin => Gpio(overlay[pin.Parameter]) ?? pin.Gpio)]
            : SoundCards.Any(card => name.StartsWith(card, StringComparison.Ordinal)) ? [18, 19, 20, 21]
            : name.Contains("dpi", StringComparison.Ordinal) && !DpiBoot.IsOurs(overlay) ? DpiBoot.Gpios
            : (board.Family == BoardFamily.Pi5 ? Pi5SerialPorts : SerialPorts).GetValueOrDefault(name);
        return gpios is null ? null : new PinClaim($"the overlay {overlay.Name}", gpios, overlay.Line);
    }

    private static int? Gpio(string? text) => int.TryParse(text, CultureInfo.InvariantCulture, out var gpio) ? gpio : null;

    [GeneratedRegex("-pi5$")]
    private static partial Regex Pi5Suffix();
}
