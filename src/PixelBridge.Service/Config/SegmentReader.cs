using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;
using Keys = PixelBridge.Service.Config.OutputKeys;

namespace PixelBridge.Service.Config;

/// <summary>Reads the outputs' segments and dimmers. It checks that each of their universes can be sent by a protocol that is on.</summary>
internal sealed class SegmentReader(bool artNetIsOn, bool sacnIsOn)
{
    private static readonly Key[] UniverseOnlyKeys = [Keys.FirstUniverse, Keys.Channel, Keys.ChannelsPerUniverse];

    private readonly HashSet<int> _universes = [];
    private int _ddpSegments;

    /// <summary>How many universes have been used so far. A DDP segment costs as much as a universe, so it counts as one.</summary>
    public int UniverseCount => _universes.Count + _ddpSegments;

    /// <summary>Reads an output's segments. An output with no "segments" key is one segment. Segments with errors are left out.</summary>
    /// <param name="chip">Null when the chip has an error. Everything else is still checked.</param>
    public List<Segment> Read(Section output, Chip? chip)
    {
        if (!output.Has(Keys.Segments))
        {
            var onlySegment = ReadSegment(output, chip, InheritedValues.None);
            return onlySegment is null ? [] : [onlySegment];
        }

        foreach (var key in Keys.Placement.Where(output.Has))
        {
            output.Error(key, $"This output has \"segments\", so \"{key.Name}\" belongs inside them. Move it there.");
        }

        var fromOutput = ReadInherited(output, chip);
        var nodes = output.Items(Keys.Segments) ?? [];
        var segments = new List<Segment>();
        foreach (var node in nodes)
        {
            var section = new Section(node, Keys.Segment, output.Problems);
            var name = section.Text(Keys.SegmentName);
            if (ReadSegment(section, chip, fromOutput) is { } segment)
            {
                segments.Add(segment with { Name = name });
            }
        }

        return segments;
    }

    /// <returns>The address of the output's dimmer, or null if it has none or its universe is bad.</returns>
    public UniverseAddress? ReadDimmer(Section output)
    {
        if (!output.Has(Keys.Dimmer))
        {
            return null;
        }

        var section = output.Child(Keys.Dimmer);
        var universe = section.Get(Keys.DimmerUniverse);
        var channel = section.Get(Keys.DimmerChannel) ?? 1;
        if (universe is null)
        {
            return null;
        }

        UseUniverses(section, "This dimmer needs", [new Universe(universe.Value)]);
        return new UniverseAddress(universe.Value, channel);
    }

    private static InheritedValues ReadInherited(Section section, Chip? chip)
    {
        var order = section.Get(Keys.Order);
        if (chip is not null && order is { } given && given.Colors > chip.Outputs)
        {
            section.Error(
                Keys.Order,
                $"{chip.Name} has {Words.Count(chip.Outputs, "output")}, too few for a pixel of {given.Colors} colours. "
                    + $"Write one such as \"{chip.Order}\", or check the chip."
            );
        }

        return new InheritedValues(section.Get(Keys.ChannelsPerUniverse), section.Get(Keys.Input), order);
    }

    private static StartAddress? ReadStart(Section section)
    {
        var universe = section.Get(Keys.FirstUniverse);
        var channel = section.Get(Keys.Channel) ?? 1;
        var ddpChannel = section.Get(Keys.DdpChannel);
        if (!section.Has(Keys.DdpChannel))
        {
            section.Require(Keys.FirstUniverse);
            return universe is null ? null : new UniverseAddress(universe.Value, channel);
        }

        foreach (var key in UniverseOnlyKeys.Where(section.Has))
        {
            section.Error(key, $"DDP has no universes, so \"{key.Name}\" cannot stand beside \"ddpChannel\". Remove one of them.");
        }

        return ddpChannel is null ? null : new DdpAddress(ddpChannel.Value);
    }

    private Segment? ReadSegment(Section section, Chip? chip, InheritedValues fromOutput)
    {
        // Every key is read before the segment is given up, so that all of its errors are reported.
        section.Require(Keys.Pixels);
        var pixels = section.Get(Keys.Pixels);
        var start = ReadStart(section);
        var own = ReadInherited(section, chip);
        var showChannel = section.Get(Keys.ShowChannel);
        var nullPixels = section.Get(Keys.NullPixels) ?? 0;
        var reverse = section.Get(Keys.Reverse) ?? false;
        var zigzag = section.Get(Keys.Zigzag) ?? 0;
        var group = section.Get(Keys.Group) ?? 1;
        if (pixels is null || start is null)
        {
            return null;
        }

        var channelsPerUniverse = start is UniverseAddress ? own.ChannelsPerUniverse ?? fromOutput.ChannelsPerUniverse : null;
        if (start.Channel > channelsPerUniverse)
        {
            section.Error(
                Keys.Channel,
                $"Channel {start.Channel} is past the {channelsPerUniverse} of \"channelsPerUniverse\". Lower one or raise the other."
            );
            return null;
        }

        var order = own.Order ?? fromOutput.Order ?? chip?.Order ?? ColorOrder.Of("RGB");
        var input = own.Input ?? fromOutput.Input ?? InputFormats.For(order.Colors);
        var segment = new Segment(pixels.Value, start, input, order)
        {
            ChannelsPerUniverse = channelsPerUniverse,
            ShowChannel = showChannel,
            NullPixels = nullPixels,
            Reverse = reverse,
            Zigzag = zigzag,
            Group = group,
        };
        CountUniverses(section, segment);
        return segment;
    }

    private void CountUniverses(Section section, Segment segment)
    {
        if (segment.Start is DdpAddress)
        {
            _ddpSegments++;
            return;
        }

        // Past the limit the config is refused anyway, and counting on would only cost time.
        if (_universes.Count <= Limits.Universes)
        {
            var feeds = ChannelMap.RunsOf(segment, 0).Take(Limits.Universes + 1).Select(run => run.Feed);
            Universe[] universes = [.. FeedId.UniversesAmong(feeds).Select(number => new Universe(number))];
            UseUniverses(section, "These pixels need", universes);
        }
    }

    /// <summary>Counts the universes as used, and reports those that no protocol can send.</summary>
    /// <param name="whoNeeds">The first words of the error, such as "These pixels need".</param>
    private void UseUniverses(Section section, string whoNeeds, Universe[] universes)
    {
        _universes.UnionWith(universes.Select(universe => universe.Number));
        var unreachable = Array.FindAll(universes, universe => !CanBeSent(universe));
        if (unreachable.Length == 0)
        {
            return;
        }

        var artNet = artNetIsOn ? $"has 0 to {Universe.LastArtNet}" : "is off";
        var sacn = sacnIsOn ? $"has 1 to {Universe.LastSacn}" : "is off";
        var cure = artNetIsOn && sacnIsOn ? "Start at another universe." : "Start at another universe, or turn the protocol on.";
        section.Error(
            Keys.FirstUniverse,
            $"{whoNeeds} {Words.Universes(unreachable)}, which nothing can send here: Art-Net {artNet} and sACN {sacn}. {cure}"
        );
    }

    private bool CanBeSent(Universe universe) => (artNetIsOn && universe.IsArtNet) || (sacnIsOn && universe.IsSacn);

    /// <summary>The values that a segment takes from its output unless it has its own. One that is not given is null.</summary>
    private sealed record InheritedValues(int? ChannelsPerUniverse, InputFormat? Input, ColorOrder? Order)
    {
        public static InheritedValues None { get; } = new(null, null, null);
    }
}
