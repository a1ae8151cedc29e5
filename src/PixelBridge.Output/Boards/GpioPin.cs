using System.Globalization;
using System.Text.RegularExpressions;

namespace PixelBridge.Output.Boards;

/// <summary>
/// A pin of the header that can carry a string. GPIO 0 to 3 cannot, because the HAT EEPROM, I2C and DPI's clock use them.
/// </summary>
internal sealed partial record GpioPin(int Gpio) : DeviceAddress
{
    public const int First = 4;
    public const int Last = 27;

    /// <summary>The header pin of each GPIO, from <see cref="First"/> to <see cref="Last"/>.</summary>
    private static readonly int[] HeaderPins =
    [
        7,
        29,
        31,
        26,
        24,
        21,
        19,
        23,
        32,
        33,
        8,
        10,
        36,
        11,
        12,
        35,
        38,
        40,
        15,
        16,
        18,
        22,
        37,
        13,
    ];

    public int HeaderPin => HeaderPins[Gpio - First];

    /// <returns>The pin that a name such as "gpio18" or "BCM 18" stands for, or null if there is none that can carry a string.</returns>
    public static GpioPin? Parse(string text)
    {
        var match = NamePattern().Match(text);
        if (!match.Success)
        {
            return null;
        }

        var gpio = int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
        return gpio is >= First and <= Last ? new GpioPin(gpio) : null;
    }

    public override string ToString() => $"gpio{Gpio}";

    [GeneratedRegex(@"^(?:gpio|bcm)[ _-]?([0-9]{1,2})\z", RegexOptions.IgnoreCase)]
    private static partial Regex NamePattern();
}
