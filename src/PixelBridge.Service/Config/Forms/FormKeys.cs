using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config.Forms;

/// <summary>
/// Describes the config's keys to the page's forms. The type, limits, choices, help and default are the key's own, and the label is made
/// from its name. So a new key gets a field with no change here or in the page.
/// </summary>
internal static partial class FormKeys
{
    /// <summary>
    /// These give only the order of the fields and their headings. The first group has no heading, and is in view at once. A key that
    /// is in no group comes after them all.
    /// </summary>
    private static readonly KeyGroup[] Groups =
    [
        new(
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
        new("Layout", [OutputKeys.Reverse, OutputKeys.Zigzag, OutputKeys.Group, OutputKeys.NullPixels]),
        new("Channels", [OutputKeys.Input, OutputKeys.ChannelsPerUniverse, OutputKeys.DdpChannel, OutputKeys.ShowChannel]),
        new("Colour", [OutputKeys.Gamma, OutputKeys.WhiteBalance, OutputKeys.Dither, OutputKeys.Interpolate]),
        new("Power", [OutputKeys.Supply, OutputKeys.MilliampsPerChannel, OutputKeys.CurrentModel, OutputKeys.DriveMilliamps]),
        new(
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

    private static readonly Key[] KeysInOrder = [.. Groups.SelectMany(group => group.Keys)];

    /// <summary>These keys are about the file and not about the box, so they get no field.</summary>
    private static readonly Key[] Hidden = [TopKeys.Version, TopKeys.SchemaPath];

    /// <summary>A label spells these words of a key's name in another way.</summary>
    private static readonly Dictionary<string, string> LabelSpellings = new()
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
        var field = DescribeType(key);
        field["name"] = key.Name;
        field["label"] = LabelOf(key.Name);
        field["help"] = key.FormHelp ?? key.Help;
        field["default"] = key.Default ?? "";
        field["unit"] = UnitOf(key);
        field["required"] = key.Required;
        field["group"] = Array.Find(Groups, group => group.Keys.Contains(key))?.Title;
        field["placement"] = OutputKeys.Placement.Contains(key);
        return field;
    }

    private static JsonObject DescribeType(Key key) =>
        key switch
        {
            SectionKey section => new JsonObject
            {
                ["type"] = "object",
                ["keys"] = new JsonArray([.. section.Keys.Except(Hidden).OrderBy(PositionOf).Select(Describe)]),
                ["shorthand"] = section.Shorthand?.Name,
            },
            ListKey list => new JsonObject { ["type"] = "array", ["item"] = Describe(list.Item) },
            NumberOrListKey either => new JsonObject { ["type"] = "numberOrList", ["item"] = Describe(either.Item) },
            NamedKey named => new JsonObject { ["type"] = "named", ["item"] = Describe(named.Item) },
            _ => key.Schema(),
        };

    private static string UnitOf(Key key) =>
        key switch
        {
            NumberKey number => number.Unit,
            NumberOrListKey either => either.Item.Unit,
            _ => "",
        };

    private static int PositionOf(Key key)
    {
        var index = Array.IndexOf(KeysInOrder, key);
        return index >= 0 ? index : KeysInOrder.Length;
    }

    /// <summary>Makes a label from a key's name. For example, "maxMilliamps" becomes "Max current".</summary>
    private static string LabelOf(string name)
    {
        // The spaces at both ends let the first and last words be matched like any other.
        var words = $" {CapitalLetter().Replace(name, " $0").ToLowerInvariant()} ";
        foreach (var (word, spelling) in LabelSpellings)
        {
            words = words.Replace($" {word} ", $" {spelling} ");
        }

        // A name such as "sACN" keeps its small first letter.
        var label = words.Trim();
        var keepsItsCase = label.Length < 2 || char.IsUpper(label[1]);
        return keepsItsCase ? label : char.ToUpperInvariant(label[0]) + label[1..];
    }

    [GeneratedRegex("[A-Z]")]
    private static partial Regex CapitalLetter();

    private sealed record KeyGroup(string Title, Key[] Keys);
}
