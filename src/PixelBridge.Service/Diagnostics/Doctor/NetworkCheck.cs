using System.Net;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Looks for settings, in the config or in the system, that keep packets from arriving although the cable is good.</summary>
internal static class NetworkCheck
{
    private const string Topic = NetworkFindings.Topic;

    /// <summary>The values of the kernel's rp_filter, which drops a packet when there is no route back to its sender.</summary>
    private enum ReversePathFilter
    {
        Off = 0,

        /// <summary>The route back must use the interface that the packet came in by.</summary>
        Strict = 1,

        /// <summary>The route back may use any interface.</summary>
        Loose = 2,
    }

    /// <summary>Gives the findings that hold whatever interfaces the machine has.</summary>
    public static IEnumerable<Finding> OfConfigAlone(BridgePlan plan) =>
        plan.Config.Interfaces.Where(IsIpAddress).Select(address => OfAddressGivenAsName(address, [], plan.Config.InterfacesSetBy));

    public static IEnumerable<Finding> Of(BridgePlan plan, Link[] all, SystemFiles files)
    {
        var setting = plan.Config.InterfacesSetBy;
        var used = Array.FindAll(all, link => plan.Config.ListensOn(link.Name));
        var findings = new List<Finding>();
        foreach (var name in plan.Config.Interfaces.Except(used.Select(link => link.Name)))
        {
            var finding = IsIpAddress(name) ? OfAddressGivenAsName(name, all, setting) : OfMissingInterface(name, all, setting);
            findings.Add(used.Length == 0 ? finding with { Level = Severity.Fault } : finding);
        }

        var connected = Array.FindAll(used, link => link.IsOnANetwork);
        findings.AddRange(connected.Where(link => DropsOtherSubnets(link, files)).Select(OfOtherSubnetsDropped));
        findings.AddRange(connected.Where(link => link.SavesPower == true).Select(OfPowerSave));
        findings.AddRange(used.Where(link => DropsAllForLackOfAddress(link, files)).Select(OfNoAddress));
        findings.AddRange(all.Except(used).Where(link => link.IsOnANetwork).Select(link => OfInterfaceLeftOut(link, setting)));
        return findings.Select(finding => finding.BlockingInputTo(plan.Outputs));
    }

    /// <summary>The separators are counted first, because the parser alone would accept "7", which may be an interface's name.</summary>
    private static bool IsIpAddress(string name) => name.Count(sign => sign is '.' or ':') >= 2 && IPAddress.TryParse(name, out _);

    private static Finding OfAddressGivenAsName(string address, Link[] all, string setting)
    {
        var message = $"Nothing is received at {address}, because {setting} takes names and that is an IP address.";
        var owner = Array.Find(all, link => link.Addresses.Any(own => own.Address.ToString() == address));
        var choices = all.Length > 0 ? ListNames(all, "or") : "such as eth0";
        var cure = owner is null
            ? $"Write the name of the box's own interface ({choices}), or remove {setting}."
            : $"Write \"{Words.Printable(owner.Name)}\" in its place.";
        return new Finding(Severity.Warning, Topic, message, cure) { Key = TopKeys.Interfaces };
    }

    private static Finding OfMissingInterface(string name, Link[] all, string setting)
    {
        var message = $"Nothing is received on {name}. There is no interface {name}, only {ListNames(all, "and")}.";
        var cure = $"If the name is wrong, mend {setting}; if not, it will be used when it appears.";
        return new Finding(Severity.Warning, Topic, message, cure) { Key = TopKeys.Interfaces };
    }

    private static string ListNames(Link[] links, string conjunction) =>
        Words.List(links.Select(link => Words.Printable(link.Name)), conjunction);

    /// <summary>We join no multicast groups on such an interface, so neither a switch nor the kernel passes their packets on.</summary>
    private static Finding OfInterfaceLeftOut(Link link, string setting) =>
        new(
            Severity.Unknown,
            Topic,
            $"Whether a console sends multicast on {Words.Printable(link.Name)} cannot be seen, because {setting} leaves it out."
        );

    /// <summary>The kernel takes the higher of the interface's own setting and that of "all".</summary>
    private static ReversePathFilter FilterOf(Link link, SystemFiles files)
    {
        var forAll = files.ReadNumber("/proc/sys/net/ipv4/conf/all/rp_filter") ?? 0;
        var forLink = files.ReadNumber($"/proc/sys/net/ipv4/conf/{link.Name}/rp_filter") ?? 0;
        return (ReversePathFilter)Math.Max(forAll, forLink);
    }

    /// <summary>
    /// An interface has no address on a lighting network with no DHCP server. Without rp_filter, multicast and broadcast would still
    /// arrive on it.
    /// </summary>
    private static bool DropsAllForLackOfAddress(Link link, SystemFiles files)
    {
        if (link is not { IsUp: true, CanJoin: true, Addresses: [] })
        {
            return false;
        }

        // A port of a bridge or a bond has no address of its own, and needs none.
        var isBridged = Path.Exists(files.PathOf($"/sys/class/net/{link.Name}/master"));
        return !isBridged && FilterOf(link, files) != ReversePathFilter.Off;
    }

    private static Finding OfNoAddress(Link link) =>
        new(
            Severity.Warning,
            Topic,
            $"No console is heard on {Words.Printable(link.Name)}, because it has no IPv4 address and rp_filter is on.",
            "If the network has no DHCP server, give the box a fixed address in the console's subnet."
        );

    private static bool DropsOtherSubnets(Link link, SystemFiles files)
    {
        var filter = FilterOf(link, files);
        if (filter == ReversePathFilter.Off || files.Read("/proc/net/route") is not { } routeTable)
        {
            return false;
        }

        var withDefaultRoute = InterfacesWithDefaultRoute(routeTable);
        var hasRouteBack = filter == ReversePathFilter.Strict ? withDefaultRoute.Contains(link.Name) : withDefaultRoute.Length > 0;
        return !hasRouteBack;
    }

    private static string[] InterfacesWithDefaultRoute(string routeTable)
    {
        const int InterfaceColumn = 0;
        const int MaskColumn = 7;

        // A route that leads nowhere, such as a blackhole, has "*" for its interface.
        var rows = routeTable.Split('\n').Select(row => row.Split('\t'));
        var defaultRoutes = rows.Where(row => row.Length > MaskColumn && row[MaskColumn] == "00000000");
        return [.. defaultRoutes.Select(row => row[InterfaceColumn]).Where(name => name != "*")];
    }

    private static Finding OfOtherSubnetsDropped(Link link)
    {
        var name = Words.Printable(link.Name);

        // In a sysctl's name, the dot of an interface such as eth0.10 is written as a slash.
        var nameInSysctl = name.Replace('.', '/');
        return new Finding(
            Severity.Warning,
            Topic,
            $"A console in another subnet is not heard on {name}, because rp_filter is on and {name} has no default route.",
            $"Give the console an address in the subnet of {link.Addresses[0].Address}, or run 'sudo sysctl -w "
                + $"net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.{nameInSysctl}.rp_filter=0' and keep that in /etc/sysctl.d."
        );
    }

    private static Finding OfPowerSave(Link link)
    {
        var name = Words.Printable(link.Name);
        return new Finding(
            Severity.Warning,
            Topic,
            $"Data over {name} may stutter or stop, because Wi-Fi power save is on.",
            $"Use a cable, or run 'sudo iw dev {name} set power_save off'; "
                + "to keep it off, set wifi.powersave to 2 on the connection with nmcli."
        );
    }
}
