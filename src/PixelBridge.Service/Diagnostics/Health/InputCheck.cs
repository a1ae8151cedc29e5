using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Choosing;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Diagnostics.Health;

/// <summary>An output, as <see cref="InputCheck"/> needs to know it.</summary>
/// <param name="LacksConsole">Whether no console is sending to it, even if a show plays meanwhile.</param>
internal sealed record CheckedOutput(string Name, ChannelMap Map, bool LacksConsole);

/// <summary>
/// Explains why an output gets no data, by comparing what it lacks with what arrives and is not used. It also names DDP
/// senders that fight over the same channels. A box that nobody sends to is not at fault, so that alone gives no finding.
/// </summary>
internal static class InputCheck
{
    public const string Topic = "input";

    private static readonly TimeSpan StrayRememberedFor = TimeSpan.FromSeconds(10);

    /// <param name="strays">The last packet on each interface that the config leaves out now.</param>
    public static IReadOnlyList<Finding> Of(
        ReceiverSnapshot receiver,
        IReadOnlyList<CheckedOutput> outputs,
        BridgeConfig config,
        IReadOnlyList<Link> links,
        IReadOnlyList<Stray> strays
    )
    {
        var lastHeard = receiver.Universes.ToDictionary(universe => universe.Universe, universe => universe.LastHeard);
        var findings = new List<Finding>();
        var outputsLackingData = new List<string>();
        var isAnyUniverseMissing = false;
        foreach (var output in outputs)
        {
            var universes = UniversesOf(output);
            var missing = output.LacksConsole ? universes : SilentBesideTheOthers(universes, lastHeard, receiver.TakenAt);
            var unfilledDdp = UnfilledDdp(output, receiver);
            if (unfilledDdp is not null)
            {
                findings.Add(unfilledDdp);
            }

            var somethingArrives = !output.LacksConsole || receiver.Unmapped.Count > 0;
            if (missing.Length > 0 && somethingArrives)
            {
                findings.Add(NoSender(output.Name, universes, missing, receiver));
                isAnyUniverseMissing = true;
            }

            if (output.LacksConsole || missing.Length > 0 || unfilledDdp is not null)
            {
                outputsLackingData.Add(output.Name);
            }
        }

        if (isAnyUniverseMissing)
        {
            findings.AddRange(ShiftedConsoles(receiver));
        }

        findings.AddRange(RivalDdpSenders(outputs, receiver));
        if (outputsLackingData.Count == 0)
        {
            return findings;
        }

        var recentStrays = strays.Where(stray => receiver.TakenAt - stray.At < StrayRememberedFor);
        return
        [
            .. DroppedOnInterfaces(recentStrays, config, links, outputsLackingData),
            .. findings,
            .. EveryNetworkLeftOut(outputs, config, links),
        ];
    }

    private static Universe[] UniversesOf(CheckedOutput output)
    {
        var runs = output.Map.Segments.SelectMany(placed => placed.Runs);
        return [.. FeedId.UniversesAmong(runs.Select(run => run.Feed)).Distinct().Select(number => new Universe(number))];
    }

    /// <summary>
    /// Finds those of an output's universes that are silent while its others arrive. Silence is measured from the output's newest
    /// packet, so that a console which stops altogether does not seem to drop its universes one by one.
    /// </summary>
    private static Universe[] SilentBesideTheOthers(Universe[] universes, Dictionary<Universe, TimeSpan?> lastHeard, TimeSpan now)
    {
        if (universes.Max(lastHeard.GetValueOrDefault) is not { } newest || now - newest >= ConsoleSource.KeepAlive)
        {
            return [];
        }

        return Array.FindAll(
            universes,
            universe => lastHeard.GetValueOrDefault(universe) is not { } heard || newest - heard > ConsoleSource.KeepAlive
        );
    }

    private static IEnumerable<Finding> DroppedOnInterfaces(
        IEnumerable<Stray> strays,
        BridgeConfig config,
        IReadOnlyList<Link> links,
        List<string> outputsLackingData
    )
    {
        var setting = config.InterfacesSetBy;
        foreach (var stray in strays)
        {
            foreach (var link in links.Where(link => link.Index == stray.Origin.Interface))
            {
                var name = Words.Printable(link.Name);
                var traffic = $"{Words.Name(stray.Transport)} from {stray.Origin.Address}";
                yield return new Finding(
                    Severity.Warning,
                    NetworkFindings.Topic,
                    $"Data arrives on {name} and is dropped, because {setting} leaves {name} out.",
                    $"If the {traffic} is meant for this box, add \"{name}\" to {setting}."
                )
                {
                    Outputs = outputsLackingData,
                    Key = TopKeys.Interfaces,
                };
            }
        }
    }

    /// <summary>
    /// Multicast on an interface that the config leaves out never reaches the socket, so no dropped packet points to this cause.
    /// When the config lists only "lo", nothing reaches the socket at all.
    /// </summary>
    private static IEnumerable<Finding> EveryNetworkLeftOut(
        IReadOnlyList<CheckedOutput> outputs,
        BridgeConfig config,
        IReadOnlyList<Link> links
    )
    {
        var connected = links.Where(link => link.IsOnANetwork).Select(link => link.Name).ToArray();
        var allAreLeftOut = config.Interfaces.Count > 0 && connected.Length > 0 && !connected.Any(config.Interfaces.Contains);
        if (!allAreLeftOut || !outputs.All(output => output.LacksConsole))
        {
            yield break;
        }

        var setting = config.InterfacesSetBy;
        var names = Words.List(connected.Select(name => Words.Printable(name)));
        yield return new Finding(
            Severity.Warning,
            Topic,
            $"No console on the network is heard, because {setting} leaves {names} out.",
            $"Add the one that the console is on, or remove {setting}."
        )
        {
            Key = TopKeys.Interfaces,
        };
    }

