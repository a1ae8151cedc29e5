using PixelBridge.Output.Chips;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config;

/// <summary>Reads the user's own chips.</summary>
internal static class ChipReader
{
    private static readonly WholeKey Nanoseconds = new("", "", 50, 20_000);
    private static readonly ListKey T0H = new("t0hNs", "The shortest and longest high of a 0, such as [350, 450].", Nanoseconds, 2, 2)
    {
        Required = true,
    };
    private static readonly ListKey T1H = new("t1hNs", "The shortest and longest high of a 1, such as [700, 1000].", Nanoseconds, 2, 2)
    {
        Required = true,
    };
    private static readonly WholeKey Period = new(
        "periodNs",
        "The nominal length of a bit. It may be sent longer, or up to 4 % shorter.",
        300,
        40_000
    )
    {
        Required = true,
    };
    private static readonly WholeKey Reset = new("resetUs", "The low time that latches a frame, in microseconds.", 5, 10_000)
    {
        Required = true,
    };
    private static readonly TextKey<ColorOrder> Order = OutputKeys.Order with
    {
        Help = "The order of the colours on the wire.",
        Default = "RGB",
    };
    private static readonly WholeKey PixelsPerChip = new("pixelsPerChip", "How many pixels one chip drives.", 1, 64) { Default = "1" };
    private static readonly SectionKey Chip = new("chip", "", [T0H, T1H, Period, Reset, Order, PixelsPerChip]);

    public static NamedKey Chips { get; } = new("chips", "Your own single-wire chips, by name.", Chip, Limits.Chips);

    /// <summary>
    /// Gives the built-in chips and the user's own, by name. The user's own win, so that a chip that is added to the catalogue later
    /// cannot change an existing config. A chip whose description has errors is null.
    /// </summary>
    public static Dictionary<string, Chip?> Read(Section root)
    {
        var chips = ChipCatalog.All.ToDictionary(chip => chip.Name, Chip? (chip) => chip, StringComparer.OrdinalIgnoreCase);
        foreach (var member in root.Members(Chips, "{ \"mine\": { \"t0hNs\": [350, 450], ... } }"))
        {
            OutputKeys.CheckName(member, "chip", root.Problems);
            chips[member.Key] = ReadChip(member.Key, new Section(member, Chip, root.Problems));
        }

        return chips;
    }

    private static SingleWireChip? ReadChip(string name, Section section)
    {
        // Every key is read before the chip is given up, so that all of its errors are reported.
        var zeroHigh = ReadWindow(section, T0H);
        var oneHigh = ReadWindow(section, T1H);
        var period = section.Get(Period);
        var reset = section.Get(Reset);
        var order = section.Get(Order) ?? ColorOrder.Of("RGB");
        var pixelsPerChip = section.Get(PixelsPerChip) ?? 1;
        if (zeroHigh is not { } t0h || oneHigh is not { } t1h || period is not { } periodNs || reset is not { } resetUs)
        {
            return null;
        }

        if (t0h.Max >= t1h.Min)
        {
            section.Error(
                T1H,
                $"A 1 ({t1h} ns) must be longer than a 0 ({t0h} ns), or the chip could not tell them apart. Check the datasheet."
            );
            return null;
        }

        // The config does not give the low times. They may last the usual pause or two bits, but never longer than a reset.
        var resetNs = resetUs * 1000;
        var usualPauseNs = Math.Max(PulseTiming.UsualLongestPauseNs, 2 * periodNs);
        var longestPauseNs = Math.Min(resetNs, usualPauseNs);
        var low = new Window(PulseTiming.UsualShortestLowNs, longestPauseNs);
        var timing = new PulseTiming(t0h, t1h, PulseTiming.ShortestBit(periodNs), resetUs)
        {
            LongestPauseNs = longestPauseNs,
            T0L = low,
            T1L = low,
        };
        return new SingleWireChip(name, order, timing) { PixelsPerChip = pixelsPerChip, Source = "this config" };
    }

    private static Window? ReadWindow(Section section, ListKey key)
    {
        if (section.Values<int>(key) is not [var min, var max])
        {
            return null;
        }

        if (min <= max)
        {
            return new Window(min, max);
        }

        section.Error(key, $"The shortest time comes first: write [{max}, {min}].");
        return null;
    }
}
