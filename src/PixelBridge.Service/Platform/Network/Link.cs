using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Platform.Network;

/// <summary>One of an interface's IPv4 addresses, with the mask of its subnet.</summary>
internal readonly record struct LinkAddress(HostAddress Address, HostAddress Mask)
{
    /// <summary>Loopback addresses are 127.0.0.0/8.</summary>
    public bool IsLoopback => Address.V4 >> 24 == 127;

    public bool SubnetContains(HostAddress host) => (Address.V4 & Mask.V4) == (host.V4 & Mask.V4);
}

/// <summary>A network interface as it was when it was listed.</summary>
/// <param name="Index">The kernel's number for it.</param>
/// <param name="CanJoin">Whether it can join multicast groups.</param>
/// <param name="Addresses">Its IPv4 addresses.</param>
internal sealed record Link(string Name, int Index, byte[] Mac, bool CanJoin, LinkAddress[] Addresses)
{
    public const string Loopback = "lo";

    /// <summary>The broadcast address 255.255.255.255, which no router passes on.</summary>
    public static readonly HostAddress Everyone = HostAddress.FromV4(uint.MaxValue);

    private static readonly HostAddress Unspecified = HostAddress.FromV4(0);

    public bool IsUp { get; init; }

    /// <summary>Whether another machine could be sending to it.</summary>
    public bool IsOnANetwork => IsUp && Addresses.Length > 0 && Name != Loopback;

    /// <summary>Whether Wi-Fi power saving is on. It is null on other kinds of interface.</summary>
    public bool? SavesPower { get; init; }

    /// <summary>Its IPv4 and IPv6 addresses.</summary>
    public HostAddress[] AllAddresses { get; init; } = [];

    /// <param name="failure">Why the interfaces cannot be listed, if they cannot.</param>
    /// <returns>Null when they cannot be listed.</returns>
    public static Link[]? TryReadAll(out string? failure)
    {
        try
        {
            failure = null;
            return ReadAll();
        }
        catch (Exception error) when (error is NetworkInformationException or IOException or SocketException)
        {
            failure = error.Message;
            return null;
        }
    }

    public static Link[] ReadAll()
    {
        var interfaces = NetworkInterface.GetAllNetworkInterfaces();
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        return [.. interfaces.Select(nic => Read(nic, (int)socket.Handle)).OfType<Link>()];
    }

    /// <returns>The link that a packet came in by, or null if that is not among these.</returns>
    public static Link? ReachedBy(Origin origin, IEnumerable<Link> links) => links.FirstOrDefault(link => link.Index == origin.Interface);

    /// <summary>
    /// The address that a reply should give as ours. That is the one that the sender reached, or else one in the sender's subnet, or else
    /// the first. A link with no address gives another link's, because Linux answers for every address on every link.
    /// </summary>
    public LinkAddress AddressFor(Origin sender, IEnumerable<Link> all)
    {
        if (Addresses.Length == 0)
        {
            return new LinkAddress(AddressOfAnotherLink(sender, all), Mask: Unspecified);
        }

        var reached = Addresses.Where(own => own.Address == sender.Local);
        var inSendersSubnet = Addresses.Where(own => own.SubnetContains(sender.Address));
        return reached.Concat(inSendersSubnet).FirstOrDefault(Addresses[0]);
    }

    private static HostAddress AddressOfAnotherLink(Origin sender, IEnumerable<Link> all)
    {
        if (sender.Local != Everyone)
        {
            return sender.Local;
        }

        var reachable = all.SelectMany(link => link.Addresses).Where(own => !own.IsLoopback);
        return reachable.Select(own => own.Address).FirstOrDefault(Unspecified);
    }

    /// <returns>Null if the interface has gone since it was listed.</returns>
    private static Link? Read(NetworkInterface nic, int socket)
    {
        if (InterfaceQueries.IndexOf(socket, nic.Name) is not { } index)
        {
            return null;
        }

        var addresses = nic.GetIPProperties().UnicastAddresses;
        var ipv4Addresses = addresses
            .Where(unicast => unicast.Address.AddressFamily == AddressFamily.InterNetwork)
            .Select(unicast => new LinkAddress(ToHostAddress(unicast.Address), ToHostAddress(unicast.IPv4Mask)));
        var canJoin = nic.SupportsMulticast || nic.NetworkInterfaceType == NetworkInterfaceType.Loopback;
        return new Link(nic.Name, index, nic.GetPhysicalAddress().GetAddressBytes(), canJoin, [.. ipv4Addresses])
        {
            AllAddresses = [.. addresses.Select(unicast => ToHostAddress(unicast.Address))],
            IsUp = nic.OperationalStatus != OperationalStatus.Down,
            SavesPower = InterfaceQueries.SavesPower(socket, nic.Name),
        };
    }

    private static HostAddress ToHostAddress(IPAddress address) => HostAddress.FromBytes(address.GetAddressBytes());
}
