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
    public static Command Create()
    {
        var host = new Option<string?>("--host")
        {
            Description = "The name or address in the link. Default: this machine's address, on Wi-Fi if it has one.",
            HelpName = "HOST",
        };
        var command = new Command("token", "Print the web token. On a terminal, also the page's link and its QR code.")
        {
            CommandLine.Config,
            host,
        };
        command.SetAction(result =>
        {
            var (path, writer, given) = (result.ConfigPath(), result.Out(), result.GetValue(host));
            if (given is not null && (given.Length > 253 || Uri.CheckHostName(given) == UriHostNameType.Unknown))
            {
                throw new CommandException($"--host must be a host name or an IP address, with no port, not {Words.Quote(given)}.");
            }

            var state = StateFolder.OfServiceWith(path);
            var token = Read(state);
            writer.WriteLine(token);
            if (writer.IsTerminal())
            {
                writer.WriteLine();
                ShowTheWayIn(writer, path, state, token, given);
            }
        });
        return command;
    }

    public static string Read(StateFolder state) =>
        AccessToken.Stored(state)
        ?? throw new CommandException(
            $"{state.PathOf(AccessToken.FileName)} cannot be read. The service makes it when it first starts. "
                + "For the installed service, use sudo; for one started by hand, use its user and its STATE_DIRECTORY."
        );

    /// <summary>Where a phone may find the page, the likeliest first. Addresses, because not every phone looks up .local names.</summary>
    public static string[] Hosts(IPAddress listening, IEnumerable<Link> links) =>
        listening.Equals(IPAddress.IPv6Any) || listening.Equals(IPAddress.Any)
            ?
            [
                .. links
                    .Where(link => link.IsOnANetwork)
                    .OrderBy(link => link.SavesPower is null ? 1 : 0)
                    .ThenBy(link => link.Index)
                    .SelectMany(link => link.Addresses, (_, own) => own.Address.ToString())
                    .DefaultIfEmpty($"{IPAddress.Loopback}"),
            ]
            : [$"{listening}"];

    private static void ShowTheWayIn(TextWriter writer, string path, StateFolder state, string token, string? host)
    {
        var config = ConfigKeeper.Open(path, CommandLine.Loader(), state, out _)?.StartingPlan.Config;
        if (config is not { Web.Enabled: true })
        {
            writer.WriteLine(
                config is null
                    ? "There is no link, because the config cannot be used. 'pixelbridge check' says why."
                    : "There is no link, because the config turns the page off."
            );
            return;
        }

        // The service stays on its last port while it cannot have the config's.
        var port = WebServer.LastPort(state, path) ?? config.Web.Port;
        var hosts = host is null ? Hosts(config.WebEndPoint.Address, Link.TryReadAll(out _) ?? []) : [host];
        var links = Array.ConvertAll(hosts, each => $"{new UriBuilder("http", each, port).Uri}#token={Uri.EscapeDataString(token)}");
        if (new Uri(links[0]).IsLoopback)
        {
            writer.WriteLine($"Only this machine can reach the page. This opens it, unlocked:\n{links[0]}");
            return;
        }

        // A QR code holds about 2,900 bytes, and a token that was made by hand may be longer.
        if (writer.Encoding.CodePage == Encoding.UTF8.CodePage && links[0].Length < 1000)
        {
            writer.WriteLine(string.Join('\n', QrCode.Lines(links[0], writer.TakesColor())));
        }

        writer.WriteLine($"{links[0]} opens the page, unlocked.");
        for (var index = 1; index < links.Length; index++)
        {
            writer.WriteLine($"{links[index]} (--host {hosts[index]})");
        }
    }
}
