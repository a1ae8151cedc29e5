using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime;
using PixelBridge.Service.Runtime.Devices;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>Sets what each output lacks beside what arrives and is not used. A box that nobody sends to is not at fault.</summary>
internal static class InputCheck
{
    public const string Topic = "input";

    private static readonly TimeSpan StrayRemembered = TimeSpan.FromSeconds(10);

    public static IEnumerable<Finding> Of(Bridge bridge)
    {
        var now = bridge.Clock.Now;
        var heard = bridge.Receiver.Universes.ToDictionary(feed => feed.Patch!.Universe.Number, feed => feed.LastHeard);
        var unmapped = bridge
            .Receiver.Unmapped.Recent(now)
            .Select(sender => new Unused(sender.Universe, sender.Transport, sender.Address))
            .ToArray();
        var (findings, lacking) = (new List<Finding>(), new List<string>());
        foreach (var output in bridge.Outputs)
        {
            int[] universes =
            [
                .. output.Plan.Map.Segments.SelectMany(placed => placed.Runs).Select(run => run.Feed.Universe).OfType<int>().Distinct(),
            ];

            // Measured from the last packet, so that a console which stops altogether does not seem to drop its universes one by one.
            var (last, starved) = (universes.Max(heard.GetValueOrDefault), output.IsStarvedAt(now));
            var missing =
                starved ? universes
                : now - last < LiveOutput.KeepAlive
                    ? Array.FindAll(universes, universe => !(last - heard.GetValueOrDefault(universe) <= LiveOutput.KeepAlive))
                : [];
            var ddp = NoDdp(output, bridge.Receiver, now);
            findings.AddRange(ddp is null ? [] : [ddp]);
            if (starved || missing.Length > 0 || ddp is not null)
            {
                lacking.Add(output.Name);
            }

            if (missing.Length > 0 && (!starved || unmapped.Length > 0))
            {
                findings.Add(NoSender(output.Name, universes, missing, unmapped));
            }
        }

        return lacking.Count == 0 ? [] : Strays(bridge, lacking, now).Concat(findings).Concat(LeftOut(bridge, now));
    }

    private static IEnumerable<Finding> Strays(Bridge bridge, List<string> lacking, TimeSpan now) =>
        from stray in bridge.Loop.Arrivals.Strays
        where now - stray.At < StrayRemembered && bridge.Loop.Interfaces?.Contains(stray.Origin.Interface) == false
        from link in bridge.Network.Links
        where link.Index == stray.Origin.Interface
        let name = Words.Printable(link.Name)
        let setting = bridge.Plan.Config.InterfacesSetBy
        select new Finding(
            Severity.Warning,
            NetworkFindings.Topic,
            $"Data arrives on {name} and is dropped, because {setting} leaves {name} out.",
            $"If the {Words.Name(stray.Transport)} from {stray.Origin.Address} is meant for this box, add \"{name}\" to {setting}."
        )
        {
            Outputs = lacking,
            Key = TopKeys.Interfaces,
        };

    /// <summary>Multicast on an interface that is left out never reaches the socket, and with only "lo" listed nothing does.</summary>
    private static IEnumerable<Finding> LeftOut(Bridge bridge, TimeSpan now)
    {
        var (names, setting) = (bridge.Plan.Config.Interfaces, bridge.Plan.Config.InterfacesSetBy);
        var plugged = bridge.Network.Links.Where(link => link.IsOnANetwork).Select(link => link.Name).ToArray();
        if (names.Count > 0 && plugged.Length > 0 && !plugged.Any(names.Contains) && bridge.Outputs.All(output => output.IsStarvedAt(now)))
        {
            var list = Words.List(plugged.Select(name => Words.Printable(name)));
            yield return new Finding(
                Severity.Warning,
                Topic,
                $"No console on the network is heard, because {setting} leaves {list} out.",
                $"Add the one that the console is on, or remove {setting}."
            )
            {
                Key = TopKeys.Interfaces,
            };
        }
    }

    private static Finding NoSender(string output, int[] universes, int[] missing, Unused[] unmapped)
    {
        var lacks = Words.Universes(missing.Select(number => new Universe(number)));
        var cure = $"Have the console send {lacks} to this box, or mend the output's \"universe\" or \"pixels\".";
        if (unmapped.Length > 0)
        {
            // On a broadcast network most are other boxes', so the sender of the nearest is the one to name.
            var nearest = unmapped.MinBy(unused => universes.Min(universe => Math.Abs(universe - unused.Universe.Number)))!;
            var sent = unmapped.Where(unused => unused with { Universe = nearest.Universe } == nearest).Select(unused => unused.Universe);
            var shift =
                nearest.Universe.Number == universes.Min() - 1 && missing.Contains(universes.Max()) ? "lower"
                : nearest.Universe.Number == universes.Max() + 1 && missing.Contains(universes.Min()) ? "higher"
                : null;
            cure =
                $"{nearest.Address} sends {Words.Name(nearest.Transport)} {Words.Universes(sent)}, which no output uses. "
                + (shift is null ? cure : $"The console seems to count one {shift} than the config: change either one to match.");
        }

        return new Finding(
            Severity.Warning,
            Topic,
            $"{(missing.Length < universes.Length ? "Part of " : "")}\"{output}\" gets no data, because nothing sends {lacks}.",
            cure
        )
        {
            Outputs = [output],
        };
    }

    /// <summary>DDP has no universes: a sender with too few pixels, or another start channel, misses part of a range or all of it.</summary>
    private static Finding? NoDdp(LiveOutput output, Receiver receiver, TimeSpan now)
    {
        var (sender, (from, to)) = (receiver.Ddp.Sender, receiver.Ddp.Seen);
        var lacking = receiver
            .Ranges.IntersectBy(FeedIds.RangesOf(output.Plan.Map), feed => feed.Range)
            .Where(feed => feed.Which(stream => stream.Origin.Address != sender) == 0 && (from > feed.Range.Offset || to < feed.Range.End))
            .Select(feed => Words.Range(feed.Range.Offset + 1, feed.Range.End))
            .ToArray();
        return lacking.Length == 0 || !receiver.Ddp.IsActive(now)
            ? null
            : new Finding(
                Severity.Warning,
                Topic,
                $"{(output.IsStarvedAt(now) ? "" : "Part of ")}\"{output.Name}\" gets no data, because DDP does not fill channels {Words.List(lacking)}.",
                $"{sender} sends channels {Words.Range(from + 1, to)}. Have it send them all, or mend the output's \"ddpChannel\" or \"pixels\"."
            )
            {
                Outputs = [output.Name],
            };
    }

    private sealed record Unused(Universe Universe, Transport Transport, HostAddress Address);
}
