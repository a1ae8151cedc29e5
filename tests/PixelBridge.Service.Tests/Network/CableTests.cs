using System.Net;
using System.Net.Sockets;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Platform.Network;

namespace PixelBridge.Service.Tests;

/// <summary>What a switch, and a desk in another subnet, get from the box.</summary>
public sealed class CableTests : IDisposable
{
    private const string NoWeb = "'web': { 'enabled': false }";

    private readonly Cable _cable = new();

    public CableTests() => _cable.Pi.Run(() => Tools.Run("sh", ["-c", "echo 1 > /proc/sys/net/ipv4/igmp_qrv"]));

    public void Dispose() => _cable.Dispose();

    [Theory]
    [InlineData(2, false)]
    [InlineData(3, false)]
    [InlineData(2, true)]
    public void Groups_are_announced_again_when_the_carrier_or_an_address_comes(int igmpVersion, bool address)
    {
        _cable.Plug();
        _cable.Pi.Run(() => Set("force_igmp_version", igmpVersion));
        using var tap = StartAndTap();
        if (address)
        {
            _cable.Pi.Ip("addr add 198.51.100.2/24 dev eth0");
        }
        else
        {
            _cable.Console.Ip("link set desk down");
            Eventually(() => !_cable.Pi.Ip("link show eth0").Contains("state UP"), () => "The carrier stays.");
            _cable.Console.Ip("link set desk up");
        }

        var reports = new List<bool>();
        Eventually(
            () => reports.Count(isJoin => isJoin) >= 2,
            () => $"The join was not reported twice: {string.Join(", ", reports)}",
            () => reports.AddRange(Reports(tap))
        );
    }

    [Fact]
    public async Task A_group_that_is_arriving_is_announced_without_a_leave_or_a_lost_packet()
    {
        _cable.Plug();
        using var tap = StartAndTap();
        using var desk = _cable.Desk();
        var (sent, reports) = (0, new List<bool>());
        Send();

        // The box listens for senders only for a moment after the address comes, so the desk does not pause for it.
        var adding = Task.Run(() => _cable.Pi.Ip("addr add 198.51.100.2/24 dev eth0"));
        while (reports.Count < 2 && sent < 5_000_000)
        {
            Send();
        }

        await adding;
        Assert.Equal([true, true], reports);
        Eventually(() => Arrived() == sent, () => $"{Arrived()} of {sent} arrived.");

        void Send()
        {
            desk.Send(SacnData(1, [1], sequence: ++sent), "239.255.0.1", 5568);
            reports.AddRange(Reports(tap));
        }

        long Arrived() =>
            Enum.GetValues<Drop>().Sum(drop => _cable.Box.Bridge.Receiver.Counts[Transport.Sacn, drop])
            + _cable.Box.Bridge.Network.Snapshot().KernelDrops;
    }

    [Theory]
    [InlineData("255.255.255.255", false)]
    [InlineData("192.0.2.2", false)]
    [InlineData("192.0.2.2", true)]
    public void A_poll_from_another_subnet_is_answered_on_the_cable_or_through_its_router(string to, bool routed)
    {
        // As a router, the console's side answers ARP only for the cable's own address, and the poller is behind it.
        _cable.Plug();
        _cable.Console.Ip($"addr add 203.0.113.10/24 dev {(routed ? "lo" : "desk")}");
        _cable.Console.Run(() => Set("arp_ignore", 1) && Set("arp_announce", routed ? 2 : 0));
        _cable.Pi.Ip($"route add default via 192.0.2.{(routed ? 10 : 1)}");
        _cable.Start(NoWeb, "'pixels': 1");
        using var desk = _cable.Desk("203.0.113.10", 6454);
        var from = new IPEndPoint(0, 0);

        desk.Send(ArtPoll(), to, 6454);
        Assert.Equal([192, 0, 2, 2], desk.Receive(ref from)[10..14]);
    }

    [Fact]
    public void Announcing_is_repeated_listens_first_and_is_not_put_off_by_more_news()
    {
        var (log, now) = (new List<string>(), TimeSpan.Zero);
        var announcer = new Announcer(
            () => log.Add($"{now.TotalSeconds} listen"),
            interfaces => log.Add($"{now.TotalSeconds} announce {string.Join('+', interfaces)}")
        );
        announcer.Schedule(4, now);
        announcer.Advance(now);
        announcer.Schedule(5, TimeSpan.FromSeconds(1));
        while (announcer.NextDeadline != TimeSpan.MaxValue)
        {
            now = announcer.NextDeadline > now ? announcer.NextDeadline : now;
            announcer.Advance(now);
        }

        Assert.Equal(
            "0 listen, 1.1 announce 4+5, 1.1 listen, 2.2 announce 4+5, 4 listen, 5.1 announce 4+5, 33 listen, 34.1 announce 4+5",
            string.Join(", ", log)
        );
    }

    private static bool Set(string setting, int value)
    {
        File.WriteAllText($"/proc/sys/net/ipv4/conf/all/{setting}", $"{value}");
        return true;
    }

    /// <summary>The IGMP messages about universe 1 that have come since the last call: true for a join, false for any other.</summary>
    private static List<bool> Reports(Socket tap)
    {
        List<bool> joins = [];
        for (var packet = new byte[1500]; tap.Available > 0;)
        {
            var igmp = packet[..tap.Receive(packet)][((packet[0] & 15) * 4)..];
            if (packet[9] != (byte)ProtocolType.Igmp)
            {
                continue;
            }

            var records = igmp[0] == 0x22 ? igmp[8..].Chunk(8) : [igmp];
            joins.AddRange(records.Where(record => record is [_, _, _, _, 239, 255, 0, 1]).Select(record => record[0] is 4 or 0x16));
        }

        return joins;
    }

    /// <summary>With igmp_qrv at 1 the kernel reports each join once, and the first join's report is taken out of the way here.</summary>
    private Socket StartAndTap()
    {
        // The tap takes every IPv4 packet that comes down the cable: 0x0008 is ETH_P_IP in network order.
        var tap = _cable.Console.Run(() => new Socket(AddressFamily.Packet, SocketType.Dgram, (ProtocolType)0x0008));
        _cable.Start(NoWeb, "'pixels': 1");
        Eventually(() => Reports(tap).Contains(true), () => "The first join was not reported.");
        return tap;
    }
}
