using System.Globalization;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>Which of a controller's ports this Pi takes, and on which pins.</summary>
internal sealed class Wiring
{
    private readonly NumberRange[] _ports;

    /// <param name="ports">Such as "25-48" or "1-4,9". Null is all.</param>
    /// <param name="pins">Such as "18,19", "4-11" or "virtual". Null is every pin, in order.</param>
    public Wiring(string? ports, string? pins)
    {
        _ports = ports is null ? [new(1, int.MaxValue)] : [.. Items(ports).Select(item => Range(item) ?? throw BadPorts(item))];
        Devices =
            pins?.Trim().ToUpperInvariant() == "VIRTUAL"
                ? [.. Enumerable.Repeat("virtual", Limits.Outputs)]
                : [.. Items(pins ?? $"{GpioPin.First}-{GpioPin.Last}").SelectMany(DevicesOf)];
        if (
            Devices.Where(device => device != "virtual").GroupBy(device => device).FirstOrDefault(same => same.Count() > 1)?.Key is
            { } twice
        )
        {
            throw new ImportException($"The pins have {twice} twice. Give each port a pin of its own.");
        }
    }

    /// <summary>As a config names them, for the ports that are used, in order.</summary>
    public IReadOnlyList<string> Devices { get; }

    public bool Takes(long port) => _ports.Any(range => range.Has(port));

    /// <summary>The value of --ports for each Pi that these ports need.</summary>
    public IEnumerable<string> Split(IEnumerable<long> ports) =>
        ports
            .Chunk(Devices.Count)
            .Select(share =>
                string.Join(
                    ',',
                    share.GroupBy(
                        port => Array.FindIndex(_ports, range => range.Has(port)),
                        (_, run) => Words.Range(run.First(), run.Last())
                    )
                )
            );

    private static string[] Items(string list) => list.Split(',', StringSplitOptions.TrimEntries);

    private static NumberRange? Range(string item) =>
        item.Split(['-', '–']).Select(end => int.TryParse(end, CultureInfo.InvariantCulture, out var number) ? number : -1).ToArray() switch
        {
            [> 0 and var only] => new(only, only),
            [> 0 and var first, var last] when last >= first => new(first, last),
            _ => null,
        };

    private static IEnumerable<string> DevicesOf(string item) =>
        Range(item) is ( >= GpioPin.First and var first, <= GpioPin.Last and var last)
            ? Enumerable.Range(first, last - first + 1).Select(pin => $"{new GpioPin(pin)}")
        : OutputKeys.Device.Parse(item) is (true, var device) ? [device.ToString()]
        : throw new ImportException(
            $"{Words.Quote(item)} is not a pin. Give GPIO numbers from {GpioPin.First} to {GpioPin.Last}, such as 18,19 or 4-11, "
                + "SPI devices such as /dev/spidev0.0, or virtual."
        );

    private static ImportException BadPorts(string item) =>
        new($"{Words.Quote(item)} is not a port or a range of them. Write 25-48, or 1-4,9.");

    private sealed record NumberRange(int First, int Last)
    {
        public bool Has(long number) => number >= First && number <= Last;
    }
}
