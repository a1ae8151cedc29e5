using System.Net;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;

namespace PixelBridge.Service.Remote.Web;

/// <summary>Whether a config would take the page away from the one who is about to save it.</summary>
internal static class CutOff
{
    /// <summary>The page asks before it saves a config with a finding of this topic.</summary>
    public const string Topic = "cut-off";

    /// <param name="reached">The box's end of the client's connection.</param>
    /// <param name="findings">
    /// The findings about the config. While the new place cannot be had the page stays where it is, but a restart keeps only the old port: it never
    /// opens an address that the config does not name.
    /// </param>
    public static IEnumerable<Finding> Of(BridgeConfig config, IPEndPoint reached, IReadOnlyList<Finding> findings)
    {
        var (wanted, here) = (config.WebEndPoint, reached.Address.IsIPv4MappedToIPv6 ? reached.Address.MapToIPv4() : reached.Address);
        var sameAddress = PortCheck.Covers(wanted.Address, here);
        var waits = findings.Any(finding => finding.Key == TopKeys.Web);
        var lose = waits ? "You will lose this page by the next restart" : "You will lose this page";
        const string Undo = "To get it back you would have to edit the file on the box itself.";
        (string Message, string Cure)? loss =
            !config.Web.Enabled ? ("You will lose this page, because the config turns it off.", Undo)
            : !sameAddress && IPAddress.IsLoopback(wanted.Address) ? ($"{lose}, because only the box itself can reach {wanted}.", Undo)
            : !sameAddress ? ($"{lose}, because it will listen only on {wanted}.", "Be sure that you can reach that address.")
            : wanted.Port != reached.Port && !waits
                ? ($"This page will move to port {wanted.Port}.", $"Open it again at http://{new IPEndPoint(here, wanted.Port)}/.")
            : null;
        var key = config is { Web: { Enabled: true, Address: null }, IsLoopbackOnly: true }
            ? TopKeys.Interfaces
            : (Config.Reading.Key)TopKeys.Web;
        return loss is var (message, cure) ? [new Finding(Severity.Warning, Topic, message, cure) { Key = key }] : [];
    }
}
