using System.Globalization;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting.Systemd;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Runtime.Supervision;

/// <summary>Feeds systemd's watchdog, and gives it the line that 'systemctl status' shows.</summary>
/// <param name="watchdogPeriod">How often systemd must hear from the service. It is null when the unit has no watchdog.</param>
internal sealed class Heartbeat(ISystemdNotifier systemd, TimeSpan? watchdogPeriod, Func<bool> configHasErrors)
{
    /// <summary>systemd ignores a message that is too long, so the outputs that do not fit are left out.</summary>
    private const int LongestStatus = 900;

    public TimeSpan? WatchdogPeriod => watchdogPeriod;

    public static TimeSpan? WatchdogPeriodFromEnvironment()
    {
        var text = Environment.GetEnvironmentVariable("WATCHDOG_USEC");
        var isSet = long.TryParse(text, CultureInfo.InvariantCulture, out var microseconds) && microseconds > 0;
        return isSet ? TimeSpan.FromMicroseconds(microseconds) : null;
    }

    public void Send(BridgeSnapshot snapshot)
    {
        try
        {
            systemd.Notify(new ServiceState($"WATCHDOG=1\nSTATUS={Describe(snapshot)}"));
        }
        catch (SocketException)
        {
            // systemd is restarting, or no descriptor is free just now. The next beat will reach it.
        }
    }

    private string Describe(BridgeSnapshot snapshot)
    {
        var status = configHasErrors() ? "CONFIG HAS ERRORS, see the log; " : "";
        status += $"senders: {snapshot.Receiver.SenderCount}";
        foreach (var output in snapshot.Outputs)
        {
            // A name holds no control character, so it cannot start another line of systemd's protocol.
            var fault = output.Fault is null ? "" : " FAULT";
            var part = $"; {output.Name}:{fault} {output.Rates.In:0} fps in, {output.Rates.Out:0} out";
            if (status.Length + part.Length <= LongestStatus)
            {
                status += part;
            }
        }

        return status;
    }
}
