using System.Net;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Settings, of the config or of the system, that make a box deaf although its cable is good.</summary>
internal static class NetworkCheck
{
    public static IEnumerable<Finding> OnPaper(BridgePlan plan) =>
        plan.Config.Interfaces.Where(IsAddress).Select(address => Address(address, [], plan.Config.InterfacesSetBy));

    public static IEnumerable<Finding> Of(BridgePlan plan, Link[] all, SystemFiles files)
    {
        var (names, setting) = (plan.Config.Interfaces, plan.Config.InterfacesSetBy);
        var used = all.Where(link => plan.Config.ListensOn(link.Name)).ToArray();
        var absent = names
            .Except(used.Select(link => link.Name))
            .Select(name => IsAddress(name) ? Address(name, all, setting) : Absent(name, all, setting))
            .Select(finding => used.Length == 0 ? finding with { Level = Severity.Fault } : finding);
        var working = used.Where(link => link.IsOnANetwork).ToArray();
        var bare = used.Where(link => link is { IsUp: true, CanJoin: true, Addresses: [] } && !IsBridged(link, files))
            .Select(link => NoAddress(link, files));
        return absent
            .Concat(working.Select(link => PathFilter(link, files)).Concat(working.Select(PowerSave)).Concat(bare).OfType<Finding>())
            .Concat(all.Except(used).Where(link => link.IsOnANetwork).Select(link => Unwatched(link, setting)))
            .Select(finding => finding.BlockingInputTo(plan.Outputs));
    }

    // The parser alone would take "7", which may be a name.
    private static bool IsAddress(string name) => name.Count(sign => sign is '.' or ':') >= 2 && IPAddress.TryParse(name, out _);

    private static Finding Address(string address, Link[] all, string setting) =>
        new(
            Severity.Warning,
            NetworkFindings.Topic,
            $"Nothing is received at {address}, because {setting} takes names and that is an IP address.",
            Array.Find(all, link => link.Addresses.Any(own => own.Address.ToString() == address)) is { } owner
                ? $"Write \"{Words.Printable(owner.Name)}\" in its place."
                : $"Write the name of the box's own interface ({(all.Length > 0 ? Names(all, "or") : "such as eth0")}), or remove {setting}."
        )
        {
            Key = TopKeys.Interfaces,
        };

    private static Finding Absent(string name, Link[] all, string setting) =>
        new(
            Severity.Warning,
            NetworkFindings.Topic,
            $"Nothing is received on {name}. There is no interface {name}, only {Names(all, "and")}.",
            $"If the name is wrong, mend {setting}; if not, it will be used when it appears."
        )
        {
            Key = TopKeys.Interfaces,
        };

    private static string Names(Link[] links, string conjunction) =>
        Words.List(links.Select(link => Words.Printable(link.Name)), conjunction);

    /// <summary>The groups are not joined there, so neither a switch nor the kernel passes their packets on.</summary>
    private static Finding Unwatched(Link link, string setting) =>
        new(
            Severity.Unknown,
            NetworkFindings.Topic,
            $"Whether a console sends multicast on {Words.Printable(link.Name)} cannot be seen, because {setting} leaves it out."
        );

    /// <summary>The kernel takes the higher of the interface's setting and that of "all".</summary>
    private static int? FilterMode(Link link, SystemFiles files) =>
        new[] { "all", link.Name }.Max(scope => files.ReadNumber($"/proc/sys/net/ipv4/conf/{scope}/rp_filter"));

    /// <summary>A port of a bridge or a bond has no address of its own, and needs none.</summary>
    private static bool IsBridged(Link link, SystemFiles files) => Path.Exists(files.PathOf($"/sys/class/net/{link.Name}/master"));

    /// <summary>As on a lighting network with no DHCP server. Without rp_filter, multicast and broadcast would still arrive.</summary>
    private static Finding? NoAddress(Link link, SystemFiles files) =>
        FilterMode(link, files) > 0
            ? new Finding(
                Severity.Warning,
                NetworkFindings.Topic,
                $"No console is heard on {Words.Printable(link.Name)}, because it has no IPv4 address and rp_filter is on.",
                "If the network has no DHCP server, give the box a fixed address in the console's subnet."
            )
            : null;

    /// <summary>
    /// rp_filter drops a packet whose sender has no route back: by the same interface when it is 1, by any when it is 2.
    /// </summary>
    private static Finding? PathFilter(Link link, SystemFiles files)
    {
        var mode = FilterMode(link, files);
        if (mode is null or 0 || files.Read("/proc/net/route") is not { } table)
        {
            return null;
        }

        // The columns are: interface, destination, gateway, flags, two counts, metric, mask.
        var defaults = table.Split('\n').Select(row => row.Split('\t')).Where(row => row is [not "*", _, _, _, _, _, _, "00000000", ..]);
        var name = Words.Printable(link.Name);
        return defaults.Any(row => mode != 1 || row[0] == link.Name)
            ? null
            : new Finding(
                Severity.Warning,
                NetworkFindings.Topic,
                $"A console in another subnet is not heard on {name}, because rp_filter is on and {name} has no default route.",
                $"Give the console an address in the subnet of {link.Addresses[0].Address}, or run 'sudo sysctl -w "
                    + $"net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.{name.Replace('.', '/')}.rp_filter=0' and keep that in /etc/sysctl.d."
            );
    }

    private static Finding? PowerSave(Link link) =>
        link.SavesPower != true
            ? null
            : new Finding(
                Severity.Warning,
                NetworkFindings.Topic,
                $"Data over {Words.Printable(link.Name)} may stutter or stop, because Wi-Fi power save is on.",
                $"Use a cable, or run 'sudo iw dev {Words.Printable(link.Name)} set power_save off'; "
                    + "to keep it off, set wifi.powersave to 2 on the connection with nmcli."
            );
}
