using PixelBridge.Output;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Runtime.Devices;

/// <summary>Follows one device from outside its thread, and logs each of its troubles once, however many outputs it carries.</summary>
internal sealed class DeviceWatch
{
    /// <summary>A device that fails now and then is one fault, not one for each time.</summary>
    private static readonly TimeSpan Healed = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan BetweenUnderrunWarnings = TimeSpan.FromMinutes(10);

    private Trouble? _logged;
    private TimeSpan _faultSeenAt;
    private long _faults;
    private long _underruns;
    private TimeSpan _underrunsQuietUntil;

    public void Look(LiveDevice device, TimeSpan now, ILogger logger)
    {
        var (driver, faults) = (device.Driver, device.Driver.Faults);
        var fault = driver.Fault ?? (faults != _faults ? driver.LastFault : null);
        (_faults, _faultSeenAt) = (faults, fault is null ? _faultSeenAt : now);
        if (fault is not null && fault != _logged)
        {
            logger.OutputFailed(Subject(device, "is not reaching its pixels", "are not reaching their pixels"), fault.Cause, fault.Cure);
            _logged = fault;
        }
        else if (fault is null && _logged is not null && now - _faultSeenAt >= Healed)
        {
            var news = Subject(device, "works", "work");
            logger.OutputRecovered(news);
            _logged = null;
        }

        if (now >= _underrunsQuietUntil && driver.Underruns is var underruns && underruns > _underruns)
        {
            logger.Underran(underruns - _underruns);
            (_underruns, _underrunsQuietUntil) = (underruns, now + BetweenUnderrunWarnings);
        }
    }

    private static string Subject(LiveDevice device, string one, string many) =>
        device.Outputs is [var only]
            ? $"Output \"{only.Name}\" {one}"
            : $"Outputs {Words.List(device.Outputs.Select(output => $"\"{output.Name}\""), "and")} {many}";
}
