using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;
using static PixelBridge.Service.Config.OutputKeys;
using Segment = PixelBridge.Output.Mapping.Segment;

namespace PixelBridge.Service.Config;

/// <summary>Reads outputs' segments and dimmers, and checks that some protocol that is on can reach each of their universes.</summary>
internal sealed class SegmentReader(bool artNet, bool sacn)
{
    private readonly HashSet<int> _universes = [];
    private int _ddpSegments;

    /// <summary>A DDP segment costs what a universe does, so it counts as one.</summary>
    public int UniverseCount => _universes.Count + _ddpSegments;

    /// <param name="chip">Null when the chip is in error; the rest is still checked.</param>
    public List<Segment> Read(Section output, Chip? chip)
    {
        if (output[Segments] is null)
        {
            return Read(output, chip, default) is { } only ? [only] : [];
        }

        foreach (var key in Placement.Where(key => output[key] is not null))
        {
            output.Error(key, $"This output has \"segments\", so \"{key.Name}\" belongs inside them. Move it there.");
        }

        var defaults = ReadInherited(output, chip);
        return
        [
            .. (output.Items(Segments) ?? [])
                .Select(node => new Section(node, OutputKeys.Segment, output.Problems))
                .Select(section =>
                    (section.Text(SegmentName), Read(section, chip, defaults)) is (var name, { } segment)
                        ? segment with
                        {
                            Name = name,
                        }
                        : null
                )
                .OfType<Segment>(),
        ];
    }

    public UniverseAddress? ReadDimmer(Section output)
    {
        if (output[Dimmer] is null)
        {
            return null;
        }

        var section = output.Child(Dimmer);
        if ((section.Get(DimmerUniverse), section.Get(DimmerChannel)) is not ({ } universe, var channel))
        {
            return null;
        }

        CheckReach(section, "This dimmer needs", [new Universe(universe)]);
        return new UniverseAddress(universe, channel ?? 1);
    }

    private static (int? PerUniverse, InputFormat? Input, ColorOrder? Order) ReadInherited(Section section, Chip? chip)
    {
        var order = section.Get(Order);
        if (chip is not null && order is { } given && given.Colors > chip.Outputs)
        {
            section.Error(
                Order,
                $"{chip.Name} has {Words.Count(chip.Outputs, "output")}, too few for a pixel of {given.Colors} colours. Write one such as \"{chip.Order}\", or check the chip."
            );
        }

        return (section.Get(ChannelsPerUniverse), section.Get(Input), order);
    }

    private static StartAddress? ReadStart(Section section)
    {
        var (universe, channel, ddp) = (section.Get(FirstUniverse), section.Get(Channel), section.Get(DdpChannel));
        if (section[DdpChannel] is null)
        {
            section.Require(FirstUniverse);
            return universe is null ? null : new UniverseAddress(universe.Value, channel ?? 1);
        }

        foreach (var key in new Key[] { FirstUniverse, Channel, ChannelsPerUniverse }.Where(key => section[key] is not null))
        {
            section.Error(key, $"DDP has no universes, so \"{key.Name}\" cannot stand beside \"ddpChannel\". Remove one of them.");
        }

        return ddp is { } first ? new DdpAddress(first) : null;
    }

    private Segment? Read(Section section, Chip? chip, (int? PerUniverse, InputFormat? Input, ColorOrder? Order) defaults)
    {
        section.Require(Pixels);
        var (pixels, start, own) = (section.Get(Pixels), ReadStart(section), ReadInherited(section, chip));
        var order = own.Order ?? defaults.Order ?? chip?.Order ?? ColorOrder.Of("RGB");

        // A bad address is given a stand-in, so that the segment's other keys are still checked.
        var address = start ?? new UniverseAddress(1, 1);
        var segment = new Segment(pixels ?? 1, address, own.Input ?? defaults.Input ?? InputFormats.For(order.Colors), order)
        {
            ChannelsPerUniverse = start is UniverseAddress ? own.PerUniverse ?? defaults.PerUniverse : null,
            ShowChannel = section.Get(ShowChannel),
            NullPixels = section.Get(NullPixels) ?? 0,
            Reverse = section.Get(Reverse) ?? false,
            Zigzag = section.Get(Zigzag) ?? 0,
            Group = section.Get(Group) ?? 1,
        };
        if (pixels is null || start is null)
        {
            return null;
        }

        if (segment.Start.Channel > segment.ChannelsPerUniverse)
        {
            section.Error(
                Channel,
                $"Channel {segment.Start.Channel} is past the {segment.ChannelsPerUniverse} "
                    + "of \"channelsPerUniverse\". Lower one or raise the other."
            );
            return null;
        }

        _ddpSegments += segment.Start is DdpAddress ? 1 : 0;

        // Past the limit the config is refused anyway, and counting on would only cost time.
        if (segment.Start is UniverseAddress && _universes.Count <= Limits.Universes)
        {
            var feeds = ChannelMap.RunsOf(segment, 0).Take(Limits.Universes + 1).Select(run => run.Feed);
            CheckReach(section, "These pixels need", [.. FeedId.UniversesAmong(feeds).Select(number => new Universe(number))]);
        }

        return segment;
    }

    private void CheckReach(Section section, string needs, Universe[] universes)
    {
        _universes.UnionWith(universes.Select(universe => universe.Number));
        var unreachable = universes.Where(universe => !(artNet && universe.IsArtNet) && !(sacn && universe.IsSacn)).ToArray();
        if (unreachable.Length > 0)
        {
            section.Error(
                FirstUniverse,
                $"{needs} {Words.Universes(unreachable)}, which nothing can send here: "
                    + $"Art-Net {(artNet ? $"has 0 to {Universe.LastArtNet}" : "is off")} "
                    + $"and sACN {(sacn ? $"has 1 to {Universe.LastSacn}" : "is off")}. "
                    + $"Start at another universe{(artNet && sacn ? "" : ", or turn the protocol on")}."
            );
        }
    }
}
