using System.Globalization;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>Which of a controller's ports this Pi takes, and on which pins.</summary>
internal sealed class Wiring
{
    private const string Virtual = "virtual";

    private readonly NumberRange[] _portRanges;

    /// <param name="ports">A list such as "25-48" or "1-4,9". Null takes every port.</param>
    /// <param name="pins">A list such as "18,19" or "4-11", or "virtual". Null uses every pin, in order.</param>
    /// <exception cref="ImportException">One of the lists cannot be read.</exception>
    public Wiring(string? ports, string? pins)
    {
        _portRanges = ports is null ? [new NumberRange(1, int.MaxValue)] : [.. ItemsOf(ports).Select(ParsePorts)];
        Devices = ParseDevices(pins ?? $"{GpioPin.First}-{GpioPin.Last}");
    }

    /// <summary>The devices as a config names them. The first port that is taken gets the first device, and so on.</summary>
    public IReadOnlyList<string> Devices { get; }

    public bool TakesPort(long port) => _portRanges.Any(range => range.Contains(port));

    /// <summary>Shares too many ports between several Pis, and gives the value of --ports for each.</summary>
    public IEnumerable<string> ShareBetweenPis(IEnumerable<long> ports) => ports.Chunk(Devices.Count).Select(WritePorts);

    private static string[] ItemsOf(string list) => list.Split(',', StringSplitOptions.TrimEntries);

    private static NumberRange ParsePorts(string item) =>
        NumberRange.Parse(item)
        ?? throw new ImportException($"{Words.Quote(item)} is not a port or a range of them. Write 25-48, or 1-4,9.");

    private static string[] ParseDevices(string pins)
    {
        if (pins.Trim().Equals(Virtual, StringComparison.OrdinalIgnoreCase))
        {
            return [.. Enumerable.Repeat(Virtual, Limits.Outputs)];
        }

        string[] devices = [.. ItemsOf(pins).SelectMany(ParseDeviceItem)];
        foreach (var (device, count) in devices.CountBy(device => device))
        {
            if (count > 1 && device != Virtual)
            {
                throw new ImportException($"The pins have {device} twice. Give each port a pin of its own.");
            }
        }

        return devices;
    }

    private static IEnumerable<string> ParseDeviceItem(string item)
    {
        if (NumberRange.Parse(item) is { First: >= GpioPin.First, Last: <= GpioPin.Last } gpios)
        {
            return Enumerable.Range(gpios.First, gpios.Last - gpios.First + 1).Select(gpio => new GpioPin(gpio).ToString());
        }

        if (DeviceAddress.ParseAny(item) is { } device)
        {
            return [$"{device}"];
        }

        throw new ImportException(
            $"{Words.Quote(item)} is not a pin. Give GPIO numbers from {GpioPin.First} to {GpioPin.Last}, such as 18,19 or 4-11, "
                + "SPI devices such as /dev/spidev0.0, or virtual."
        );
    }

    /// <summary>Writes ports as ranges. No range joins two of the user's own, because it would take in the ports between them.</summary>
    private string WritePorts(long[] ports)
    {
        var groups = ports.GroupBy(port => Array.FindIndex(_portRanges, range => range.Contains(port)));
        return string.Join(',', groups.Select(group => Words.Range(group.First(), group.Last())));
    }

    private sealed record NumberRange(int First, int Last)
    {
        /// <summary>Reads "7" or "4-11", with a hyphen or an en dash. The numbers must be positive and in order.</summary>
        public static NumberRange? Parse(string text)
        {
            var ends = text.Split(['-', '–']);
            if (
                ends.Length > 2
                || !int.TryParse(ends[0], CultureInfo.InvariantCulture, out var first)
                || !int.TryParse(ends[^1], CultureInfo.InvariantCulture, out var last)
            )
            {
                return null;
            }

            return first > 0 && last >= first ? new NumberRange(first, last) : null;
        }

        public bool Contains(long number) => number >= First && number <= Last;
    }
}
