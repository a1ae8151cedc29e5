using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>A controller's port as it becomes an output.</summary>
internal sealed record ImportedPort(long Number, string Device, double BrightnessPercent, double Gamma, IReadOnlyList<Segment> Segments);

/// <summary>Turns the strings on a port into an output's segments.</summary>
internal sealed class PortBuilder(Controller controller, Chip chip, ImportNotes notes)
{
    private const int LettersForRemotes = 26;

    private readonly SegmentCutter _cutter = new(controller);

    /// <returns>Null if nothing on the port can be driven.</returns>
    public ImportedPort? Build(IGrouping<long, PortString> port, string device)
    {
        var strings = new List<StringWithSettings>();
        var wire = new Wire();
        foreach (var portString in PortStrings.WithoutOverlaps(port, notes))
        {
            var settings = StringSettings.Of(portString, strings.LastOrDefault(), controller, notes);
            var wholeString = AsOneSegment(portString, settings);
            if (wholeString is null)
            {
                continue;
            }

            strings.Add(new StringWithSettings(portString, settings));
            AddToWire(portString, wholeString, wire);
            if (wire.Segments.Count > Limits.SegmentsPerOutput || wire.Pixels > Limits.PixelsPerOutput)
            {
                notes.Add(
                    $"Port {port.Key} is left out: with {portString.Model.QuotedName} it passes the limit of "
                        + $"{Limits.PixelsPerOutput:N0} pixels or {Limits.SegmentsPerOutput:N0} segments. Spread it over more ports."
                );
                return null;
            }
        }

        if (wire.Segments.Count == 0)
        {
            return null;
        }

        var brightness = PortSettings.ChooseBrightness(strings, controller, notes);
        var gamma = PortSettings.ChooseGamma(strings, controller, notes);
        return new ImportedPort(port.Key, device, brightness, gamma, wire.Segments);
    }

    /// <summary>Makes a model's name into one that a config accepts for a segment.</summary>
    private static string SegmentNameOf(Model model)
    {
        var name = string.Concat(model.Name.Select(character => Words.IsPrintable(character) ? character : ' '));
        if (name.Length > Limits.NameLength)
        {
            var wouldSplitCharacter = char.IsLowSurrogate(name[Limits.NameLength]);
            name = name[..(wouldSplitCharacter ? Limits.NameLength - 1 : Limits.NameLength)];
        }

        return string.IsNullOrWhiteSpace(name) ? "unnamed" : name.Trim();
    }

    /// <summary>Counts a string's pixels. It stops at one more than the limit, which is enough to have the port refused.</summary>
    private static int PixelsOf(PortString portString, int group)
    {
        var inputPixels = Math.Min(portString.Run.Nodes * portString.Node.Channels / portString.Node.Colors, int.MaxValue);
        return (int)Math.Min(inputPixels * group, Limits.PixelsPerOutput + 1);
    }

    private void AddToWire(PortString portString, Segment wholeString, Wire wire)
    {
        var connection = portString.Model.Connection.Settings;
        var colors = wholeString.Order.Colors;
        wire.AddDarkPixels(Math.Max(0, connection.WholeNumber("nullNodes") ?? 0), colors);
        foreach (var part in _cutter.Cut(wholeString, portString.Run.FirstChannel))
        {
            if (part.HasAddress)
            {
                wire.AddSegment(part.Segment);
                continue;
            }

            notes.Add(
                "Some pixels stay dark, since they lie past the controller's channels or across a gap in its universes",
                portString.Description
            );
            wire.AddDarkPixels(part.Segment.Pixels, colors);
        }

        wire.AddDarkPixels(Math.Max(0, connection.WholeNumber("endNullNodes") ?? 0), colors);
    }

    /// <returns>The whole string as one segment that has no real address yet, or null if the chip cannot drive it.</returns>
    private Segment? AsOneSegment(PortString portString, StringSettings settings)
    {
        var order = ColorOrderOf(portString, settings);
        if (order.Colors > chip.Outputs)
        {
            notes.Add(
                $"Left out, since their pixels have {order.Colors} colours and a {chip.Name} has {chip.Outputs} outputs, "
                    + "so whatever follows on the port is out of place. Import these ports with another chip",
                portString.Description
            );
            return null;
        }

        var group = Math.Clamp(settings.Group ?? 1, 1, Limits.PixelsPerOutput);
        var pixels = PixelsOf(portString, group);
        var zigzag = ZigzagOf(portString, pixels);
        NoteUnknownSettings(portString, settings);
        NoteOtherChip(portString);
        NoteSmartRemote(portString);
        NoteUnusedNodes(portString.Model);

        // This address is only a placeholder. SegmentCutter gives each part of the segment its real one.
        return new Segment(pixels, new UniverseAddress(1, 1), InputFormats.For(portString.Node.Colors), order)
        {
            Name = SegmentNameOf(portString.Model),
            Reverse = portString.Model.Connection.Settings.IsTrue("reverse"),
            Zigzag = zigzag,
            Group = group,
        };
    }

