using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <param name="Brightness">In percent.</param>
internal sealed record ImportedPort(long Number, string Device, double Brightness, double Gamma, IReadOnlyList<Segment> Segments);

/// <summary>Turns the strings on a port into an output's segments.</summary>
internal sealed class PortBuilder(Controller controller, Chip chip, Notes notes)
{
    private readonly SegmentCutter _cutter = new(controller);

    /// <returns>Null if nothing on the port can be driven.</returns>
    public ImportedPort? Build(IGrouping<long, PortString> port, string device)
    {
        var (strings, segments) = (new List<SettledString>(), new List<Segment>());

        // Counted in the chips' outputs, because the pixels that they come before may be of another width.
        var (dark, pixels) = (0L, 0L);
        foreach (var part in Ports.WithoutOverlaps(port, notes))
        {
            var settings = StringSettings.Of(part, strings.Count > 0 ? strings[^1] : null, controller, notes);
            if (Whole(part, settings) is not { } whole)
            {
                continue;
            }

            var (set, width) = (part.Model.Connection.Settings, whole.Order.Colors);
            strings.Add(new(part, settings));
            dark += Math.Max(0L, set.Whole("nullNodes") ?? 0) * width;
            foreach (var segment in _cutter.Cut(whole, part.Run.First))
            {
                if (segment.ShowChannel is null)
                {
                    notes.Add(
                        "Some pixels stay dark, since they lie past the controller's channels or across a gap in its universes",
                        part.Where
                    );
                    dark += (long)segment.Pixels * width;
                    continue;
                }

                segments.Add(segment with { NullPixels = int.CreateSaturating((dark + width - 1) / width) });
                (dark, pixels) = (0, pixels + segments[^1].NullPixels + segment.Pixels);
            }

            dark += Math.Max(0L, set.Whole("endNullNodes") ?? 0) * width;
            if (segments.Count > Limits.SegmentsPerOutput || pixels > Limits.PixelsPerOutput)
            {
                notes.Add(
                    $"Port {port.Key} is left out: with {part.Model.Quoted} it passes the limit of {Limits.PixelsPerOutput:N0} pixels "
                        + $"or {Limits.SegmentsPerOutput:N0} segments. Spread it over more ports."
                );
                return null;
            }
        }

        if (segments.Count == 0)
        {
            return null;
        }

        var (brightness, gamma) = StringSettings.OfPort(strings, controller, notes);
        return new ImportedPort(port.Key, device, brightness, gamma, segments);
    }

    private static string NameOf(Model model)
    {
        var name = string.Concat(model.Name.Select(letter => Words.IsPrintable(letter) ? letter : ' '));
        name =
            name.Length <= Limits.NameLength ? name : name[..(Limits.NameLength - (char.IsLowSurrogate(name[Limits.NameLength]) ? 1 : 0))];
        return string.IsNullOrWhiteSpace(name) ? "unnamed" : name.Trim();
    }

    private Segment? Whole(PortString part, StringSettings settings)
    {
        var (set, colors, group) = (
            part.Model.Connection.Settings,
            part.Node.Colors,
            Math.Clamp(settings.Group ?? 1, 1, Limits.PixelsPerOutput)
        );
        if ((settings.OrderFor(colors, chip) ?? Unordered(part, settings)) is var order && order.Colors > chip.Outputs)
        {
            notes.Add(
                $"Left out, since their pixels have {order.Colors} colours and a {chip.Name} has {chip.Outputs} outputs, so whatever follows "
                    + "on the port is out of place. Import these ports with another chip",
                part.Where
            );
            return null;
        }

        // One past the limit is as good as any more, and is refused by the caller.
        var pixels = (int)
            Math.Min(Math.Min(part.Run.Nodes * part.Node.Channels / colors, int.MaxValue) * group, Limits.PixelsPerOutput + 1);
        var zigzag = set.Whole("zigZag") is > 1 and var row && row < pixels ? row : 0;
        if (zigzag > 0 && pixels % zigzag > 1 && pixels / zigzag % 2 == 1)
        {
            notes.Add("The short last row of a zigzag runs backwards here, where FPP leaves it as it is", part.Where);
        }

        if (!controller.IsUnderFullControl && (settings.Brightness is null || (settings.Order is null && colors > 1)))
        {
            notes.Add(
                "xLights does not have full control of this controller, so what was set on the controller itself is not in these files. "
                    + "Where nothing is set, the order is RGB and the brightness 100. Check",
                part.Model.Quoted
            );
        }

        // "ws2811" stands for a whole family, but another protocol was chosen on purpose.
        if (part.Model.Connection.Protocol is { } protocol && ChipNames.Find(protocol, ["ws2811", chip.Name]) is null)
        {
            notes.Add(
                $"These are {Words.Quote(protocol)} in xLights, and {chip.Name} here. If xLights is right, change \"chip\" on their outputs",
                part.Where
            );
        }

        Ports.NoteWiring(part, notes);
        // This address is only a placeholder. SegmentCutter gives each part of the segment its real one.
        return new Segment(pixels, new UniverseAddress(1, 1), InputFormats.For(colors), order)
        {
            Name = NameOf(part.Model),
            Reverse = set.Is("reverse"),
            Zigzag = zigzag,
            Group = group,
        };
    }

    private ColorOrder Unordered(PortString part, StringSettings settings)
    {
        notes.Add($"{Words.Quote(settings.Order!)} is no colour order, so RGB is used for", part.Where);
        return (settings with { Order = null }).OrderFor(part.Node.Colors, chip)!.Value;
    }
}
