using System.Text.Json.Serialization;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>One chip at one speed. Scripts depend on the names of these properties, through 'chips --json'.</summary>
/// <param name="Speed">This is null for a chip with a clock wire, which has <paramref name="ClockHz"/> instead.</param>
/// <param name="Fits">Whether the device can make pulses that the chip accepts.</param>
internal sealed record ChipRow(
    string Name,
    string? Speed,
    int? ClockHz,
    string ColorOrder,
    int BitsPerColor,
    bool Fits,
    ChipPulses? Pulses,
    int PixelsAt30Fps,
    int PixelsAt40Fps,
    double Milliamps,
    bool MilliampsAssumed,
    string Source,
    bool SecondHand
)
{
    public static string[] Heading { get; } =
    ["Chip", "Speed", "Order", "0 / 1 / bit ns", "Margin ns", "Pixels at 30 fps", "At 40 fps", "mA", "Timing from"];

    public string[] Cells() =>
        [
            Name,
            Speed ?? $"{ClockHz / 1e6} MHz",
            BitsPerColor == 8 ? ColorOrder : $"{ColorOrder}, {BitsPerColor} bits",
            DescribePulses(),
            Pulses is null ? "-" : $"{Pulses.MarginNs}",
            $"{PixelsAt30Fps}",
            $"{PixelsAt40Fps}",
            MilliampsAssumed ? $"({Milliamps})" : $"{Milliamps}",
            SecondHand ? $"second-hand: {Source}" : Source,
        ];

    private string DescribePulses()
    {
        if (!Fits)
        {
            return "does not fit";
        }

        return Pulses is null ? "clocked" : $"{Pulses.ZeroNs} / {Pulses.OneNs} / {Pulses.BitNs}";
    }
}

internal sealed record ChipPulses(int ZeroNs, int OneNs, int BitNs, int MarginNs);

internal sealed record ChipsReport(string Board, bool Pins, IReadOnlyList<ChipRow> Chips);

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(ChipsReport))]
internal sealed partial class ChipsJson : JsonSerializerContext;