    private ColorOrder ColorOrderOf(PortString portString, StringSettings settings)
    {
        if (settings.OrderFor(portString.Node.Colors, chip) is { } order)
        {
            return order;
        }

        notes.Add($"{Words.Quote(settings.Order!)} is no colour order, so RGB is used for", portString.Description);
        var withoutOrder = settings with { Order = null };
        return withoutOrder.OrderFor(portString.Node.Colors, chip)!.Value;
    }

    /// <returns>The pixels in a row, or 0 for no zigzag, as in a config.</returns>
    private int ZigzagOf(PortString portString, int pixels)
    {
        var rowLength = portString.Model.Connection.Settings.WholeNumber("zigZag") ?? 0;
        if (rowLength <= 1 || rowLength >= pixels)
        {
            return 0;
        }

        var (fullRows, pixelsInShortRow) = Math.DivRem(pixels, rowLength);
        if (pixelsInShortRow > 1 && int.IsOddInteger(fullRows))
        {
            notes.Add("The short last row of a zigzag runs backwards here, where FPP leaves it as it is", portString.Description);
        }

        return rowLength;
    }

    private void NoteUnknownSettings(PortString portString, StringSettings settings)
    {
        var lacksOrder = settings.Order is null && portString.Node.Colors > 1;
        if (!controller.IsUnderFullControl && (settings.Brightness is null || lacksOrder))
        {
            notes.Add(
                "xLights does not have full control of this controller, so what was set on the controller itself is not in these files. "
                    + "Where nothing is set, the order is RGB and the brightness 100. Check",
                portString.Model.QuotedName
            );
        }
    }

    /// <summary>In xLights "ws2811" stands for a whole family of chips, but any other protocol was chosen on purpose.</summary>
    private void NoteOtherChip(PortString portString)
    {
        if (portString.Model.Connection.Protocol is { } protocol && ChipNames.Find(protocol, ["ws2811", chip.Name]) is null)
        {
            notes.Add(
                $"These are {Words.Quote(protocol)} in xLights, and {chip.Name} here. "
                    + "If xLights is right, change \"chip\" on their outputs",
                portString.Description
            );
        }
    }

    private void NoteSmartRemote(PortString portString)
    {
        var remote = portString.SmartRemote;
        if (remote > 0 || portString.Model.Connection.StringsPerPort > 1)
        {
            var letter = remote is > 0 and <= LettersForRemotes ? $" ({(char)('A' + remote - 1)})" : "";
            notes.Add(
                "Smart remotes need their maker's signalling, which PixelBridge does not send. "
                    + "Each port's remotes are joined in order, so wire their strings on from each other",
                portString.Description + letter
            );
        }
    }

    private void NoteUnusedNodes(Model model)
    {
        var unused = model.Shape!.UnusedNodesBefore;
        if (unused > 0)
        {
            notes.Add(
                $"{model.QuotedName} has no node below {unused + 1}. xLights gives its port {Words.Count(unused, "pixel")} too few, "
                    + "which cuts its end off; here it has them all, so check what follows it on the port."
            );
        }
    }

    /// <summary>The segments on one port so far. Dark pixels become the null pixels of the next segment.</summary>
    private sealed class Wire
    {
        /// <summary>Dark pixels are counted in the chips' outputs, because the next segment's pixels may have more or fewer.</summary>
        private long _darkOutputs;

        public List<Segment> Segments { get; } = [];

        public long Pixels { get; private set; }

        public void AddDarkPixels(long pixels, int colors) => _darkOutputs += pixels * colors;

        public void AddSegment(Segment segment)
        {
            // The division rounds up, so that all the dark outputs are covered.
            var colors = segment.Order.Colors;
            var nullPixels = int.CreateSaturating((_darkOutputs + colors - 1) / colors);
            Segments.Add(segment with { NullPixels = nullPixels });
            Pixels += (long)nullPixels + segment.Pixels;
            _darkOutputs = 0;
        }
    }
}
