using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;

namespace PixelBridge.Output.Planning;

/// <summary>All that can be decided about one string before the first packet arrives, from its channels up to its colour bytes.</summary>
internal sealed record OutputPlan
{
    public OutputPlan(OutputSettings settings)
    {
        Settings = settings;
        Map = new ChannelMap(settings.Segments, settings.Chip.Outputs, settings.ExtraTestPixels);
        Meter = CurrentMeter.For(settings.Chip, Map, settings.Color.CurrentModel ?? CurrentModel.Sum, settings.DimmedMilliampsPerChannel);
    }

    public OutputSettings Settings { get; }

    public ChannelMap Map { get; }

    public CurrentMeter Meter { get; }

    /// <summary>
    /// How many times a second the string can be refreshed, given its device, "maxFps" and any devices that it waits for.
    /// </summary>
    public double RefreshRate { get; init; } = double.MaxValue;

    /// <summary>The number of colour bytes in a frame. The last chip is padded with dark pixels if it has outputs left.</summary>
    public int PixelBytes => Map.Chips * Settings.Chip.BytesPerChip;

    public Dither Dither => Settings.Color.Dither ? Dither.For(RefreshRate) : Dither.Off;

    /// <summary>Whether the engine that was made for this plan can go on serving <paramref name="other"/>.</summary>
    public bool IsSameAs(OutputPlan other) => Settings == other.Settings && Dither.Cycle == other.Dither.Cycle;

    /// <summary>
    /// How many of the chips that <paramref name="earlier"/> could have lit are sure to be overwritten by a frame of this plan.
    /// </summary>
    public int ChipsCovered(OutputPlan earlier)
    {
        var before = earlier.Settings;
        var sendsSameSignal = Settings.Chip == before.Chip && Settings.Speed == before.Speed && Settings.Invert == before.Invert;
        if (!sendsSameSignal || Settings.Wire != before.Wire)
        {
            return 0;
        }

        return Math.Min(Map.Chips, earlier.Map.Chips);
    }
}
