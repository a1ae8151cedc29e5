using System.Net;
using System.Net.Sockets;

namespace PixelBridge.Service.Tests;

/// <summary>Multicast, broadcast and changing interfaces, between two network namespaces joined by a virtual cable.</summary>
public sealed class NetworkTests : IDisposable
{
    private const string NoWeb = "'web': { 'enabled': false }";

    private readonly Cable _cable = new();
    private int _sequence;

    public void Dispose() => _cable.Dispose();

    [Fact]
    public void Each_packet_of_512_multicast_universes_arrives_once()
    {
        _cable.Plug();
        _cable.Start(
            NoWeb,
            $"'segments': [{string.Join(',', Enumerable.Range(1, 512).Select(universe => $"{{ 'pixels': 1, 'universe': {universe} }}"))}]"
        );
        using var desk = _cable.Desk();
        foreach (var batch in Enumerable.Range(1, 512).Chunk(64))
        {
            Array.ForEach(batch, universe => Multicast(desk, universe, Fill(universe % 251, 3)));
            Eventually(
                () => Count(Protocol.Packets.Drop.None) == batch[^1],
                () => $"{Count(Protocol.Packets.Drop.None)} packets arrived.\n{_cable.Box.Log}"
            );
        }

        _cable.Box.Shows([.. Enumerable.Range(1, 512).SelectMany(universe => Fill(universe % 251, 3))]);
        Assert.Equal(0, Count(Protocol.Packets.Drop.Late));
    }

    [Fact]
    public void An_interface_may_come_late_flap_change_address_and_be_made_again_under_its_old_number()
    {
        _cable.Start($"{NoWeb}, 'interfaces': ['eth0']", "'pixels': 1");
        _cable.Box.Logs("There is no interface eth0");
        Action[] changes =
        [
            _cable.Plug,
            () => _cable.Pi.Ip("link set eth0 down", "link set eth0 up"),
            () => _cable.Pi.Ip("addr flush dev eth0", "addr add 192.0.2.77/24 dev eth0"),
            () =>
            {
                _cable.Pi.Ip("link del eth0");
                _cable.Plug();
            },
        ];
        foreach (var (index, change) in changes.Index())
        {
            change();
            using var desk = _cable.Desk();
            _cable.Box.Shows(Fill(index + 1, 3), () => Multicast(desk, 1, Fill(index + 1, 3)));
        }
    }

    [Fact]
    public void Packets_from_an_interface_that_is_not_listed_are_counted_and_dropped()
    {
        _cable.Plug();
        _cable.Start($"{NoWeb}, 'interfaces': ['eth1']", "'pixels': 1");
        using var desk = _cable.Desk();
        Eventually(
            () => Count(Protocol.Packets.Drop.OtherInterface) > 0,
            () => _cable.Box.Log,
            () => desk.Send(SacnData(1, [1]), "192.0.2.2", 5568)
        );
        Assert.Equal(0, Count(Protocol.Packets.Drop.None));
    }

    [Fact]
    public void Groups_follow_the_config_and_the_sync_address()
    {
        _cable.Plug();
        _cable.Start(NoWeb, "'pixels': 1, 'universe': 5");
        Assert.Equal(["239.255.0.5"], Groups());
        File.WriteAllText(_cable.Box.Path, ConfigOf(NoWeb, "'pixels': 1, 'universe': 6"));
        using var desk = _cable.Desk();
        Eventually(
            () => Groups() is ["239.255.0.6", "239.255.1.0"],
            () => string.Join(' ', Groups()),
            () => desk.Send(SacnData(6, [1], sequence: ++_sequence, sync: 256), "192.0.2.2", 5568)
        );

        string[] Groups() =>
            [.. _cable.Pi.Ip("maddr show dev eth0").Split().Where(word => word.StartsWith("239.", StringComparison.Ordinal)).Order()];
    }

    [Fact]
    public void Groups_that_cannot_be_joined_are_reported_and_retried_while_unicast_works()
    {
        _cable.Plug();
        AllowGroupsPerSocket(0);
        _cable.Start($"{NoWeb}, 'interfaces': ['eth0']", "'pixels': 1");
        using var desk = _cable.Desk();

        var failing = _cable.Box.Bridge.Network.Snapshot();
        Assert.Equal(SocketError.NoBufferSpaceAvailable, Assert.Single(failing.FailedGroups).Error);
        Assert.Empty(failing.FailedPorts);
        _cable.Box.Logs("Multicast sACN does not arrive on eth0, because its groups cannot be joined");
        _cable.Box.Shows(Fill(1, 3), () => desk.Send(SacnData(1, Fill(1, 3), sequence: ++_sequence), "192.0.2.2", 5568));

        AllowGroupsPerSocket(1);
        _cable.Box.Shows(Fill(2, 3), () => Multicast(desk, 1, Fill(2, 3)));
        Eventually(() => !_cable.Box.Bridge.Network.Snapshot().HasFailures, () => "The failure is still listed.");
        Assert.True(_cable.Box.Bridge.Network.Snapshot().Revision > failing.Revision);
    }

