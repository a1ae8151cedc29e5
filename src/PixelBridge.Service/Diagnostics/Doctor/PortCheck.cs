using System.Net;
using System.Net.Sockets;
using PixelBridge.Output.Boards;
using PixelBridge.Protocol.MultiSync;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>
/// Finds out from /proc who has the ports that the config needs. It binds none of them, so it cannot take a port from a service that
/// is just starting.
/// </summary>
/// <param name="services">The processes that count as the service.</param>
internal sealed class PortCheck(SystemFiles files, ServiceProcess[] services)
{
    private const string Topic = NetworkFindings.PortTopic;
    private const int UsualFirstUnprivilegedPort = 1024;

    /// <summary>Makes the check for a command, to which any running pixelbridge is the service.</summary>
    public PortCheck(SystemFiles files)
        : this(files, ServiceProcess.FindAll(files)) { }

    private enum Holder
    {
        Unknown,
        Nobody,
        Service,
        OtherProgram,
    }

    /// <summary>Makes the check for the service itself, to which a second pixelbridge is another program.</summary>
    public static PortCheck InsideService(SystemFiles files) => new(files, [new ServiceProcess(files, "/proc/self")]);

    /// <summary>Tells whether a socket that is bound to the first address receives what is sent to the second.</summary>
    public static bool Covers(IPAddress bound, IPAddress address) =>
        bound.Equals(IPAddress.IPv6Any)
        || bound.Equals(address)
        || (bound.Equals(IPAddress.Any) && address.AddressFamily == bound.AddressFamily);

    /// <param name="links">The machine's interfaces, or null if they are not known.</param>
    public List<Finding> Of(BridgePlan plan, Link[]? links = null) => [.. PortsNeededBy(plan).Select(port => Check(port, links))];

    /// <summary>Tells whether the service has one of the config's ports. If so, it is using the config's devices too.</summary>
    public bool IsServiceRunning(BridgePlan plan) => PortsNeededBy(plan).Any(port => HolderOf(port) == Holder.Service);

    private static IEnumerable<NeededPort> PortsNeededBy(BridgePlan plan)
    {
        foreach (var listener in ListenerSpec.For(plan).Where(listener => !listener.Ipv6).OrderBy(listener => listener.Transport))
        {
            var endPoint = new IPEndPoint(listener.LoopbackOnly ? IPAddress.Loopback : IPAddress.Any, listener.Port);
            var use = Words.Name(listener.Transport);
            yield return new NeededPort(ProtocolType.Udp, endPoint, use, error => NetworkFindings.Udp(listener, error, plan));
        }

        if (plan.Config.Shows.MultiSync)
        {
            var endPoint = new IPEndPoint(IPAddress.Any, MultiSyncPacket.Port);
            yield return new NeededPort(ProtocolType.Udp, endPoint, "MultiSync", _ => NetworkFindings.MultiSyncTaken);
        }

        if (plan.Config.Web.Enabled)
        {
            var endPoint = plan.Config.WebEndPoint;
            yield return new NeededPort(ProtocolType.Tcp, endPoint, "the web page", error => NetworkFindings.Web(endPoint, error));
        }
    }

    private static bool IsOwnAddress(IPAddress address, Link[] links) =>
        address.Equals(IPAddress.Any)
        || address.Equals(IPAddress.IPv6Any)
        || IPAddress.IsLoopback(address)
        || links.Any(link => link.AllAddresses.Contains(HostAddress.FromBytes(address.GetAddressBytes())));

    private Finding Check(NeededPort port, Link[]? links)
    {
        if (links is not null && !IsOwnAddress(port.EndPoint.Address, links))
        {
            return port.Explain(SocketError.AddressNotAvailable);
        }

        return HolderOf(port) switch
        {
            Holder.Nobody when MayBind(port.EndPoint.Port) => new Finding(Severity.Ok, Topic, $"{port.Name} is free for {port.Use}."),
            Holder.Nobody => port.Explain(SocketError.AccessDenied),
            Holder.Service => new Finding(Severity.Ok, Topic, $"The running service has {port.Name} for {port.Use}."),
            Holder.OtherProgram => port.Explain(SocketError.AddressAlreadyInUse),
            _ => new Finding(Severity.Unknown, Topic, $"It is not known whether {port.Name} is free for {port.Use}."),
        };
    }

    private Holder HolderOf(NeededPort port)
    {
        if (BoundSocket.OnPort(port.Protocol, port.EndPoint.Port, files) is not { } sockets)
        {
            return Holder.Unknown;
        }

        var wanted = port.EndPoint.Address;
        var inTheWay = sockets.Where(socket => Covers(socket.Address, wanted) || Covers(wanted, socket.Address)).ToArray();
        if (inTheWay.Length == 0)
        {
            return Holder.Nobody;
        }

        var ownedByService = inTheWay.SelectMany(socket => services.Select(service => service.Owns(socket))).ToArray();
        if (ownedByService.Contains(true))
        {
            return Holder.Service;
        }

        return ownedByService.Contains(null) ? Holder.Unknown : Holder.OtherProgram;
    }

    private bool MayBind(int port)
    {
        var firstUnprivileged = files.ReadNumber("/proc/sys/net/ipv4/ip_unprivileged_port_start") ?? UsualFirstUnprivilegedPort;
        if (port >= firstUnprivileged)
        {
            return true;
        }

        // A lower port needs CAP_NET_BIND_SERVICE, which the installed service's unit does not grant.
        var isForInstalledService = files.User is not null;
        return !isForInstalledService && ThisProcessMayBindLowPorts();
    }

    private bool ThisProcessMayBindLowPorts()
    {
        const string Label = "CapEff:";
        const ulong NetBindService = 1 << 10;
        var lines = files.Read("/proc/self/status")?.Split('\n') ?? [];
        if (Array.Find(lines, line => line.StartsWith(Label, StringComparison.Ordinal)) is not { } capabilitiesLine)
        {
            return false;
        }

        var capabilities = Convert.ToUInt64(capabilitiesLine[Label.Length..].Trim(), fromBase: 16);
        return (capabilities & NetBindService) != 0;
    }

    /// <param name="Use">What the port is for, such as "the web page".</param>
    /// <param name="Explain">Makes the finding for a port that cannot be bound.</param>
    private sealed record NeededPort(ProtocolType Protocol, IPEndPoint EndPoint, string Use, Func<SocketError, Finding> Explain)
    {
        public string Name => $"{Protocol.ToString().ToUpperInvariant()} port {EndPoint.Port}";
    }
}
