using System.Net;
using System.Net.Sockets;
using System.Text;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Logging;

namespace PixelBridge.Service.Remote.Web;

/// <summary>
/// Keeps the page where the config says. It leaves an address only once it has the next, so an edit cannot leave the box without
/// a page. A port that cannot be had, or a move to another, never touches the lights.
/// </summary>
internal sealed class WebServer(WebContext context, StateFolder state) : IDisposable
{
    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(2);

    private WebListener? _open;
    private BridgePlan? _followed;
    private TimeSpan _retryAt;

    /// <summary>The port that the page last had with this config file, which it falls back on after a restart.</summary>
    public static int? LastPort(StateFolder state, string configPath) =>
        ushort.TryParse(state.Read(PortFile(configPath)), out var port) && port > 0 ? port : null;

    /// <summary>Opens, moves or closes the port if the config has changed, or tries again if it could not be had.</summary>
    public void FollowConfig()
    {
        var (plan, now) = (context.Bridge.Plan, context.Bridge.Clock.Now);
        if (ReferenceEquals(plan, _followed) && (context.Verdict.WebTrouble is null || now < _retryAt))
        {
            return;
        }

        var wanted = plan.Config.WebEndPoint;
        Finding? trouble = null;
        (_followed, _retryAt) = (plan, now + Retry);
        if (!plan.Config.Web.Enabled)
        {
            _ = _open?.CloseAsync();
            _open = null;
        }
        else if (!wanted.Equals(_open?.EndPoint) && MoveTo(wanted) is { } error)
        {
            if (_open is null && LastPort(state, context.Config.Path) is { } port)
            {
                MoveTo(new IPEndPoint(wanted.Address, port));
            }

            trouble = NetworkFindings.Web(wanted, error.SocketErrorCode);
            trouble = _open is null
                ? trouble
                : trouble with
                {
                    Cure = $"{trouble.Cure} Meanwhile the page stays at {Shown(_open.EndPoint)}.",
                };
        }

        context.Verdict.WebTrouble = trouble;
    }

    public void Dispose() => _open?.CloseAsync().Wait(2 * WebListener.Farewell);

    private static string PortFile(string configPath) => StateFolder.NameFor("web-port", configPath);

    private static string Shown(IPEndPoint endPoint) =>
        endPoint.Address.Equals(IPAddress.IPv6Any) ? $"{Environment.MachineName}:{endPoint.Port}" : endPoint.ToString();

    /// <returns>Why it could not, in which case the page stays where it is.</returns>
    private SocketException? MoveTo(IPEndPoint endPoint)
    {
        var old = _open;
        try
        {
            _open = new WebListener(endPoint, old, context);
        }
        catch (SocketException error)
        {
            return error;
        }

        _ = old?.CloseAsync();
        context.Logger.WebListening(Shown(endPoint));

        // A state folder that cannot be written has been logged already, for the token.
        _ = state.Write(PortFile(context.Config.Path), Encoding.ASCII.GetBytes($"{endPoint.Port}\n"));
        return null;
    }
}
