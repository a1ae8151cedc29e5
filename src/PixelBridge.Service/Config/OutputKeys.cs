using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Waveforms;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config;

/// <summary>The keys of an output and of a segment.</summary>
internal static class OutputKeys
{
    public static readonly WholeKey Pixels = new("pixels", "The number of lit pixels.", 1, Limits.PixelsPerOutput);
    public static readonly WholeKey FirstUniverse = new(
        "universe",
        "The first universe, by its number on the wire. 0 is Art-Net only.",
        0,
        Universe.LastSacn
    )
    {
        IsUniverse = true,
    };
    public static readonly WholeKey Channel = new("channel", "The first channel in that universe.", 1, Universe.Slots) { Default = "1" };
    public static readonly WholeKey DdpChannel = new(
        "ddpChannel",
        "The first DDP channel, from 1, in place of a universe.",
        1,
        Limits.DdpChannel
    );
    public static readonly WholeKey ShowChannel = new(
        "showChannel",
        "The first channel in a show file from another program, from 1.",
        1,
        Limits.DdpChannel
    )
    {
        Default = "ddpChannel, else on from the segment before",
    };
    public static readonly WholeKey ChannelsPerUniverse = new(
        "channelsPerUniverse",
        "Use this many channels of each universe, even if a pixel is split.",
        1,
        Universe.Slots
    )
    {
        Default = "whole pixels only",
    };

    public static readonly ChoiceKey<InputFormat> Input = new(
        "input",
        "A pixel's channels as the console sends them."
    )
    {
        Default = "the colours of colorOrder, at 8 bits",
    };
    public static readonly TextKey<ColorOrder> Order = new(
        "colorOrder",
        "A pixel's colours, in their order on the wire.",
        "the letters of W, RGB, RGBW or RGBWC (C is the second white), once each and in any order, such as \"GRB\"",
        text => ColorOrder.Parse(text) is { } order ? (true, order) : default
    )
    {
        Default = "the chip's",
        Pattern = "^([Ww]|[RGBWCrgbwc]{3,5})$",
        Examples = ["RGB", "RBG", "GRB", "GBR", "BRG", "BGR", "RGBW", "GRBW", "WRGB", "RGBWC", "W"],
    };

    public static readonly WholeKey NullPixels = new(
        "nullPixels",
        "Dark pixels before the segment, which take no channels.",
        0,
        Limits.PixelsPerOutput
    )
    {
        Default = "0",
    };
    public static readonly FlagKey Reverse = new("reverse", "The first channels light the far end.") { Default = "false" };
    public static readonly WholeKey Zigzag = new(
        "zigzag",
        "Pixels in a row, where every second row runs backwards.",
        0,
        Limits.PixelsPerOutput
    )
    {
        Default = "0, none",
    };
    public static readonly WholeKey Group = new(
        "group",
        "How many pixels share one pixel's channels.",
        1,
        Limits.PixelsPerOutput
    )
    {
        Default = "1",
    };

    /// <summary>An output that has segments may give these keys too. Each segment then takes them unless it has its own.</summary>
    public static readonly Key[] Inherited = [ChannelsPerUniverse, Input, Order];

    /// <summary>These keys place one run of pixels. An output that has segments must give them inside each segment.</summary>
    public static readonly Key[] Placement = [Pixels, FirstUniverse, Channel, DdpChannel, ShowChannel, NullPixels, Reverse, Zigzag, Group];

    public static readonly TextKey<string> SegmentName = new(
        "name",
        "What 'pixelbridge check' calls this segment.",
        $"a name of 1 to {Limits.NameLength} printable characters",
        text => (IsName(text), text)
    );

    public static readonly SectionKey Segment = new("segment", "", [SegmentName, .. Placement, .. Inherited]);
    public static readonly ListKey Segments = new(
        "segments",
        "The parts of the string in wire order, each with an address of its own.",
        Segment,
        1,
        Limits.SegmentsPerOutput
    );

    public static readonly TextKey<string> Name = new(
        "name",
        "What logs and the web page call this output.",
        $"a name of 1 to {Limits.NameLength} printable characters",
        text => (IsOutputName(text), text)
    )
    {
        Default = "output1, output2 and so on",
    };

    public static readonly TextKey<DeviceAddress> Device = new(
        "device",
        "An SPI device such as \"/dev/spidev0.0\", a pin from \"gpio4\" to \"gpio27\", or \"virtual\" for emulated chips.",
        "an SPI device such as \"/dev/spidev0.0\", a pin from \"gpio4\" to \"gpio27\", or \"virtual\"",
        text => DeviceAddress.ParseAny(text) is { } address ? (true, address) : default
    )
    {
        Required = true,
        Pattern = @"^(virtual|gpio([4-9]|1[0-9]|2[0-7])|/dev/spidev[0-9]{1,2}\.[0-9])$",
        Examples = ["/dev/spidev0.0", "/dev/spidev1.0", "gpio18", "virtual"],
    };

    public static readonly TextKey<string> Chip = new(
        "chip",
        "The pixels' chip; 'pixelbridge chips' lists them.",
        "a chip's name",
        text => (text.Length > 0, text)
    )
    {
        Required = true,
        FormHelp = "The pixels' chip.",
        Examples = [.. ChipCatalog.All.Select(chip => chip.Name)],
    };

