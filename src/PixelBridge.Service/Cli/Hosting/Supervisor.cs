using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Cli.Hosting;

/// <summary>
/// Looks over the hot threads about twice a second, and does their logging and their reporting to systemd. It touches no disk.
/// </summary>
internal sealed class Supervisor(Bridge bridge, Heartbeat? heartbeat, Func<bool> configIsBad, ILogger logger)
{
    private static readonly TimeSpan UsualInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan BetweenDropWarnings = TimeSpan.FromMinutes(1);

    private readonly SenderLog _senders = new(bridge.Events, logger);
    private readonly HashSet<Transport> _damageLogged = [];
    private int _rounds = -1;
    private long _dropsLogged;
    private TimeSpan _dropsQuietUntil;

    public TimeSpan Interval => heartbeat?.Watchdog / 4 is { } needed && needed < UsualInterval ? needed : UsualInterval;

    public void Tick()
    {
        var now = bridge.Clock.Now;
        bridge.FitToTests();
        bridge.Shows.Remote?.StartIfNeeded();
        _senders.Flush(bridge.Plan, now);
        foreach (var device in bridge.Devices)
        {
            device.Watch.Look(device, now, logger);
        }

        foreach (var output in bridge.Outputs)
        {
            output.Watch.Look(output, now, logger);
        }

        var packets = bridge.Receiver.Counts.Snapshot();
        foreach (var transport in Enum.GetValues<Transport>())
        {
            if (!_damageLogged.Contains(transport) && packets.Damaged(transport) > 0)
            {
                _damageLogged.Add(transport);
                logger.DamagedPackets(Words.Name(transport));
            }
        }

        if (now >= _dropsQuietUntil && bridge.Network.Snapshot().KernelDrops is var drops && drops > _dropsLogged)
        {
            logger.KernelDropped(drops - _dropsLogged);
            (_dropsLogged, _dropsQuietUntil) = (drops, now + BetweenDropWarnings);
        }

        if (heartbeat is not null)
        {
            // The watchdog is fed only if the receive loop has come round since it was last nudged.
            var rounds = bridge.Loop.Iterations;
            heartbeat.Send(bridge, alive: rounds != _rounds, configIsBad());
            _rounds = rounds;
            bridge.Loop.Nudge();
        }
    }
}
