using PixelBridge.Output.Boards;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Network;

namespace PixelBridge.Service.Tests;

/// <summary>The causes of silence on a good cable are named.</summary>
public sealed class SilenceTests : IDisposable
{
    private static readonly Link Wired = new("eth0", 2, [], true, [new(HostAddress.FromV4(0xC0000202), HostAddress.FromV4(0xFFFFFF00))])
    {
        IsUp = true,
    };

    private readonly TempFolder _root = new();

    public void Dispose() => _root.Dispose();

    [Theory]
    [InlineData("'192.0.2.2'", "Fault", "Write \"eth0\" in its place.")]
    [InlineData("'192.0.2.99'", "Fault", "own interface (eth0)")]
    [InlineData("'eth0', 'fe80::1'", "Warning", "is an IP address")]
    [InlineData("'eth0.7'", "Fault", "There is no interface eth0.7, only eth0.")]
    public void An_entry_of_interfaces_that_names_none_is_explained(string names, string level, string words)
    {
        var finding = Assert.Single(Check($"'interfaces': [{names}]", Wired), finding => finding.Level >= Severity.Warning);
        Assert.Equal(level, $"{finding.Level}");
        Assert.Contains(words, $"{finding}");
    }

    [Theory]
    [InlineData(0, 0, null, false)]
    [InlineData(0, 2, null, true)]
    [InlineData(1, 0, null, true)]
    [InlineData(1, 1, "eth0", false)]
    [InlineData(1, 1, "wlan0", true)]
    [InlineData(1, 2, "wlan0", false)]
    public void The_path_filter_is_named_when_it_has_no_way_back(int all, int own, string? defaultRoute, bool named)
    {
        _root.Write("proc/sys/net/ipv4/conf/all/rp_filter", $"{all}\n");
        _root.Write("proc/sys/net/ipv4/conf/eth0/rp_filter", $"{own}\n");
        _root.Write(
            "proc/net/route",
            "Iface\tDestination\tGateway \tFlags\tRefCnt\tUse\tMetric\tMask\t\tMTU\tWindow\tIRTT\neth0\t000200C0\t00000000\t0001\t0\t0\t0\t00FFFFFF\t0\t0\t0\n"
                + (defaultRoute is null ? "" : $"{defaultRoute}\t00000000\t010200C0\t0003\t0\t0\t0\t00000000\t0\t0\t0\n")
        );
        Assert.Equal(named, Check("", Wired).Any(finding => finding.Cure.Contains("conf.eth0.rp_filter=0")));
    }

    [Fact]
    public void A_cable_with_no_address_is_named_when_the_path_filter_makes_it_deaf()
    {
        var bare = Wired with { Addresses = [] };
        Assert.Empty(Check("", bare));
        _root.Write("proc/sys/net/ipv4/conf/eth0/rp_filter", "2\n");
        Assert.StartsWith("No console is heard on eth0, because it has no IPv4 address", Assert.Single(Check("", bare)).Message);
        Assert.Empty(Check("", bare with { IsUp = false }));
        _root.Write("sys/class/net/eth0/master", "");
        Assert.Empty(Check("", bare));
    }

    [Fact]
    public void Power_save_is_named_only_on_wifi_that_is_in_use()
    {
        var wifi = Wired with { Name = "wlan0", SavesPower = true };
        Assert.Contains("iw dev wlan0 set power_save off", Assert.Single(Check("", Wired, wifi)).Cure);
        Assert.StartsWith(
            "Whether a console sends multicast on wlan0 cannot be seen",
            Assert.Single(Check("'interfaces': ['eth0']", Wired, wifi)).Message
        );
        Assert.Empty(Check("", wifi with { IsUp = false }, wifi with { SavesPower = false }));
    }

    [Theory]
    [InlineData("eth1", "Data arrives on eth0 and is dropped, because \"interfaces\" leaves eth0 out. If the Art-Net from 192.0.2.10")]
    [InlineData("lo", "No console on the network is heard, because \"interfaces\" leaves eth0 out.")]
    public void Data_on_an_interface_that_is_left_out_is_named(string listed, string words)
    {
        using var cable = new Cable();
        cable.Plug();
        cable.Start($"'interfaces': ['{listed}']", "'pixels': 1");
        using var desk = cable.Desk();
        cable.Box.Logs(words, () => desk.Send(ArtDmx(1, [1, 1]), "192.0.2.2", 6454));
    }

    private Finding[] Check(string top, params Link[] links) =>
        [.. NetworkCheck.Of(PlanOf(ConfigOf(top, "'pixels': 1")), links, new SystemFiles(_root.Path))];
}
