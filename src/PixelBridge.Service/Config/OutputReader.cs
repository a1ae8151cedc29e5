using PixelBridge.Output;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Waveforms;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;
using Keys = PixelBridge.Service.Config.OutputKeys;

namespace PixelBridge.Service.Config;

/// <summary>Reads outputs one after another, and checks each against those before it.</summary>
/// <param name="chips">The chips by name. A chip of the user's own is null if its description has errors.</param>
internal sealed class OutputReader(Dictionary<string, Chip?> chips, SupplyReader supplies, SegmentReader segmentReader)
{
    private const double FullPercent = 100;

    private static readonly Key[] SpiOnlyKeys = [Keys.Symbols, Keys.SpiMode];

    private readonly Dictionary<string, int> _linesByName = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> _outputNamesByWire = [];

    /// <summary>The pixels of all the outputs so far, including their null pixels.</summary>
    public long TotalPixels { get; private set; }

    /// <param name="index">The output's position in the config, counted from 0.</param>
    /// <returns>Null when the output has errors.</returns>
    public OutputSettings? Read(Section section, int index)
    {
        var errorsBefore = section.Problems.ErrorCount;
        var name = section.Text(Keys.Name) ?? $"output{index + 1}";
        var device = section.GetObject(Keys.Device);
        var chip = ReadChip(section);
        ClaimName(section, name);
        var segments = segmentReader.Read(section, chip);
        CountPixels(section, segments);

        // An output with a bad device or chip is given stand-ins, so that its other keys can be checked. It is not returned.
        var settings = new OutputSettings(name, device ?? VirtualDevice.Instance, chip ?? ChipCatalog.All[0], new(segments))
        {
            Speed = section.Get(Keys.Speed) ?? Speed.High,
            Symbols = section.Get(Keys.Symbols) ?? SymbolStyle.Auto,
            ClockHz = section.Get(Keys.ClockHz),
            SpiMode = section.Get(Keys.SpiMode) ?? 0,
            Invert = section.Get(Keys.Invert) ?? false,
            GlobalBrightness = section.Get(Keys.GlobalBrightness) ?? Keys.GlobalBrightness.Max,
            DriveMilliamps = section.Get(Keys.DriveMilliamps),
            Color = ReadColor(section, segments),
            Dimmer = segmentReader.ReadDimmer(section),
            Supply = supplies.ReadSupplyOf(section),
            Interpolate = section.Get(Keys.Interpolate) ?? false,
            MaxFps = section.Get(Keys.MaxFps),
            OnLoss = ReadLoss(section.Child(Keys.OnLoss)),
            OnStop = section.Get(Keys.OnStop) ?? StopAction.Black,
        };
        ClaimWire(section, settings);
        if (device is GpioPin pin)
        {
            CheckAgainstPin(section, pin, chip);
        }

        if (chip is not null)
        {
            CheckAgainstChip(section, settings, chip);
        }

        var isComplete = chip is not null && device is not null && segments.Count > 0;
        return isComplete && section.Problems.ErrorCount == errorsBefore ? settings : null;
    }

    private static void CheckAgainstPin(Section section, GpioPin pin, Chip? chip)
    {
        if (chip is ClockedChip)
        {
            section.Error(
                Keys.Device,
                $"{chip.Name} needs a clock wire, and {pin} is one pin. Use an SPI bus, such as \"/dev/spidev0.0\"."
            );
        }

        foreach (var key in SpiOnlyKeys)
        {
            if (section[key] is { } node)
            {
                section.Problems.Warn(node, new Trouble($"\"{key.Name}\" will do nothing on {pin}, because it is for SPI.", "Remove it."));
            }
        }
    }

    /// <summary>Reports the keys that ask for something that this chip does not have.</summary>
    private static void CheckAgainstChip(Section section, OutputSettings settings, Chip chip)
    {
        if (chip is SingleWireChip singleWire)
        {
            if (settings.Speed == Speed.Low && singleWire.Low is null)
            {
                Refuse(Keys.Speed, "has only one speed");
            }

            if (settings.ClockHz is not null)
            {
                Refuse(Keys.ClockHz, "has no clock wire: the SPI clock follows from its timing and \"speed\"");
            }
        }
        else
        {
            if (settings.Speed == Speed.Low)
            {
                Refuse(Keys.Speed, "has a clock wire, whose speed \"clockHz\" sets");
            }

            if (settings.Symbols != SymbolStyle.Auto)
            {
                Refuse(Keys.Symbols, "has a clock wire and takes its bytes as they are");
            }

            if (settings.Invert)
            {
                Refuse(Keys.Invert, "has a clock wire, and only single-wire signals can be inverted");
            }
        }

        if (section.Has(Keys.GlobalBrightness) && chip is not ClockedChip { Framing: Framing.Apa102 })
        {
            Refuse(Keys.GlobalBrightness, "has no global brightness; \"brightness\" works on every chip");
        }

        if (settings.DriveMilliamps is not null && chip is not SingleWireChip { Drive: not null })
        {
            Refuse(Keys.DriveMilliamps, "has no current setting; \"maxMilliamps\" works on every chip");
        }

        void Refuse(Key key, string reason) => section.Error(key, $"{chip.Name} {reason}. Remove \"{key.Name}\".");
    }

