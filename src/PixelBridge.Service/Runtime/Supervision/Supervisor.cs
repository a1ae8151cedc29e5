using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Receiving;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Runtime.Supervision;

/// <summary>
/// Does for the hot threads what they may not do themselves: it writes their log lines, and reports to systemd. It touches no disk.
/// </summary>
/// <param name="heartbeat">It is null when systemd is not listening.</param>
internal sealed class Supervisor(Bridge bridge, Heartbeat? heartbeat, TimeProvider time, FailureGuard guard, ILogger logger)
    : PeriodicService(new ServicePart("the supervisor", LightsNeedIt: false), IntervalFor(heartbeat), time, guard)
{
    private static readonly TimeSpan UsualInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan BetweenDropWarnings = TimeSpan.FromMinutes(1);

    private readonly SenderLog _senderLog = new(bridge.Events, logger);
    private readonly LossLog _lossLog = new(logger);
    private readonly HashSet<Transport> _damageLogged = [];
    private Dictionary<string, DeviceLog> _deviceLogs = [];
    private long _dropsLogged;
    private TimeSpan _dropsQuietUntil;

    public override void Step()
    {
        // Only the receiving thread can make a snapshot. So if that thread is stuck, the watchdog is not fed, and systemd restarts us.
        var snapshot = bridge.Snapshot();
        heartbeat?.Send(snapshot);

        _senderLog.Flush(snapshot.Plan, snapshot.TakenAt);
        _lossLog.Follow(snapshot.Outputs);
        LogDevices(snapshot);
        LogDamagedPackets(snapshot);
        LogKernelDrops(snapshot);

        if (snapshot.Outputs.Any(output => output.Choice.Test is not null || output.Plan.Settings.ExtraTestPixels > 0))
        {
            bridge.FitFramesToTests();
        }

        bridge.RetryShows();
    }

    /// <summary>The watchdog is fed four times in each of its periods, so that one late step does not restart the service.</summary>
    private static TimeSpan IntervalFor(Heartbeat? heartbeat) =>
        heartbeat?.WatchdogPeriod is { } period ? Times.Earlier(period / 4, UsualInterval) : UsualInterval;

    private void LogDevices(BridgeSnapshot snapshot)
    {
        _deviceLogs = snapshot
            .Devices.Select(device => device.Plan.Name)
            .ToDictionary(name => name, name => _deviceLogs.GetValueOrDefault(name) ?? new DeviceLog(logger));
        foreach (var device in snapshot.Devices)
        {
            _deviceLogs[device.Plan.Name].Follow(device, snapshot.TakenAt);
        }
    }

    private void LogDamagedPackets(BridgeSnapshot snapshot)
    {
        foreach (var transport in Enum.GetValues<Transport>())
        {
            if (snapshot.Receiver.Packets.Damaged(transport) > 0 && _damageLogged.Add(transport))
            {
                logger.DamagedPackets(Words.Name(transport));
            }
        }
    }

    private void LogKernelDrops(BridgeSnapshot snapshot)
    {
        var drops = snapshot.Network.KernelDrops;
        if (drops > _dropsLogged && snapshot.TakenAt >= _dropsQuietUntil)
        {
            logger.KernelDropped(drops - _dropsLogged);
            _dropsLogged = drops;
            _dropsQuietUntil = snapshot.TakenAt + BetweenDropWarnings;
        }
    }
}
