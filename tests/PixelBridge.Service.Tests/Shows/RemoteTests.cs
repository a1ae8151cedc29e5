using System.Net;
using System.Net.Sockets;
using System.Text;

namespace PixelBridge.Service.Tests;

/// <summary>MultiSync over a real cable between two network namespaces.</summary>
public sealed class RemoteTests : IDisposable
{
    private static readonly IPEndPoint Group = new(IPAddress.Parse("239.70.80.80"), 32320);

    private readonly NetworkNamespace _pi = new();
    private readonly NetworkNamespace _desk = new();
    private readonly Box _box;
    private Socket? _master;

    public RemoteTests()
    {
        _box = _pi.Run(() => new Box());
        File.WriteAllBytes(_box.Folder["song.fseq"], (FseqFile.Counting(1) with { StepMs = 255 }).ToBytes());
    }

    public void Dispose()
    {
        _master?.Dispose();
        _box.Dispose();
        _pi.Dispose();
        _desk.Dispose();
    }

    [Fact]
    [Alone]
    public void On_a_cable_that_comes_late_it_says_hello_answers_discovery_and_follows_until_it_is_turned_off()
    {
        _pi.Run(() => _box.StartWith(Config("", multiSync: true)));
        PlugIn();
        var hello = NextPing();
        Assert.Equal([192, 0, 2, 2], hello[15..19]);
        Assert.StartsWith("0-2,99-104\0", Encoding.ASCII.GetString(hello[166..]));

        _master!.SendTo(MasterPackets.Discover, Group);
        Assert.Equal(hello, NextPing());
        _box.Shows([0, 0, 0, 0, 0, 0, 1, 1, 1], () => _master.SendTo(MasterPackets.Sync(0, "song.fseq"), Group));
        Assert.Equal("192.0.2.1", _box.Bridge.Snapshot().Shows.MultiSync.Master.ToString());
        _box.Shows(new byte[9], () => _master.SendTo(MasterPackets.Of(3, []), Group));

        _pi.Run(() => _box.Keeper.Save(Encoding.UTF8.GetBytes(Config("", multiSync: false)), null));
        _pi.Run(Bind).Dispose();
    }

    [Fact]
    public void A_port_that_is_taken_is_reported_and_tried_again()
    {
        using (_pi.Run(Bind))
        {
            _pi.Run(() => _box.StartWith(Config("", multiSync: true)));
            _box.Logs("UDP port 32320 is in use by another program");
            Assert.True(_box.Bridge.Snapshot().Shows.MultiSync.Trouble!.NothingCanBeFollowed);
        }

        _box.Shows([0, 0, 0, 0, 0, 0, 1, 1, 1], () => _box.Send(MasterPackets.Sync(0, "song.fseq"), 32320));
        Assert.Null(_box.Bridge.Snapshot().Shows.MultiSync.Trouble);
    }

    [Fact]
    public void A_master_on_an_interface_that_the_config_leaves_out_is_not_heard()
    {
        _pi.Run(() => _box.StartWith(Config("'interfaces': ['lo']", multiSync: true)));
        PlugIn();
        _box.Logs("\"first.fseq\"", () => _box.Send(MasterPackets.Sync(0, "first.fseq"), 32320));

        // The cable keeps packets in order, so when the witness has its own, the stray is ahead of the last in the box's socket.
        using var witness = _pi.Run(() => new UdpClient(4048));
        Eventually(
            () => witness.Available > 0,
            () => "Nothing crosses the cable.",
            () =>
                Array.ForEach(
                    [32320, 4048],
                    port => _master!.SendTo(MasterPackets.Sync(0, "stray.fseq"), IPEndPoint.Parse($"192.0.2.2:{port}"))
                )
        );
        _box.Logs("\"last.fseq\"", () => _box.Send(MasterPackets.Sync(0, "last.fseq"), 32320));
        Assert.DoesNotContain("stray.fseq", _box.Log);
    }

    [Theory]
    [InlineData("239.70.80.80")]
    [InlineData("255.255.255.255")]
    [InlineData("192.0.2.2")]
    public void A_master_in_another_subnet_is_answered_on_the_cable(string to)
    {
        _pi.Run(() => _box.StartWith(Config("", multiSync: true)));
        PlugIn();
        var hello = NextPing();
        _pi.Ip("route add default via 192.0.2.99");
        _desk.Ip("addr add 203.0.113.10/24 dev desk");
        using var asker = _desk.Run(() => new UdpClient(IPEndPoint.Parse("203.0.113.10:0")) { EnableBroadcast = true });
        Eventually(Answered, () => "No answer came.", () => asker.Send(MasterPackets.Discover, to, 32320));

        // The desk hears its own broadcasts too.
        bool Answered() => _master!.Available > 0 && (NextPing().SequenceEqual(hello) || Answered());
    }

    private static Socket Bind()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp) { ReceiveTimeout = 30_000 };
        socket.Bind(new IPEndPoint(IPAddress.Any, 32320));
        return socket;
    }

    private string Config(string top, bool multiSync) =>
        ConfigOf(top, "'segments': [{ 'pixels': 2, 'universe': 1, 'showChannel': 100 }, { 'pixels': 1, 'universe': 2, 'showChannel': 1 }]")
            .WithShows($"'folder': '{_box.Folder.Path}', 'multiSync': '{multiSync}'");

    private void PlugIn()
    {
        _desk.Ip($"link add desk type veth peer name eth0 netns {_pi.Id}", "addr add 192.0.2.1/24 dev desk", "link set desk up");
        _master = _desk.Run(Bind);
        var own = IPAddress.Parse("192.0.2.1");
        _master.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.AddMembership, new MulticastOption(Group.Address, own));
        _master.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.MulticastInterface, own.GetAddressBytes());
        _master.MulticastLoopback = false;
        _pi.Ip("addr add 192.0.2.2/24 dev eth0", "link set eth0 up");
    }

    private byte[] NextPing()
    {
        var packet = new byte[512];
        return packet[.._master!.Receive(packet)];
    }
}