    private static ColorSettings ReadColor(Section section, List<Segment> segments) =>
        new()
        {
            Balance = ReadWhiteBalance(section),
            Gamma = section.Get(Keys.Gamma) ?? 1,
            Brightness = (section.Get(Keys.Brightness) ?? FullPercent) / FullPercent,
            Dither = section.Get(Keys.Dither) ?? false,
            MaxMilliamps = section.Get(Keys.MaxMilliamps),
            MilliampsPerChannel = ChannelCurrentReader.Read(section, segments),
            CurrentModel = section.Get(Keys.CurrentModel),
        };

    /// <returns>Each colour's share of full, from 0 to 1.</returns>
    private static PerColor ReadWhiteBalance(Section section)
    {
        if (section.Values<double>(Keys.WhiteBalance) is not { } figures)
        {
            return PerColor.All(1);
        }

        // Nobody wants every colour at 1 % or less, so such a list is taken as fractions.
        var full = figures.Max() <= 1 ? 1 : FullPercent;
        var shares = Array.ConvertAll(figures, figure => figure / full);
        var white = shares.Length > ColorOrder.White ? shares[ColorOrder.White] : 1;
        var secondWhite = shares.Length > ColorOrder.SecondWhite ? shares[ColorOrder.SecondWhite] : white;
        return new PerColor(shares[ColorOrder.Red], shares[ColorOrder.Green], shares[ColorOrder.Blue], white, secondWhite);
    }

    private static LossSettings ReadLoss(Section section)
    {
        var defaults = new LossSettings();
        var action = section.Get(Keys.Action) ?? defaults.Action;
        if (action == LossAction.Color)
        {
            section.Require(Keys.Color);
        }
        else if (section[Keys.Color] is { } unused)
        {
            section.Problems.Warn(
                unused,
                new Trouble("This colour will never be shown.", "To show it when data is lost, set \"action\": \"color\".")
            );
        }

        return new LossSettings
        {
            Action = action,
            After = section.Seconds(Keys.AfterSeconds) ?? defaults.After,
            FadeTime = section.Seconds(Keys.FadeSeconds) ?? defaults.FadeTime,
            Color = section.Get(Keys.Color) ?? default,
        };
    }

    private void ClaimName(Section section, string name)
    {
        if (!_linesByName.TryAdd(name, section.Node.Line))
        {
            var otherLine = _linesByName[name];
            section.Error(Keys.Name, $"The output on line {otherLine} is also called {Words.Quote(name)}. Give each its own name.");
        }
    }

    private void CountPixels(Section section, List<Segment> segments)
    {
        var pixels = segments.Sum(segment => (long)segment.Pixels + segment.NullPixels);
        TotalPixels += pixels;
        if (pixels > Limits.PixelsPerOutput)
        {
            section.Error(
                Keys.Segments,
                $"This output has {pixels} pixels, and the limit is {Limits.PixelsPerOutput}. Spread them over more outputs."
            );
        }
    }

    /// <summary>Reports an output whose pin or bus already carries an earlier output.</summary>
    private void ClaimWire(Section section, OutputSettings settings)
    {
        var device = settings.Device;
        if (device is VirtualDevice || _outputNamesByWire.TryAdd(settings.Wire, settings.Name))
        {
            return;
        }

        var owner = Words.Quote(_outputNamesByWire[settings.Wire]);
        var clash =
            device is GpioPin
                ? $"{device} is also the pin of output {owner}. Use another pin"
                : $"{device} is on the same bus as output {owner}, and all of a bus's devices share one data pin. Use another bus";
        section.Error(Keys.Device, $"{clash}, or chain the strings and list them as \"segments\".");
    }

    private Chip? ReadChip(Section section)
    {
        if (section.Text(Keys.Chip) is not { } name)
        {
            return null;
        }

        if (ChipNames.Find(name, chips.Keys) is { } known)
        {
            return chips[known];
        }

        section.Error(
            Keys.Chip,
            $"{ChipNames.NotFound(name, chips.Keys)} 'pixelbridge chips' lists them, and you can describe your own under \"chips\"."
        );
        return null;
    }
}
