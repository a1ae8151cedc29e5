using System.CommandLine;
using System.Net;
using System.Text;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Remote.Web;

namespace PixelBridge.Service.Cli.Commands;

internal static class TokenCommand
{
    private const int LongestHostName = 253;

    /// <summary>A QR code holds about 2,900 bytes at most, and a token that was made by hand may be longer than that.</summary>
    private const int LinkTooLongForQrCode = 1000;

    private static readonly Option<string?> Host = new("--host")
    {
        Description = "The name or address in the link. Default: this machine's address, on Wi-Fi if it has one.",
        HelpName = "HOST",
    };

    public static Command Create()
    {
        var command = new Command("token", "Print the web token. On a terminal, also the page's link and its QR code.")
        {
            CommandLine.Config,
            Host,
        };
        command.SetAction(Run);
        return command;
    }

    public static string Read(StateFolder state) =>
        AccessToken.Stored(state)
        ?? throw new CommandException(
            $"{state.PathOf(AccessToken.FileName)} cannot be read. The service makes it when it first starts. "
                + "For the installed service, use sudo; for one started by hand, use its user and its STATE_DIRECTORY."
        );

    /// <summary>
    /// Lists the addresses at which a phone may find the page, with the likeliest first. It gives no host name, because not every
    /// phone can look up .local names.
    /// </summary>
    public static string[] Hosts(IPAddress listening, IEnumerable<Link> links)
    {
        if (!listening.Equals(IPAddress.IPv6Any) && !listening.Equals(IPAddress.Any))
        {
            return [$"{listening}"];
        }

        var wiFiFirst = links.Where(link => link.IsOnANetwork).OrderByDescending(IsWiFi).ThenBy(link => link.Index);
        var addresses = wiFiFirst.SelectMany(link => link.Addresses).Select(own => own.Address.ToString());
        return [.. addresses.DefaultIfEmpty($"{IPAddress.Loopback}")];
    }

    /// <summary>Only a Wi-Fi interface has a power save setting.</summary>
    private static bool IsWiFi(Link link) => link.SavesPower is not null;

    private static void Run(ParseResult result)
    {
        var host = result.GetValue(Host);
        if (host is not null && (host.Length > LongestHostName || Uri.CheckHostName(host) == UriHostNameType.Unknown))
        {
            throw new CommandException($"--host must be a host name or an IP address, with no port, not {Words.Quote(host)}.");
        }

        var path = result.ConfigPath();
        var state = StateFolder.OfServiceWith(path);
        var token = Read(state);
        var writer = result.Out();
        writer.WriteLine(token);
        if (writer.IsTerminal())
        {
            writer.WriteLine();
            WriteLinks(writer, path, state, token, host);
        }
    }

    private static void WriteLinks(TextWriter writer, string path, StateFolder state, string token, string? givenHost)
    {
        var config = ConfigKeeper.Open(path, CommandLine.Loader(), state, out _)?.StartingPlan.Config;
        if (config is null)
        {
            writer.WriteLine("There is no link, because the config cannot be used. 'pixelbridge check' says why.");
            return;
        }

        if (!config.Web.Enabled)
        {
            writer.WriteLine("There is no link, because the config turns the page off.");
            return;
        }

        // The service stays on its last port for as long as it cannot have the one in the config.
        var port = WebServer.LastPort(state, path) ?? config.Web.Port;
        var hosts = givenHost is null ? Hosts(config.WebEndPoint.Address, Link.TryReadAll(out _) ?? []) : [givenHost];
        var link = LinkTo(hosts[0]);
        if (new Uri(link).IsLoopback)
        {
            writer.WriteLine("Only this machine can reach the page. This opens it, unlocked:");
            writer.WriteLine(link);
            return;
        }

        // The QR code is drawn with block characters, which need UTF-8.
        if (writer.Encoding.CodePage == Encoding.UTF8.CodePage && link.Length < LinkTooLongForQrCode)
        {
            writer.WriteLine(string.Join('\n', QrCode.Lines(link, writer.SupportsColor())));
        }

        writer.WriteLine($"{link} opens the page, unlocked.");
        foreach (var otherHost in hosts.Skip(1))
        {
            writer.WriteLine($"{LinkTo(otherHost)} (--host {otherHost})");
        }

        string LinkTo(string host) => $"{new UriBuilder("http", host, port).Uri}#token={Uri.EscapeDataString(token)}";
    }
}
