using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Output.Planning;

/// <summary>Fits an output's settings to its SPI bus. If they do not fit, it says why, with figures.</summary>
internal static class SpiPlanner
{
    private const string CannotInvert =
        "\"invert\" needs a bus with DMA: this one drops low after every byte, and each drop would be a false pulse. "
        + "Remove \"invert\" and use an inverting buffer such as a 74HCT14, or use bus 0.";

    /// <param name="refusal">Why the output does not fit, if it does not.</param>
    /// <returns>The plan, or null if the output does not fit.</returns>
    public static SpiPlan? Plan(OutputSettings settings, SpiBus bus, out string? refusal)
    {
        var output = new OutputPlan(settings);
        var format = FindFormat(settings, output.Map.Chips, bus, out refusal);
        if (format is null)
        {
            return null;
        }

        return (SpiPlan)new SpiPlan(output, format).WithRefreshRates();
    }

    /// <summary>Lists the ways in which the signal may not do what the user hopes, although the plan will run.</summary>
    public static IEnumerable<Trouble> Warnings(SpiPlan plan)
    {
        if (plan.Format is not SingleWireFormat format)
        {
            yield break;
        }

        var mayPause = !format.Bus.Gapless;
        if (mayPause && !format.Symbols.IsByteAligned)
        {
            yield return new Trouble(
                "Colours may be wrong, because compact symbols need a bus that never pauses, and this one may.",
                "Remove \"symbols\", or let 'pixelbridge doctor' measure whether it is safe.",
                $"A pause between bytes would add {format.Symbols.BitNs:0} ns inside a pulse."
            );
        }

        if (SymbolPlanner.LowExcess(format.Symbols, format.Timing, mayPause) > 0)
        {
            yield return LongLowsWarning(plan.Settings, format);
        }

        if (plan.Settings.Invert && !plan.IsVirtual)
        {
            var betweenBytes = mayPause ? $", and for {format.Symbols.BitNs:0} ns between bytes" : "";
            yield return new Trouble(
                "The pixels may flash, because \"invert\" is experimental.",
                "Remove it, and use an inverting buffer such as a 74HCT14.",
                $"The pin may fall between frames{betweenBytes}."
            );
        }
    }

    private static Trouble LongLowsWarning(OutputSettings settings, SingleWireFormat format)
    {
        var symbols = format.Symbols;
        var timing = format.Timing;
        var gapNs = format.Bus.Gapless ? 0 : symbols.BitNs;
        var condition = format.Bus.Gapless ? "" : " if this bus pauses between bytes";
        var cure =
            settings.Symbols == SymbolStyle.Auto ? "move them to a GPIO output, such as \"device\": \"gpio18\"" : "remove \"symbols\"";
        return new Trouble(
            "The pixels should work, but a fussy batch may flicker on this bus.",
            $"If they do, {cure}.",
            $"The lows are longer than the {settings.Chip.Name} datasheet allows{condition}: "
                + $"up to {symbols.T0L + gapNs:0} ns after a 0 (limit {timing.T0L.Max}) "
                + $"and {symbols.T1L + gapNs:0} ns after a 1 (limit {timing.T1L.Max}). "
                + "The highs, which carry the data, fit. Bus 0 of a Zero 2 W, Pi 3 or Pi 4 does not pause."
        );
    }

    private static WireFormat? FindFormat(OutputSettings settings, int chips, SpiBus bus, out string? refusal)
    {
        refusal = null;
        if (settings.Chip is ClockedChip clocked)
        {
            return new ClockedFormat(clocked, bus, settings.ClockHz ?? clocked.DefaultClockHz, chips, settings.GlobalBrightness);
        }

        var chip = (SingleWireChip)settings.Chip;
        var timing =
            chip.TimingAt(settings.Speed) ?? throw new ArgumentException($"{chip.Name} has no {settings.Speed} speed.", nameof(settings));
        if (settings.Invert && bus.HasDma == false)
        {
            refusal = CannotInvert;
            return null;
        }

        if (SymbolPlanner.Plan(timing, bus, settings.Symbols) is not { } symbols)
        {
            refusal = ExplainImpossibleTiming(chip, timing, bus);
            return null;
        }

        return new SingleWireFormat(chip, timing, symbols, bus, chips, settings.Invert, settings.DriveMilliamps);
    }

    private static string ExplainImpossibleTiming(SingleWireChip chip, PulseTiming timing, SpiBus bus)
    {
        var compactFits = SymbolPlanner.Plan(timing, bus, SymbolStyle.Compact) is not null;
        var lengthsTried = compactFits ? "4 or 8" : "3 to 8";
        var cure = compactFits
            ? "Compact symbols would fit: use bus 0 of a Zero 2 W, Pi 3 or Pi 4."
            : "Check the windows against the datasheet.";
        return $"No SPI clock gives {chip.Name} a high of {timing.T0H} ns for a 0 and {timing.T1H} ns for a 1, in a bit of "
            + $"{timing.ShortestBitNs} ns or more, with {lengthsTried} SPI bits a symbol. {cure}";
    }
}
