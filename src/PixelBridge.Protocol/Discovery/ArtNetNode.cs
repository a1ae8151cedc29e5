using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Merging;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Discovery;

/// <summary>The state of a node's front panel. The numbers are those of ArtPollReply's Status1.</summary>
internal enum IndicatorState
{
    Locate = 1,
    Muted = 2,
    Normal = 3,
}

/// <summary>The box as Art-Net controllers see it: pages of ports. It also carries out the ArtAddress commands for those ports.</summary>
/// <param name="locate">This makes a feed's outputs blink until the given time.</param>
internal sealed class ArtNetNode(Action<ReceiverEvent> report, Action<Feed, TimeSpan> locate)
{
    /// <summary>A page's BindIndex is one byte, and counts from 1.</summary>
    public const int MostPages = 255;

    private const int MostPortsPerPage = 4;

    /// <summary>Locate ends by itself, because anyone on the network can ask for it and a tool that quits never takes it back.</summary>
    public static readonly TimeSpan LocateTime = TimeSpan.FromSeconds(60);

    private static readonly NodePort[] EmptyPage = [];

    private TimeSpan _locateUntil = TimeSpan.MinValue;
    private bool _isMuted;

    /// <summary>Each page makes one ArtPollReply. A node with no ports still has one page, so that controllers can find it.</summary>
    public NodePort[][] Pages { get; private set; } = [EmptyPage];

    public IndicatorState Indicators(TimeSpan now)
    {
        if (now < _locateUntil)
        {
            return IndicatorState.Locate;
        }

        return _isMuted ? IndicatorState.Muted : IndicatorState.Normal;
    }

    /// <summary>
    /// Gives each universe its own page, because that is the only form that xLights reads in full. With more than 255 universes, a page
    /// holds up to four. The ports of a page share their Net and Sub-Net, so a page then also ends at every multiple of 16.
    /// </summary>
    /// <param name="universes">The feeds of each universe, in ascending order of the universes.</param>
    public void Configure(IEnumerable<UniverseFeed[]> universes)
    {
        var ports = universes.Select(feeds => new NodePort(feeds)).Where(port => port.Plan.Universe.IsArtNet).ToList();
        if (ports.Count == 0)
        {
            Pages = [EmptyPage];
            return;
        }

        var portsPerPage = ports.Count > MostPages ? MostPortsPerPage : 1;
        var subNets = ports.GroupBy(port => port.Plan.Universe.Number / PortAddress.UniversesPerSubNet);
        Pages = [.. subNets.SelectMany(subNet => subNet.Chunk(portsPerPage)).Take(MostPages)];
    }

    /// <summary>Reports each port that the packet tries to move to another universe. Only the config can do that.</summary>
    public void ReportReaddressing(ArtAddress address, HostAddress from)
    {
        var page = PageFor(address);
        for (var index = 0; index < page.Length; index++)
        {
            // Some tools repeat a port's present address with every command, which asks for no change.
            var present = page[index].Plan.Universe;
            var requested = address.RequestedUniverse(index, present);
            if (requested != present)
            {
                report(new ReceiverEvent(EventKind.ReaddressingIgnored, present, Transport.ArtNet, from) { RequestedUniverse = requested });
            }
        }
    }

    public void Obey(ArtAddress address, HostAddress from, TimeSpan now)
    {
        var page = PageFor(address);
        for (var index = 0; index < page.Length; index++)
        {
            var port = page[index];
            var isObeyed = ObeyPageCommand(address, port, now) || (index == address.Port && ObeyPortCommand(address, port));
            if (isObeyed)
            {
                report(new ReceiverEvent(EventKind.Commanded, port.Plan.Universe, Transport.ArtNet, from) { Command = address.Command });
            }
        }
    }

    /// <returns>Whether the command is one of those that name a single port.</returns>
    private static bool ObeyPortCommand(ArtAddress address, NodePort port)
    {
        foreach (var feed in port.Feeds)
        {
            switch (address.PortCommand)
            {
                case ArtAddress.MergeLtp:
                    feed.CommandedMode = MergeMode.Ltp;
                    break;
                case ArtAddress.MergeHtp:
                    feed.CommandedMode = MergeMode.Htp;
                    break;
                case ArtAddress.Clear:
                    feed.Clear();
                    break;
                default:
                    return false;
            }
        }

        return true;
    }

    /// <summary>Outside a merge there is nothing to cancel, and a lock would shut a backup desk out.</summary>
    private static void CancelMerge(NodePort port)
    {
        foreach (var feed in port.Feeds)
        {
            if (feed.IsMerging)
            {
                feed.MergeLock.GiveToNextSender();
            }
        }
    }

    private NodePort[] PageFor(ArtAddress address) => address.BindIndex <= Pages.Length ? Pages[address.BindIndex - 1] : EmptyPage;

    /// <returns>Whether the command is one of those that apply to every port of the page.</returns>
    private bool ObeyPageCommand(ArtAddress address, NodePort port, TimeSpan now)
    {
        switch (address.Command)
        {
            case ArtAddress.CancelMerge:
                CancelMerge(port);
                return true;
            case ArtAddress.Locate:
                _locateUntil = now + LocateTime;
                BlinkUntil(port, _locateUntil);
                return true;
            case ArtAddress.IndicatorsNormal or ArtAddress.IndicatorsMute:
                _isMuted = address.Command == ArtAddress.IndicatorsMute;
                EndLocate();
                return true;
            default:
                return false;
        }
    }

    /// <summary>The indicators belong to the whole node, so "normal" on any page ends the blinking on all of them.</summary>
    private void EndLocate()
    {
        _locateUntil = TimeSpan.MinValue;
        foreach (var page in Pages)
        {
            foreach (var port in page)
            {
                BlinkUntil(port, _locateUntil);
            }
        }
    }

    private void BlinkUntil(NodePort port, TimeSpan until)
    {
        foreach (var feed in port.Feeds)
        {
            locate(feed, until);
        }
    }
}
