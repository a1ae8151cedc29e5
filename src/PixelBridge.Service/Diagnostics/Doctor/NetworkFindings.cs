using System.Net;
using System.Net.Sockets;
using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime;
using PixelBridge.Service.Runtime.Receiving;
using PixelBridge.Service.Shows.MultiSync;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>
/// Explains the ways in which a socket can fail. The checks predict these failures and the service meets them. Both take their words
/// from here, so that one problem is always described in one way.
/// </summary>
internal static class NetworkFindings
{
    public const string Topic = "network";
    public const string PortTopic = "port";
    public const string BufferTopic = "receive buffer";

    private const string UnicastCure = "Send by unicast while it is being retried.";

    /// <summary>Explains what the running service has failed to get from the kernel.</summary>
    public static IReadOnlyList<Finding> Of(NetworkSnapshot network, BridgePlan plan)
    {
        var findings = new List<Finding>();
        if (network.ListingError is { } reason)
        {
            findings.Add(InterfacesNotListed(reason));
        }

        foreach (var (group, error) in network.FailedGroups)
        {
            var links = network.Links.Where(link => link.Index == group.Interface && plan.Config.ListensOn(link.Name));
            findings.AddRange(links.Select(link => NotJoined(link.Name, group.Ipv6, error, plan)));
        }

        findings.AddRange(network.FailedPorts.Select(failure => Udp(failure.Wanted, failure.Error, plan)));
        if (network.BufferIsTooSmall)
        {
            findings.Add(SmallBuffer(network.GrantedBufferBytes, network.NeededBufferBytes));
        }

        return findings;
    }

    /// <summary>Explains why a port for pixel data cannot be opened. That is a fault only if some output could use the port.</summary>
    public static Finding Udp(ListenerSpec listener, SocketError error, BridgePlan plan)
    {
        string why;
        string cure;
        switch (error)
        {
            case SocketError.AddressAlreadyInUse:
                why = "is in use by another program";
                cure =
                    $"Find it with 'sudo ss -ulpn sport = :{listener.Port}' and stop it; olad and a second pixelbridge are the usual ones.";
                break;
            case SocketError.AccessDenied:
                why = "needs a privilege that the service does not have";
                cure = "Use a \"port\" from 1024 up.";
                break;
            default:
                why = $"cannot be opened ({Reason(error)})";
                cure = listener.Ipv6 ? "Turn on IPv6, or remove \"ipv6\"." : "It is being retried.";
                break;
        }

        var affected = plan.Outputs.Where(output => output.Map.Feeds.Any(feed => Carries(listener.Transport, feed.Id))).ToArray();
        var level = affected.Length > 0 ? Severity.Fault : Severity.Warning;
        var overIpv6 = listener.Ipv6 ? " over IPv6" : "";
        var message = $"No {Words.Name(listener.Transport)} can be received{overIpv6}, because UDP port {listener.Port} {why}.";
        return new Finding(level, PortTopic, message, cure).BlockingInputTo(affected);
    }

    public static Finding MultiSyncTaken =>
        new(Severity.Fault, PortTopic, MultiSyncRemote.PortTaken) { Key = ShowKeys.Shows, IsLoggedElsewhere = true };

    public static Finding Web(IPEndPoint endPoint, SocketError error)
    {
        string why;
        string action;
        switch (error)
        {
            case SocketError.AddressAlreadyInUse:
                why = "another program has that port";
                action = "Stop that program, or set another port";
                break;
            case SocketError.AccessDenied:
                why = "so low a port needs a privilege that the service does not have";
                action = "Set a port from 1024 up";
                break;
            case SocketError.AddressNotAvailable:
                why = "this box does not have that address now";
                action = $"For every address, write \":{endPoint.Port}\"";
                break;
            default:
                why = $"the system refuses it ({Reason(error)})";
                action = "Set another address";
                break;
        }

        var place = endPoint.Address.Equals(IPAddress.IPv6Any) ? $"port {endPoint.Port}" : $"{endPoint}";
        var cure = $"{action} in \"web\": \"listen\". The lights are not affected.";
        var message = $"The web page cannot listen on {place}, because {why}.";
        return new Finding(Severity.Warning, PortTopic, message, cure) { Key = TopKeys.Web };
    }

    public static Finding SmallBuffer(int granted, int needed) =>
        new(
            Severity.Warning,
            BufferTopic,
            "The picture may be jerky, because the kernel has too little room for packets.",
            ReceiveBuffer.Cure(needed)
        )
        {
            Figures = $"net.core.rmem_max is {granted}, and this patch needs {needed}.",
        };

    public static Finding InterfacesNotListed(string reason) =>
        new(
            Severity.Warning,
            Topic,
            $"Multicast sACN may not arrive, because the network interfaces cannot be listed ({reason}).",
            UnicastCure
        );

    private static Finding NotJoined(string link, bool ipv6, SocketError error, BridgePlan plan)
    {
        var multicast = ipv6 ? "IPv6 multicast" : "Multicast";
        var name = Words.Printable(link);
        var message = $"{multicast} sACN does not arrive on {name}, because its groups cannot be joined ({Reason(error)}).";
        return new Finding(Severity.Warning, Topic, message, UnicastCure).BlockingInputTo(plan.Outputs);
    }

    private static bool Carries(Transport transport, FeedId feed) =>
        transport == Transport.Ddp ? feed is DdpFeedId : feed is UniverseFeedId;

    private static string Reason(SocketError error) => new SocketException((int)error).Message;
}
