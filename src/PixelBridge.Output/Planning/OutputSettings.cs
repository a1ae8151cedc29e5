using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Output.Planning;

/// <summary>One output as the config gives it, already validated.</summary>
internal sealed record OutputSettings(string Name, DeviceAddress Device, Chip Chip, ValueList<Segment> Segments)
{
    public Speed Speed { get; init; }

    public SymbolStyle Symbols { get; init; }

    public int? ClockHz { get; init; }

    public int SpiMode { get; init; }

    public bool Invert { get; init; }

    public int GlobalBrightness { get; init; } = ClockedFormat.FullGlobalBrightness;

    public double? DriveMilliamps { get; init; }

    public ColorSettings Color { get; init; } = new();

    public Supply? Supply { get; init; }

    /// <summary>The console's channel that scales the whole output, if the config gives one.</summary>
    public UniverseAddress? Dimmer { get; init; }

    public bool Interpolate { get; init; }

    public double? MaxFps { get; init; }

    public LossSettings OnLoss { get; init; } = new();

    public StopAction OnStop { get; init; }

    /// <summary>
    /// How many pixels past the output's end a test pattern lights. Frames are lengthened by so many. No config sets this.
    /// </summary>
    public int ExtraTestPixels { get; init; }

    public string DeviceName => Device.ToString();

    /// <summary>The name of the output's data wire. If outputs of two configs have the same wire, they drive the same pixels.</summary>
    public string Wire =>
        Device switch
        {
            SpiAddress address => $"spi{address.Bus}",
            GpioPin pin => pin.ToString(),
            VirtualDevice => $"{VirtualDevice.Name} {Name}",
            _ => throw Device.UnknownKindError(),
        };

    /// <summary>Whether <see cref="MilliampsPerChannel"/> is only a guess, because neither the config nor the datasheet gives it.</summary>
    public bool IsCurrentAssumed => Color.MilliampsPerChannel is null && DriveMilliamps is null && Chip.UsualMilliamps is null;

    /// <summary>What each colour of one pixel draws at full level.</summary>
    public PerColor MilliampsPerChannel =>
        Color.MilliampsPerChannel ?? PerColor.All(DriveMilliamps ?? Chip.UsualMilliamps ?? Chip.AssumedMilliamps);

    /// <summary>The same figures after the chip's global brightness has dimmed the LEDs.</summary>
    public PerColor DimmedMilliampsPerChannel =>
        MilliampsPerChannel.Select(milliamps => milliamps * GlobalBrightness / ClockedFormat.FullGlobalBrightness);

    /// <summary>The same output, with frames that are long enough for a test to light this pixel. Pixels count from 1.</summary>
    public OutputSettings ExtendedToPixel(int pixel)
    {
        var litPixels = Segments.Sum(segment => segment.Pixels);
        return this with { ExtraTestPixels = Math.Max(0, pixel - litPixels) };
    }
}

/// <summary>A power supply that several outputs share.</summary>
internal sealed record Supply(string Name, double MaxMilliamps);

/// <summary>What an output shows when its console has gone silent.</summary>
internal sealed record LossSettings
{
    public LossAction Action { get; init; }

    /// <summary>How long the console must be silent before the action starts.</summary>
    public TimeSpan After { get; init; } = TimeSpan.FromSeconds(5);

    public TimeSpan FadeTime { get; init; } = TimeSpan.FromSeconds(2);

    public Rgbw Color { get; init; }
}

internal enum LossAction
{
    Hold,
    Black,
    Fade,
    Color,
}

/// <summary>What an output is left showing when the service stops.</summary>
internal enum StopAction
{
    Black,
    Hold,
}