    [Fact]
    public void Groups_are_spread_over_more_sockets_where_the_system_allows_each_fewer()
    {
        _cable.Plug();
        AllowGroupsPerSocket(2);
        _cable.Start(NoWeb, $"'pixels': {170 * 5}");

        Assert.False(_cable.Box.Bridge.Network.Snapshot().HasFailures);
        Assert.Equal(5, _cable.Pi.Ip("maddr show dev eth0").Split().Count(word => word.StartsWith("239.", StringComparison.Ordinal)));
    }

    [Fact]
    public void Sacn_over_ipv6_is_a_setting()
    {
        _cable.Plug();
        _cable.Start($"{NoWeb}, 'sacn': {{ 'ipv6': true }}", "'pixels': 1");
        _cable.Console.Ip("addr add 2001:db8::10/64 dev desk nodad");
        using var desk = _cable.Console.Run(() => new UdpClient(new IPEndPoint(IPAddress.Parse("2001:db8::10"), 0)));
        Eventually(() => _cable.Console.Ip("-6 route show table local").Contains("ff00::/8 dev desk"), () => "The link has no IPv6.");
        _cable.Box.Shows(
            Fill(6, 3),
            () => desk.Send(SacnData(1, Fill(6, 3), sequence: ++_sequence), new IPEndPoint(IPAddress.Parse("ff18::8300:1"), 5568))
        );
        _cable.Box.Logs("at 2001:db8::10 is sending");
    }

    [Fact]
    public void A_broadcast_poll_is_answered_from_the_address_that_was_asked_and_again_on_change()
    {
        _cable.Plug();
        _cable.Pi.Ip("addr add 198.51.100.2/24 brd + dev eth0");
        _cable.Console.Ip("addr add 198.51.100.10/24 brd + dev desk");
        _cable.Start(NoWeb, "'pixels': 1, 'universe': 7");
        using var replies = _cable.Console.Run(() =>
            new UdpClient(new IPEndPoint(IPAddress.Parse("198.51.100.10"), 6454)) { Client = { ReceiveTimeout = 30_000 } }
        );
        using var desk = _cable.Desk("198.51.100.10");
        var from = new IPEndPoint(0, 0);

        desk.Send(ArtPoll(flags: 0x02), "198.51.100.255", 6454);
        var reply = replies.Receive(ref from);
        Assert.Equal(
            ("198.51.100.2:6454", "198.51.100.2", "020000000001", 7, 0),
            (from.ToString(), new IPAddress(reply[10..14]).ToString(), Convert.ToHexString(reply[201..207]), reply[190], reply[182])
        );
        desk.Send(ArtDmx(7, Fill(9, 3)), "198.51.100.255", 6454);
        _cable.Box.Shows(Fill(9, 3));
        Assert.Equal(0x80, replies.Receive(ref from)[182]);
    }

    [Fact]
    public void Packets_that_the_kernel_drops_are_counted()
    {
        _cable.Plug();
        _cable.Start(NoWeb, "'pixels': 1");
        using var desk = _cable.Desk();
        _cable.Box.Bridge.Loop.Invoke(() => Array.ForEach(new int[5000], _ => desk.Send(ArtDmx(1, new byte[512]), "192.0.2.2", 6454)));
        _cable.Box.Logs("The kernel has dropped");
        Assert.InRange(_cable.Box.Bridge.Network.Snapshot().KernelDrops, 1, 5000);
    }

    private void AllowGroupsPerSocket(int count) =>
        _cable.Pi.Run(() => Tools.Run("sh", ["-c", $"echo {count} > /proc/sys/net/ipv4/igmp_max_memberships"]));

    private long Count(Protocol.Packets.Drop drop) => _cable.Box.Bridge.Receiver.Counts[Protocol.Packets.Transport.Sacn, drop];

    private void Multicast(UdpClient desk, int universe, byte[] levels) =>
        desk.Send(SacnData(universe, levels, sequence: ++_sequence), $"239.255.{universe >> 8}.{universe & 255}", 5568);
}
