using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Output.Planning;

/// <summary>Fits an output's settings to its bus, and says with figures what does not fit.</summary>
internal static class SpiPlanner
{
    public static SpiPlan? Plan(OutputSettings settings, SpiBus bus, out string? refusal)
    {
        var output = new OutputPlan(settings);
        return Format(settings, output.Map.Chips, bus, out refusal) is { } format ? (SpiPlan)new SpiPlan(output, format).WithRefreshRates() : null;
    }

    /// <summary>What will run, but may not do what the user hopes.</summary>
    public static IEnumerable<Trouble> Warnings(SpiPlan plan)
    {
        var settings = plan.Settings;
        if (plan.Format is SingleWireFormat { Symbols: var symbols, Timing: var timing, Bus: var bus })
        {
            if (!bus.Gapless && !symbols.IsByteAligned)
            {
                yield return new Trouble(
                    "Colours may be wrong, because compact symbols need a bus that never pauses, and this one may.",
                    "Remove \"symbols\", or let 'pixelbridge doctor' measure whether it is safe.",
                    $"A pause between bytes would add {symbols.BitNs:0} ns inside a pulse."
                );
            }

            var gapNs = bus.Gapless ? 0 : symbols.BitNs;
            if (SymbolPlanner.LowExcess(symbols, timing, gapNs > 0) > 0)
            {
                yield return new Trouble(
                    "The pixels should work, but a fussy batch may flicker on this bus.",
                    $"If they do, {(settings.Symbols == SymbolStyle.Auto ? "move them to a GPIO output, such as \"device\": \"gpio18\"" : "remove \"symbols\"")}.",
                    $"The lows are longer than the {settings.Chip.Name} datasheet "
                        + $"allows{(gapNs > 0 ? " if this bus pauses between bytes" : "")}: "
                        + $"up to {symbols.T0L + gapNs:0} ns after a 0 (limit {timing.T0L.Max}) "
                        + $"and {symbols.T1L + gapNs:0} ns after a 1 (limit {timing.T1L.Max}). "
                        + "The highs, which carry the data, fit. Bus 0 of a Zero 2 W, Pi 3 or Pi 4 does not pause."
                );
            }

            if (settings is { Invert: true, Device: not VirtualDevice })
            {
                yield return new Trouble(
                    "The pixels may flash, because \"invert\" is experimental.",
                    "Remove it, and use an inverting buffer such as a 74HCT14.",
                    $"The pin may fall between frames{(gapNs > 0 ? $", and for {gapNs:0} ns between bytes" : "")}."
                );
            }
        }
    }

    private static WireFormat? Format(OutputSettings settings, int chips, SpiBus bus, out string? refusal)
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
            refusal =
                "\"invert\" needs a bus with DMA: this one drops low after every byte, and each drop would be a false pulse. "
                + "Remove \"invert\" and use an inverting buffer such as a 74HCT14, or use bus 0.";
        }
        else if (SymbolPlanner.Plan(timing, bus, settings.Symbols) is { } symbols)
        {
            return new SingleWireFormat(chip, timing, symbols, bus, chips, settings.Invert, settings.DriveMilliamps);
        }
        else
        {
            var compactFits = SymbolPlanner.Plan(timing, bus, SymbolStyle.Compact) is not null;
            refusal =
                $"No SPI clock gives {chip.Name} a high of {timing.T0H} ns for a 0 and {timing.T1H} ns for a 1, in a bit of "
                + $"{timing.ShortestBitNs} ns or more, with {(compactFits ? "4 or 8" : "3 to 8")} SPI bits a symbol. "
                + (
                    compactFits
                        ? "Compact symbols would fit: use bus 0 of a Zero 2 W, Pi 3 or Pi 4."
                        : "Check the windows against the datasheet."
                );
        }

        return null;
    }
}
