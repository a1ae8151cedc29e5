using System.Net.NetworkInformation;
using System.Net.Sockets;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Platform.Network;

/// <summary>A network interface as it is now.</summary>
internal sealed record Link(string Name, int Index, byte[] Mac, bool CanJoin, (HostAddress Address, HostAddress Mask)[] Addresses)
{
    public const string Loopback = "lo";

    /// <summary>255.255.255.255, which no router passes on.</summary>
    public static readonly HostAddress Everyone = HostAddress.FromV4(uint.MaxValue);

    public bool IsUp { get; init; }

    /// <summary>Another machine could be sending to it.</summary>
    public bool IsOnANetwork => IsUp && Addresses.Length > 0 && Name != Loopback;

    /// <summary>Wi-Fi power save; null on other interfaces.</summary>
    public bool? SavesPower { get; init; }

    /// <summary>IPv6's too.</summary>
    public HostAddress[] AllAddresses { get; init; } = [];

    /// <returns>Null, and why, when they cannot be listed.</returns>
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

    public static Link[] ReadAll() =>
        [
            .. from nic in NetworkInterface.GetAllNetworkInterfaces()
            let index = Libc.InterfaceIndex(nic.Name)
            where index > 0
            let addresses = nic.GetIPProperties().UnicastAddresses
            select new Link(
                nic.Name,
                index,
                nic.GetPhysicalAddress().GetAddressBytes(),
                nic.SupportsMulticast || nic.NetworkInterfaceType == NetworkInterfaceType.Loopback,
                [
                    .. from unicast in addresses
                    where unicast.Address.AddressFamily == AddressFamily.InterNetwork
                    select (
                        HostAddress.FromBytes(unicast.Address.GetAddressBytes()),
                        HostAddress.FromBytes(unicast.IPv4Mask.GetAddressBytes())
                    ),
                ]
            )
            {
                AllAddresses = [.. addresses.Select(unicast => HostAddress.FromBytes(unicast.Address.GetAddressBytes()))],
                IsUp = nic.OperationalStatus != OperationalStatus.Down,
                SavesPower = InterfaceQueries.SavesPower(nic.Name),
            },
        ];

    /// <summary>The one that a packet came in by, if it is among them.</summary>
    public static Link? ReachedBy(in Origin origin, ReadOnlySpan<Link> links)
    {
        foreach (var link in links)
        {
            if (link.Index == origin.Interface)
            {
                return link;
            }
        }

        return null;
    }

    /// <summary>
    /// The address to give a sender: the one that it reached, else one in its subnet, else the first. A link with none borrows
    /// another's, which Linux answers for on every link.
    /// </summary>
    public (HostAddress Address, HostAddress Mask) AddressFor(Origin origin, IEnumerable<Link> all) =>
        Addresses.Length > 0
            ? Addresses.MaxBy(own => (own.Address == origin.Local, ((own.Address.V4 ^ origin.Address.V4) & own.Mask.V4) == 0))
            : (
                origin.Local != Everyone
                    ? origin.Local
                    : all.SelectMany(link => link.Addresses)
                        .Select(own => own.Address)
                        .FirstOrDefault(own => own.V4 >> 24 != 127, HostAddress.FromV4(0)),
                HostAddress.FromV4(0)
            );
}
