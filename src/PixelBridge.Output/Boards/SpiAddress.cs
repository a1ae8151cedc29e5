using System.Globalization;
using System.Text.RegularExpressions;

namespace PixelBridge.Output.Boards;

/// <summary>A spidev device. Its path is always built from these two numbers, so a config cannot name any other file.</summary>
internal sealed partial record SpiAddress(int Bus, int ChipSelect) : DeviceAddress
{
    /// <returns>The address, or null unless the path has the form /dev/spidev0.0.</returns>
    public static SpiAddress? Parse(string path)
    {
        var match = PathPattern().Match(path);
        if (!match.Success)
        {
            return null;
        }

        var bus = int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
        var chipSelect = int.Parse(match.Groups[2].ValueSpan, CultureInfo.InvariantCulture);
        return new SpiAddress(bus, chipSelect);
    }

    public override string ToString() => $"/dev/spidev{Bus}.{ChipSelect}";

    [GeneratedRegex(@"^/dev/spidev([0-9]{1,2})\.([0-9])\z", RegexOptions.IgnoreCase)]
    private static partial Regex PathPattern();
}
