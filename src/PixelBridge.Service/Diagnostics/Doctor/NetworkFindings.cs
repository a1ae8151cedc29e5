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

/// <summary>What a socket's failure means. A check foresees these and the service meets them, and both must say the same.</summary>
internal static class NetworkFindings
{
    public const string Topic = "network";
    public const string PortTopic = "port";
    public const string BufferTopic = "receive buffer";

    /// <summary>Explains what the running service has failed to get from the kernel.</summary>
    public static IReadOnlyList<Finding> Of(NetworkSnapshot network, BridgePlan plan)
    {
        var findings = new List<Finding>();
        if (network.ListingError is { } reason)
        {
            findings.Add(Unlisted(reason));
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

    public static Finding Udp(ListenerSpec spec, SocketError error, BridgePlan plan)
    {
        var (why, cure) = error switch
        {
            SocketError.AddressAlreadyInUse => (
                "is in use by another program",
                $"Find it with 'sudo ss -ulpn sport = :{spec.Port}' and stop it; olad and a second pixelbridge are the usual ones."
            ),
            SocketError.AccessDenied => ("needs a privilege that the service does not have", "Use a \"port\" from 1024 up."),
            _ => ($"cannot be opened ({Reason(error)})", spec.Ipv6 ? "Turn on IPv6, or remove \"ipv6\"." : "It is being retried."),
        };
        var ddp = spec.Transport == Transport.Ddp;
        var users = plan.Outputs.Where(output => output.Map.Feeds.Any(feed => feed.Id is DdpFeedId == ddp)).ToArray();
        return new Finding(
            users.Length > 0 ? Severity.Fault : Severity.Warning,
            PortTopic,
            $"No {Words.Name(spec.Transport)} can be received{(spec.Ipv6 ? " over IPv6" : "")}, because UDP port {spec.Port} {why}.",
            cure
        ).BlockingInputTo(users);
    }

    public static Finding MultiSyncTaken =>
        new(Severity.Fault, PortTopic, MultiSyncRemote.PortTaken) { Key = ShowKeys.Shows, IsLoggedElsewhere = true };

    public static Finding Web(IPEndPoint endPoint, SocketError error)
    {
        var (why, cure) = error switch
        {
            SocketError.AddressAlreadyInUse => ("another program has that port", "Stop that program, or set another port"),
            SocketError.AccessDenied => ("so low a port needs a privilege that the service does not have", "Set a port from 1024 up"),
            SocketError.AddressNotAvailable => (
                "this box does not have that address now",
                $"For every address, write \":{endPoint.Port}\""
            ),
            _ => ($"the system refuses it ({Reason(error)})", "Set another address"),
        };
        return new Finding(
            Severity.Warning,
            PortTopic,
            $"The web page cannot listen on {(endPoint.Address.Equals(IPAddress.IPv6Any) ? $"port {endPoint.Port}" : endPoint)}, because {why}.",
            $"{cure} in \"web\": \"listen\". The lights are not affected."
        )
        {
            Key = TopKeys.Web,
        };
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

    public static Finding Unlisted(string reason) =>
        new(
            Severity.Warning,
            Topic,
            $"Multicast sACN may not arrive, because the network interfaces cannot be listed ({reason}).",
            "Send by unicast while it is being retried."
        );

    public static Finding NotJoined(string link, bool ipv6, SocketError error, BridgePlan plan) =>
        new Finding(
            Severity.Warning,
            Topic,
            $"{(ipv6 ? "IPv6 multicast" : "Multicast")} sACN does not arrive on {Words.Printable(link)}, "
                + $"because its groups cannot be joined ({Reason(error)}).",
            "Send by unicast while it is being retried."
        ).BlockingInputTo(plan.Outputs);

    private static string Reason(SocketError error) => new SocketException((int)error).Message;
}