    private static Finding NoSender(string output, Universe[] universes, Universe[] missing, ReceiverSnapshot receiver)
    {
        var subject = missing.Length < universes.Length ? $"Part of \"{output}\"" : $"\"{output}\"";
        return new Finding(
            Severity.Warning,
            Topic,
            $"{subject} gets no data, because nothing sends {Words.Universes(missing)}.",
            CureForNoSender(universes, missing, receiver)
        )
        {
            Outputs = [output],
        };
    }

    private static string CureForNoSender(Universe[] universes, Universe[] missing, ReceiverSnapshot receiver)
    {
        var sendThem = $"Have the console send {Words.Universes(missing)} to this box, or mend the output's \"universe\" or \"pixels\".";
        var senders = UnmappedSender.AllOf(receiver);
        if (senders.Count == 0)
        {
            return sendThem;
        }

        // On a broadcast network most unmapped universes are meant for other boxes, so the sender of the nearest one comes first.
        var nearestFirst = senders.OrderBy(sender => sender.DistanceFrom(universes)).ToArray();
        foreach (var sender in nearestFirst)
        {
            var counting = sender.CountingAgainst(receiver.Universes);
            if (counting != UniverseCounting.NotShifted)
            {
                return $"{Describe(sender)} The console seems to count {InWords(counting)} than the config: change either one to match.";
            }
        }

        return $"{Describe(nearestFirst[0])} {sendThem}";
    }

    /// <summary>
    /// A console that is off by one leaves only the last or the first universe without data. The outputs on all the others are lit,
    /// but by the wrong universe, so this finding is about the whole box.
    /// </summary>
    private static IEnumerable<Finding> ShiftedConsoles(ReceiverSnapshot receiver)
    {
        foreach (var sender in UnmappedSender.AllOf(receiver))
        {
            var counting = sender.CountingAgainst(receiver.Universes);
            if (counting != UniverseCounting.NotShifted)
            {
                yield return new Finding(
                    Severity.Warning,
                    Topic,
                    $"Pixels are dark or shifted, because {sender.Address} seems to count universes {InWords(counting)} than the config.",
                    "Renumber the universes on the console, or change every \"universe\" in the config to match."
                );
            }
        }
    }

    private static string InWords(UniverseCounting counting) => counting == UniverseCounting.OneLower ? "one lower" : "one higher";

    private static string Describe(UnmappedSender sender) =>
        $"{sender.Address} sends {Words.Name(sender.Transport)} {Words.Universes(sender.Unmapped)}, which no output uses.";

    private static IEnumerable<DdpRangeSnapshot> DdpRangesOf(CheckedOutput output, ReceiverSnapshot receiver) =>
        receiver.DdpRanges.IntersectBy(FeedIds.RangesOf(output.Map), mapped => mapped.Range);

    /// <summary>Gives one finding for each set of senders that fight over channels, however many outputs those channels reach.</summary>
    private static IEnumerable<Finding> RivalDdpSenders(IReadOnlyList<CheckedOutput> outputs, ReceiverSnapshot receiver)
    {
        var outputsByRivals =
            from output in outputs
            from mapped in DdpRangesOf(output, receiver)
            where mapped.Rivals.Count > 0
            group output.Name by Words.List(mapped.Rivals.Select(address => address.ToString()));
        foreach (var names in outputsByRivals)
        {
            yield return new Finding(
                Severity.Warning,
                Topic,
                $"The pixels may flicker, because {names.Key} send DDP to the same channels.",
                "DDP has no priorities, so each sender's frames replace the other's. Stop one of them, or give each its own channels."
            )
            {
                Outputs = [.. names.Distinct()],
            };
        }
    }

    /// <summary>A DDP sender that has too few pixels, or another start channel, misses a part of a range or all of it.</summary>
    private static Finding? UnfilledDdp(CheckedOutput output, ReceiverSnapshot receiver)
    {
        if (receiver.DdpTraffic is not { } traffic)
        {
            return null;
        }

        var unfilled = new List<string>();
        foreach (var mapped in DdpRangesOf(output, receiver))
        {
            var range = mapped.Range;
            var hasAnotherSender = mapped.Senders.Any(sender => sender.Address != traffic.Sender);
            var isFilled = traffic.Start <= range.Offset && traffic.End >= range.End;
            if (!hasAnotherSender && !isFilled)
            {
                unfilled.Add(Words.Range(range.Offset + 1, range.End));
            }
        }

        if (unfilled.Count == 0)
        {
            return null;
        }

        var subject = output.LacksConsole ? $"\"{output.Name}\"" : $"Part of \"{output.Name}\"";
        return new Finding(
            Severity.Warning,
            Topic,
            $"{subject} gets no data, because DDP does not fill channels {Words.List(unfilled)}.",
            $"{traffic.Sender} sends channels {Words.Range(traffic.Start + 1, traffic.End)}. "
                + "Have it send them all, or mend the output's \"ddpChannel\" or \"pixels\"."
        )
        {
            Outputs = [output.Name],
        };
    }
}
