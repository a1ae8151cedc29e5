using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config.Forms;

/// <summary>
/// The config's keys as the page's forms need them. Type, limits, choices, help and default are the key's own, and its label is
/// made from its name, so a new key gets a field with no change here or in the page.
/// </summary>
internal static partial class FormKeys
{
    /// <summary>Only the order and the headings. The first group is in view at once; a key that none names comes after them.</summary>
    private static readonly (string Title, Key[] Keys)[] Groups =
    [
        (
            "",
            [
                TopKeys.Name,
                TopKeys.Merge,
                TopKeys.AlignLatch,
                TopKeys.Interfaces,
                OutputKeys.Name,
                OutputKeys.SegmentName,
                OutputKeys.Chip,
                OutputKeys.Pixels,
                OutputKeys.FirstUniverse,
                OutputKeys.Channel,
                OutputKeys.Order,
                OutputKeys.Brightness,
                OutputKeys.MaxMilliamps,
                OutputKeys.Device,
            ]
        ),
        ("Layout", [OutputKeys.Reverse, OutputKeys.Zigzag, OutputKeys.Group, OutputKeys.NullPixels]),
        ("Channels", [OutputKeys.Input, OutputKeys.ChannelsPerUniverse, OutputKeys.DdpChannel, OutputKeys.ShowChannel]),
        ("Colour", [OutputKeys.Gamma, OutputKeys.WhiteBalance, OutputKeys.Dither, OutputKeys.Interpolate]),
        ("Power", [OutputKeys.Supply, OutputKeys.MilliampsPerChannel, OutputKeys.CurrentModel, OutputKeys.DriveMilliamps]),
        (
            "Signal",
            [
                OutputKeys.Speed,
                OutputKeys.MaxFps,
                OutputKeys.Symbols,
                OutputKeys.Invert,
                OutputKeys.ClockHz,
                OutputKeys.SpiMode,
                OutputKeys.GlobalBrightness,
            ]
        ),
    ];

    private static readonly (string Title, Key Key)[] Placed =
    [
        .. Groups.SelectMany(group => group.Keys, (group, key) => (group.Title, key)),
    ];

    /// <summary>They are about the file, not the box.</summary>
    private static readonly Key[] Hidden = [TopKeys.Version, TopKeys.SchemaPath];

    /// <summary>Words of a key's name that a label spells another way.</summary>
    private static readonly Dictionary<string, string> Spellings = new()
    {
        ["artnet"] = "Art-Net",
        ["color"] = "colour",
        ["ddp"] = "DDP",
        ["esta"] = "ESTA",
        ["fps"] = "frame rate",
        ["hz"] = "(Hz)",
        ["ipv6"] = "IPv6",
        ["milliamps"] = "current",
        ["multi sync"] = "MultiSync",
        ["ns"] = "(ns)",
        ["oem"] = "OEM",
        ["sacn"] = "sACN",
        ["seconds"] = "",
        ["spi"] = "SPI",
        ["t0h"] = "T0H",
        ["t1h"] = "T1H",
        ["us"] = "(µs)",
    };

    public static JsonObject Describe(Key key)
    {
        var field = key switch
        {
            SectionKey section => new JsonObject
            {
                ["type"] = "object",
                ["keys"] = new JsonArray([.. section.Keys.Except(Hidden).OrderBy(RankOf).Select(Describe)]),
                ["shorthand"] = section.Shorthand?.Name,
            },
            ListKey list => new JsonObject { ["type"] = "array", ["item"] = Describe(list.Item) },
            NumberOrListKey either => new JsonObject { ["type"] = "numberOrList", ["item"] = Describe(either.Item) },
            NamedKey named => new JsonObject { ["type"] = "named", ["item"] = Describe(named.Item) },
            _ => key.Schema(),
        };
        var help = HelpAndDefault().Match(key.Help).Groups;
        field["name"] = key.Name;
        field["label"] = LabelOf(key.Name);
        field["help"] = ListingCommand().Replace(help["help"].Value, "");
        field["default"] = help["default"].Value;
        field["unit"] = (key as NumberKey ?? (key as NumberOrListKey)?.Item)?.Unit ?? "";
        field["required"] = key.Required;
        field["group"] = Placed.ElementAtOrDefault(RankOf(key)).Title;
        field["placement"] = OutputKeys.Placement.Contains(key);
        return field;
    }

    private static int RankOf(Key key) => Placed.TakeWhile(place => place.Key != key).Count();

    private static string LabelOf(string name)
    {
        var words = $" {Capital().Replace(name, " $0").ToLowerInvariant()} ";
        var label = Spellings.Aggregate(words, (text, word) => text.Replace($" {word.Key} ", $" {word.Value} ")).Trim();
        return label is [var first, var second, ..] && !char.IsUpper(second) ? char.ToUpperInvariant(first) + label[1..] : label;
    }

    [GeneratedRegex("[A-Z]")]
    private static partial Regex Capital();

    [GeneratedRegex(@"^(?<help>.*?) ?(Default: (?<default>.*)\.)?$")]
    private static partial Regex HelpAndDefault();

    /// <summary>A form has a menu of what the command would list.</summary>
    [GeneratedRegex(@"; 'pixelbridge \w+' lists them")]
    private static partial Regex ListingCommand();
}