    public static readonly ChoiceKey<Speed> Speed = new("speed", "High is 800 kbit/s, low 400.") { Default = "high" };
    public static readonly ChoiceKey<SymbolStyle> Symbols = new("symbols", "How LED bits are packed into SPI bytes.") { Default = "auto" };
    public static readonly WholeKey ClockHz = new("clockHz", "The clock of a clocked chip.", 100_000, 25_000_000)
    {
        Default = "the chip's",
    };
    public static readonly WholeKey SpiMode = new("spiMode", "The SPI mode.", 0, 3) { Default = "0" };
    public static readonly FlagKey Invert = new("invert", "Invert a single-wire signal in software. Experimental.") { Default = "false" };
    public static readonly WholeKey GlobalBrightness = new(
        "globalBrightness",
        "The 5-bit brightness of an APA102 or SK9822.",
        0,
        ClockedFormat.FullGlobalBrightness
    )
    {
        Default = "31",
    };
    public static readonly NumberKey DriveMilliamps = new(
        "driveMilliamps",
        "The LED current that a TM1814 is told to drive.",
        6.5,
        38,
        "mA"
    )
    {
        Default = "16.5",
    };

    public static readonly NumberKey Gamma = new("gamma", "The exponent applied to each channel.", 0.1, 5) { Default = "1" };
    public static readonly NumberKey Brightness = new("brightness", "In percent.", 0, 100, "%") { Default = "100" };
    public static readonly WholeKey DimmerUniverse = FirstUniverse with
    {
        Help = "The fader's universe, by its number on the wire.",
        Required = true,
    };
    public static readonly WholeKey DimmerChannel = Channel with { Help = "The fader's channel in that universe.", Default = "1" };
    public static readonly SectionKey Dimmer = new(
        "dimmer",
        "A console's channel that scales the whole output, as brightness does. It is full until first heard.",
        [DimmerUniverse, DimmerChannel]
    );
    public static readonly ListKey WhiteBalance = new(
        "whiteBalance",
        "Percent of red, green, blue and perhaps one or two whites, such as [100, 90, 80].",
        new NumberKey("", "", 0, 100, "%"),
        3,
        5
    );

    public static readonly FlagKey Dither = new("dither", "Show levels between the chip's steps by refreshing quickly.")
    {
        Default = "false",
    };
    public static readonly FlagKey Interpolate = new("interpolate", "Blend between console frames, one frame late.") { Default = "false" };
    public static readonly TextKey<string> Supply = new(
        "supply",
        "The power supply, under \"supplies\", that it shares with other outputs.",
        "a supply's name",
        text => (text.Length > 0, text)
    );
    public static readonly NumberKey MaxMilliamps = new(
        "maxMilliamps",
        "Dim any frame that would draw more than this.",
        1,
        10_000_000,
        "mA"
    )
    {
        Default = "no limit",
    };
    public static readonly NumberOrListKey MilliampsPerChannel = new(
        "milliampsPerChannel",
        "What one colour of one pixel draws at full, or a list for red, green, blue and perhaps one or two whites, "
            + "such as [10, 10, 10, 20].",
        new NumberKey("", "", 0.01, 10_000, "mA"),
        3,
        5
    )
    {
        Default = "the chip's",
    };
    public static readonly ChoiceKey<CurrentModel> CurrentModel = new(
        "currentModel",
        "Whether a pixel draws the sum of its colours or, as a WS2815 does, only as much as its brightest."
    )
    {
        Default = "sum",
    };
    public static readonly NumberKey MaxFps = new("maxFps", "The most frames a second.", 1, 10_000, "fps")
    {
        Default = "what the wire allows",
    };

    public static readonly ChoiceKey<LossAction> Action = new("action", "What to show when data stops.") { Default = "hold" };
    public static readonly NumberKey AfterSeconds = new(
        "afterSeconds",
        "How long after the last data.",
        0.1,
        86_400,
        "seconds"
    )
    {
        Default = "5",
    };
    public static readonly NumberKey FadeSeconds = new("fadeSeconds", "How long a fade takes.", 0, 3600, "seconds") { Default = "2" };
    public static readonly TextKey<Rgbw> Color = new(
        "color",
        "The colour to show, such as \"#ff8000\".",
        "a colour such as \"#ff8000\", or \"#ff800040\" with white, or \"#ff80004020\" with two",
        text => Rgbw.Parse(text) is { } color ? (true, color) : default
    )
    {
        Pattern = "^#?[0-9A-Fa-f]{6}([0-9A-Fa-f]{2}){0,2}$",
    };

    public static readonly SectionKey OnLoss = new(
        "onLoss",
        "What happens when the console goes silent.",
        [Action, AfterSeconds, FadeSeconds, Color]
    )
    {
        Shorthand = Action,
    };
    public static readonly ChoiceKey<StopAction> OnStop = new("onStop", "What is left showing when the service stops.")
    {
        Default = "black",
    };

    public static readonly SectionKey Output = new(
        "output",
        "",
        [
            Name,
            Device,
            Chip,
            Speed,
            .. Placement,
            .. Inherited,
            Segments,
            Gamma,
            Brightness,
            Dimmer,
            WhiteBalance,
            Dither,
            Interpolate,
            MaxMilliamps,
            Supply,
            MilliampsPerChannel,
            CurrentModel,
            MaxFps,
            OnLoss,
            OnStop,
            Symbols,
            ClockHz,
            SpiMode,
            Invert,
            GlobalBrightness,
            DriveMilliamps,
        ]
    );

    /// <summary>Checks the name of a user's own chip or supply, which follows the same rules as an output's name.</summary>
    /// <param name="kind">The word for what is named, such as "chip".</param>
    public static void CheckName(ConfigNode member, string kind, Problems problems)
    {
        if (!IsOutputName(member.Key))
        {
            problems.Error(member, $"A {kind} needs {Name.Form}, not {Words.Quote(member.Key)}.");
        }
    }

    private static bool IsName(string text) => text.Length is > 0 and <= Limits.NameLength && text.All(Words.IsPrintable);

    /// <summary>An output's name is part of the API's paths, where a name of dots alone would be taken as "." or "..".</summary>
    private static bool IsOutputName(string text) => IsName(text) && text.Any(character => character != '.');
}
