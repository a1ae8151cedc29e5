using PixelBridge.Output;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Runtime.Supervision;

/// <summary>Logs each trouble of one device once, however many outputs the device carries.</summary>
internal sealed class DeviceLog(ILogger logger)
{
    /// <summary>A device that fails again within this time still has the same fault, and does not get another log line.</summary>
    private static readonly TimeSpan RecoveredAfter = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan BetweenUnderrunWarnings = TimeSpan.FromMinutes(10);

    private Trouble? _loggedFault;
    private TimeSpan _faultSeenAt;
    private long _faultsSeen;
    private long _underrunsLogged;
    private TimeSpan _underrunsQuietUntil;

    public void Follow(DeviceSnapshot device, TimeSpan now)
    {
        FollowFaults(device, now);
        if (device.Underruns > _underrunsLogged && now >= _underrunsQuietUntil)
        {
            logger.Underran(device.Underruns - _underrunsLogged);
            _underrunsLogged = device.Underruns;
            _underrunsQuietUntil = now + BetweenUnderrunWarnings;
        }
    }

    /// <summary>Starts a sentence about the device's outputs, with the verb that fits their number.</summary>
    private static string Sentence(DeviceSnapshot device, string ofOne, string ofMany)
    {
        var names = device.Plan.Outputs.Select(output => $"\"{output.Settings.Name}\"").ToArray();
        return names.Length == 1 ? $"Output {names[0]} {ofOne}" : $"Outputs {Words.List(names, "and")} {ofMany}";
    }

    private void FollowFaults(DeviceSnapshot device, TimeSpan now)
    {
        // A fault may have come and gone since the last look.
        var fault = device.Faults == _faultsSeen ? device.Fault : device.Fault ?? device.LastFault;
        _faultsSeen = device.Faults;
        if (fault is not null)
        {
            _faultSeenAt = now;
        }

        if (fault is not null && fault != _loggedFault)
        {
            logger.OutputFailed(Sentence(device, "is not reaching its pixels", "are not reaching their pixels"), fault.Cause, fault.Cure);
            _loggedFault = fault;
        }
        else if (_loggedFault is not null && now - _faultSeenAt >= RecoveredAfter)
        {
            var news = Sentence(device, "works", "work");
            logger.OutputRecovered(news);
            _loggedFault = null;
        }
    }
}
