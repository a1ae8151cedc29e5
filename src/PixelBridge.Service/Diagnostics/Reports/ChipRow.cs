using System.Text.Json.Serialization;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>One chip at one speed. Scripts depend on these names, through 'chips --json'.</summary>
/// <param name="Speed">Null for a chip with a clock wire, which has <paramref name="ClockHz"/> instead.</param>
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
            $"{ColorOrder}{(BitsPerColor == 8 ? "" : $", {BitsPerColor} bits")}",
            Pulses is not null ? $"{Pulses.ZeroNs} / {Pulses.OneNs} / {Pulses.BitNs}"
            : Fits ? "clocked"
            : "does not fit",
            Pulses is null ? "-" : $"{Pulses.MarginNs}",
            $"{PixelsAt30Fps}",
            $"{PixelsAt40Fps}",
            MilliampsAssumed ? $"({Milliamps})" : $"{Milliamps}",
            $"{(SecondHand ? "second-hand: " : "")}{Source}",
        ];
}

internal sealed record ChipPulses(int ZeroNs, int OneNs, int BitNs, int MarginNs);

internal sealed record ChipsReport(string Board, bool Pins, IReadOnlyList<ChipRow> Chips);

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(ChipsReport))]
internal sealed partial class ChipsJson : JsonSerializerContext;
