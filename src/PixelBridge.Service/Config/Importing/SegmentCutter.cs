using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Config.Importing;

/// <summary>
/// Gives a string its addresses. A segment's universes follow each other and have one size, so a string that runs into any other
/// becomes several segments, which light exactly as the one would have.
/// </summary>
internal sealed class SegmentCutter(Controller controller)
{
    /// <param name="whole">The string as one segment, whose start is not yet set.</param>
    /// <param name="first">Its first absolute channel.</param>
    /// <returns>In wire order. A part with no show channel is of pixels that no universe holds.</returns>
    public IEnumerable<Segment> Cut(Segment whole, long first)
    {
        var (size, grouped) = (whole.Input.Channels(), whole.Group);
        var stretches = Stretches(first, whole.InputPixels, size).ToArray();
        if (stretches is [var only])
        {
            return [Addressed(whole, first, only.IsHeld)];
        }

        var stretchOf = stretches.SelectMany((stretch, index) => Enumerable.Repeat(index, stretch.Nodes)).ToArray();
        var parts = new List<Segment>();
        for (int pixel = 0, count; pixel < whole.Pixels; pixel += count)
        {
            // The longest run of neighbours in one stretch. Groups count from a segment's start, so one that is cut stands alone.
            var (place, step) = (whole.PlaceOf(pixel), pixel + 1 < whole.Pixels ? whole.PlaceOf(pixel + 1) - whole.PlaceOf(pixel) : 1);
            var stretch = stretchOf[place / grouped];
            count = 1;
            while (
                Math.Abs(step) == 1
                && pixel + count < whole.Pixels
                && whole.PlaceOf(pixel + count) is var next
                && next == place + (count * step)
                && stretchOf[next / grouped] == stretch
            )
            {
                count++;
            }

            var low = Math.Min(place, place + ((count - 1) * step));
            var head = Math.Min(count, (grouped - (low % grouped)) % grouped);
            (int Low, int Pixels)[] pieces = [(low, head), (low + head, count - head)];
            parts.AddRange(
                from piece in step < 0 ? pieces.Reverse() : pieces
                where piece.Pixels > 0
                let part = whole with
                {
                    Pixels = piece.Pixels,
                    Reverse = step < 0 && piece.Pixels > 1,
                    Zigzag = 0,
                }
                select Addressed(part, first + (piece.Low / grouped * size), stretches[stretch].IsHeld)
            );
        }

        return parts;
    }

    private static bool IsUsable(NetworkSpan network) => network.IsDdp || (network.HasUniverses && network.Channels <= Universe.Slots);

    private IEnumerable<(int Nodes, bool IsHeld)> Stretches(long channel, int nodes, int size)
    {
        while (nodes > 0)
        {
            var held = (int)Math.Min(nodes, Reach(channel, (long)nodes * size) / size);
            var taken =
                held > 0 ? held
                : controller.Has(channel) ? 1
                : nodes;
            yield return (taken, held > 0);
            (channel, nodes) = (channel + ((long)taken * size), nodes - taken);
        }
    }

    /// <summary>How many channels a segment that starts here can take, if not <paramref name="wanted"/> or more.</summary>
    private long Reach(long channel, long wanted)
    {
        if (!controller.Has(channel) || controller.IndexOf(channel) is var index && !IsUsable(controller.Networks[index]))
        {
            return 0;
        }

        var (networks, size) = (controller.Networks, controller.Networks[index].Channels);
        var end = networks[index].End;

        // It may run on into a universe of another size, as far as both sizes agree: that is how a pixel is split between them.
        while (
            end - channel < wanted
            && networks[index] is { HasUniverses: true } last
            && last.Channels == size
            && ++index < networks.Count
            && networks[index].Follows(last)
        )
        {
            end += Math.Min(size, networks[index].Channels);
        }

        return end - channel;
    }

    private Segment Addressed(Segment part, long channel, bool isHeld)
    {
        if (!isHeld)
        {
            return part;
        }

        var network = controller.Networks[controller.IndexOf(channel)];
        var (absolute, within) = (int.CreateSaturating(channel), (int)(channel - network.First + 1));
        return network.IsDdp
            ? part with
            {
                ShowChannel = absolute,
                Start = new DdpAddress(network.KeepsNumbers ? absolute : within),
            }
            : part with
            {
                ShowChannel = absolute,
                Start = new UniverseAddress(network.Universe, within),
                ChannelsPerUniverse = network.Channels,
            };
    }
}
