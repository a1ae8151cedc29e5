using System.Net;
using PixelBridge.Output;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Diagnostics.Doctor;

namespace PixelBridge.Service.Remote.Web;

/// <summary>Warns when a config would take the page away from the person who is about to save it.</summary>
internal static class CutOff
{
    /// <summary>The page asks before it saves a config that has a finding of this topic.</summary>
    public const string Topic = "cut-off";

    private const string EditOnTheBox = "To get it back you would have to edit the file on the box itself.";

    /// <param name="reachedAt">The box's end of the client's connection.</param>
    /// <param name="findings">The other findings about the config.</param>
    /// <returns>One finding, or none if the page stays where it is.</returns>
    public static IEnumerable<Finding> Of(BridgeConfig config, IPEndPoint reachedAt, IReadOnlyList<Finding> findings)
    {
        var newPlaceIsBlocked = findings.Any(finding => finding.Key == TopKeys.Web);
        if (Describe(config, reachedAt, newPlaceIsBlocked) is not { } trouble)
        {
            return [];
        }

        var isCausedByInterfaces = config is { Web: { Enabled: true, Address: null }, IsLoopbackOnly: true };
        Key key = isCausedByInterfaces ? TopKeys.Interfaces : TopKeys.Web;
        return [new Finding(Severity.Warning, Topic, trouble.Cause, trouble.Cure) { Key = key }];
    }

    /// <param name="newPlaceIsBlocked">
    /// Whether the new address or port cannot be opened. The page then stays where it is for now. After a restart it keeps only its old
    /// port, because it never opens an address that the config does not name.
    /// </param>
    private static Trouble? Describe(BridgeConfig config, IPEndPoint reachedAt, bool newPlaceIsBlocked)
    {
        if (!config.Web.Enabled)
        {
            return new Trouble("You will lose this page, because the config turns it off.", EditOnTheBox);
        }

        var wanted = config.WebEndPoint;
        var presentAddress = reachedAt.Address.IsIPv4MappedToIPv6 ? reachedAt.Address.MapToIPv4() : reachedAt.Address;
        if (!PortCheck.Covers(wanted.Address, presentAddress))
        {
            var loss = newPlaceIsBlocked ? "You will lose this page by the next restart" : "You will lose this page";
            return IPAddress.IsLoopback(wanted.Address)
                ? new Trouble($"{loss}, because only the box itself can reach {wanted}.", EditOnTheBox)
                : new Trouble($"{loss}, because it will listen only on {wanted}.", "Be sure that you can reach that address.");
        }

        if (wanted.Port != reachedAt.Port && !newPlaceIsBlocked)
        {
            var newPlace = new IPEndPoint(presentAddress, wanted.Port);
            return new Trouble($"This page will move to port {wanted.Port}.", $"Open it again at http://{newPlace}/.");
        }

        return null;
    }
}
