using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Merging;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Discovery;

/// <summary>The box as Art-Net controllers see it: pages of ports, and the ArtAddress commands aimed at them.</summary>
internal sealed class ArtNetNode(Action<ReceiverEvent> report, Action<Feed, TimeSpan> locate)
{
    /// <summary>BindIndex is one byte and counts from 1.</summary>
    public const int MostPages = 255;

    /// <summary>Anyone on the network can ask for it, and a tool that quits never takes it back, so it ends by itself.</summary>
    public static readonly TimeSpan LocateTime = TimeSpan.FromSeconds(60);

    private TimeSpan _locateUntil = TimeSpan.MinValue;
    private bool _muted;

    /// <summary>One ArtPollReply each. There is always one, if only with no ports.</summary>
    public NodePort[][] Pages { get; private set; } =
    [
        [],
    ];

    /// <summary>Status1's indicator bits.</summary>
    public int Indicators(TimeSpan now) =>
        now < _locateUntil ? 1
        : _muted ? 2
        : 3;

    /// <summary>
    /// One universe a page, ascending, which is the only form that xLights reads whole. Past 255 universes, four a page;
    /// the ports of a page share Net and Sub-Net, so a page also ends at every multiple of 16.
    /// </summary>
    public void Configure(IEnumerable<UniverseFeed[]> universes)
    {
        var reachable = universes.Select(feeds => new NodePort(feeds)).Where(port => port.Plan.Universe.IsArtNet).ToList();
        var pages = reachable
            .GroupBy(port => port.Plan.Universe.Number >> 4)
            .SelectMany(subNet => subNet.Chunk(reachable.Count > MostPages ? 4 : 1))
            .Take(MostPages)
            .ToArray();
        Pages =
            pages.Length > 0
                ? pages
                :
                [
                    [],
                ];
    }

    public void Obey(ArtAddress address, HostAddress from, TimeSpan now)
    {
        var page = address.BindIndex <= Pages.Length ? Pages[address.BindIndex - 1] : [];
        for (var index = 0; index < page.Length; index++)
        {
            var obeyed = false;
            foreach (var feed in page[index].Feeds)
            {
                obeyed = Obey(address, feed, aimedAtPort: index == address.Port, now);
            }

            if (obeyed)
            {
                report(
                    new ReceiverEvent(EventKind.Commanded, page[index].Plan.Universe, Transport.ArtNet, from) { Detail = address.Command }
                );
            }
        }
    }

    private bool Obey(ArtAddress address, UniverseFeed feed, bool aimedAtPort, TimeSpan now)
    {
        switch (address)
        {
            case { Command: ArtAddress.CancelMerge }:
                // Outside a merge there is nothing to cancel, and a lock would shut a backup desk out.
                feed.MergeLock.IsArmed |= feed.IsMerging;
                return true;
            case { Command: ArtAddress.Locate }:
                _locateUntil = now + LocateTime;
                locate(feed, _locateUntil);
                return true;
            case { Command: ArtAddress.IndicatorsNormal or ArtAddress.IndicatorsMute }:
                (_locateUntil, _muted) = (TimeSpan.MinValue, address.Command == ArtAddress.IndicatorsMute);
                EndLocate();
                return true;
            case { PortCommand: ArtAddress.MergeLtp or ArtAddress.MergeHtp } when aimedAtPort:
                feed.CommandedMode = address.PortCommand == ArtAddress.MergeLtp ? MergeMode.Ltp : MergeMode.Htp;
                return true;
            case { PortCommand: ArtAddress.Clear } when aimedAtPort:
                feed.Clear();
                return true;
            default:
                return false;
        }
    }

    // The indicators belong to the whole node, so "normal" on any page ends every blink.
    private void EndLocate()
    {
        foreach (var page in Pages)
        {
            foreach (var port in page)
            {
                foreach (var feed in port.Feeds)
                {
                    locate(feed, TimeSpan.MinValue);
                }
            }
        }
    }
}

/// <summary>One universe. Its feeds, one for each group that takes it, have the same sources, so the first speaks for them all.</summary>
internal sealed record NodePort(UniverseFeed[] Feeds)
{
    public UniversePlan Plan => Feeds[0].Plan;
}
