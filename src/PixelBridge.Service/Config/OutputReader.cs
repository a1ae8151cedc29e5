using PixelBridge.Output;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;
using Keys = PixelBridge.Service.Config.OutputKeys;

namespace PixelBridge.Service.Config;

/// <summary>Reads outputs one after another, and checks each against those before it.</summary>
internal sealed class OutputReader(Dictionary<string, Chip?> chips, SupplyReader supplies, SegmentReader segments)
{
    private readonly Dictionary<string, int> _nameLines = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> _wireOwners = [];

    public long Pixels { get; private set; }

    /// <returns>Null when the output has errors.</returns>
    public OutputSettings? Read(Section section, int index)
    {
        var errors = section.Problems.ErrorCount;
        var (name, device, chip) = (section.Text(Keys.Name) ?? $"output{index + 1}", section.GetObject(Keys.Device), ReadChip(section));
        if (!_nameLines.TryAdd(name, section.Node.Line))
        {
            section.Error(Keys.Name, $"The output on line {_nameLines[name]} is also called {Words.Quote(name)}. Give each its own name.");
        }

        var parts = segments.Read(section, chip);
        var pixels = parts.Sum(part => (long)part.Pixels + part.NullPixels);
        Pixels += pixels;
        if (pixels > Limits.PixelsPerOutput)
        {
            section.Error(
                Keys.Segments,
                $"This output has {pixels} pixels, and the limit is {Limits.PixelsPerOutput}. Spread them over more outputs."
            );
        }

        // An output with a bad device or chip is given stand-ins, so that its other keys can be checked. It is not returned.
        var settings = new OutputSettings(name, device ?? VirtualDevice.Instance, chip ?? ChipCatalog.All[0], new(parts))
        {
            Speed = section.Get(Keys.Speed) ?? default,
            Symbols = section.Get(Keys.Symbols) ?? default,
            ClockHz = section.Get(Keys.ClockHz),
            SpiMode = section.Get(Keys.SpiMode) ?? 0,
            Invert = section.Get(Keys.Invert) ?? false,
            GlobalBrightness = section.Get(Keys.GlobalBrightness) ?? Keys.GlobalBrightness.Max,
            DriveMilliamps = section.Get(Keys.DriveMilliamps),
            Color = ReadColor(section, parts),
            Dimmer = segments.ReadDimmer(section),
            Supply = supplies.Of(section),
            Interpolate = section.Get(Keys.Interpolate) ?? false,
            MaxFps = section.Get(Keys.MaxFps),
            OnLoss = ReadLoss(section),
            OnStop = section.Get(Keys.OnStop) ?? default,
        };
        CheckDevice(section, settings, chip);
        if (chip is not null)
        {
            CheckAgainstChip(section, settings, chip);
        }

        return chip is not null && device is not null && parts.Count > 0 && section.Problems.ErrorCount == errors ? settings : null;
    }

    private static void CheckAgainstChip(Section section, OutputSettings settings, Chip chip)
    {
        var single = chip as SingleWireChip;
        Refuse(
            Keys.Speed,
            settings.Speed == Speed.Low && single?.Low is null,
            single is null ? "has a clock wire, whose speed \"clockHz\" sets" : "has only one speed"
        );
        Refuse(Keys.Symbols, single is null && settings.Symbols != default, "has a clock wire and takes its bytes as they are");
        Refuse(Keys.Invert, single is null && settings.Invert, "has a clock wire, and only single-wire signals can be inverted");
        Refuse(
            Keys.ClockHz,
            single is not null && settings.ClockHz is not null,
            "has no clock wire: the SPI clock follows from its timing and \"speed\""
        );
        Refuse(
            Keys.GlobalBrightness,
            section[Keys.GlobalBrightness] is not null && chip is not ClockedChip { Framing: Framing.Apa102 },
            "has no global brightness; \"brightness\" works on every chip"
        );
        Refuse(
            Keys.DriveMilliamps,
            settings.DriveMilliamps is not null && single?.Drive is null,
            "has no current setting; \"maxMilliamps\" works on every chip"
        );

        void Refuse(Key key, bool wrong, string why)
        {
            if (wrong)
            {
                section.Error(key, $"{chip.Name} {why}. Remove \"{key.Name}\".");
            }
        }
    }

    private static ColorSettings ReadColor(Section section, List<Segment> segments)
    {
        var balance = section.Values<double>(Keys.WhiteBalance) ?? [100, 100, 100];

        // Nobody wants every colour at 1 % or less, so such a list is in fractions.
        var full = balance.Max() <= 1 ? 1 : 100;
        var white = balance.Length > 3 ? balance[3] / full : 1;
        return new ColorSettings
        {
            Gamma = section.Get(Keys.Gamma) ?? 1,
            Brightness = (section.Get(Keys.Brightness) ?? 100) / 100,
            Balance = new(balance[0] / full, balance[1] / full, balance[2] / full, white, balance.Length > 4 ? balance[4] / full : white),
            Dither = section.Get(Keys.Dither) ?? false,
            MaxMilliamps = section.Get(Keys.MaxMilliamps),
            MilliampsPerChannel = ChannelCurrentReader.Read(section, segments),
            CurrentModel = section.Get(Keys.CurrentModel),
        };
    }

    private static LossSettings ReadLoss(Section output)
    {
        var (section, defaults) = (output.Child(Keys.OnLoss), new LossSettings());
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

    private void CheckDevice(Section section, OutputSettings settings, Chip? chip)
    {
        if (settings.Device is not VirtualDevice && !_wireOwners.TryAdd(settings.Wire, settings.Name))
        {
            var device = settings.Device;
            var owner = Words.Quote(_wireOwners[settings.Wire]);
            var clash =
                device is GpioPin
                    ? $"{device} is also the pin of output {owner}. Use another pin"
                    : $"{device} is on the same bus as output {owner}, and all of a bus's devices share one data pin. Use another bus";
            section.Error(Keys.Device, $"{clash}, or chain the strings and list them as \"segments\".");
        }

        if (settings.Device is not GpioPin pin)
        {
            return;
        }

        if (chip is ClockedChip)
        {
            section.Error(
                Keys.Device,
                $"{chip.Name} needs a clock wire, and {pin} is one pin. Use an SPI bus, such as \"/dev/spidev0.0\"."
            );
        }

        foreach (var key in new Key[] { Keys.Symbols, Keys.SpiMode }.Where(key => section[key] is not null))
        {
            section.Problems.Warn(
                section[key]!,
                new Trouble($"\"{key.Name}\" will do nothing on {pin}, because it is for SPI.", "Remove it.")
            );
        }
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
