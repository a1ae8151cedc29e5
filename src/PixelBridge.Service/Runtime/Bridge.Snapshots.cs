using PixelBridge.Protocol.Receiving;
using PixelBridge.Service.Runtime.Choosing;
using PixelBridge.Service.Runtime.Devices;
using PixelBridge.Service.Runtime.Receiving;
using PixelBridge.Service.Runtime.Snapshots;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Runtime;

/// <summary>This part of the bridge makes the copies that readers get.</summary>
internal sealed partial class Bridge : IBridgeReader
{
    public BridgeSnapshot Snapshot()
    {
        // The receiving thread copies only what it alone may read. The rest is gathered here, where it delays no packet.
        var revision = Revision;
        var state = Loop.Invoke(CopyReceivingState);
        var network = Network.Snapshot();
        var outputs = state.Running.Outputs.Select(
            (output, index) =>
                new OutputSnapshot(
                    output.Plan,
                    state.Choices[index],
                    output.Driver.Fault,
                    OutputTotals.Of(output.Engine.Counters),
                    state.Rates[index],
                    output.CopyPixels()
                )
        );
        return new BridgeSnapshot(
            state.Receiver.TakenAt,
            state.Running.Plan,
            revision,
            [.. outputs],
            [.. state.Running.Devices.Select(DeviceSnapshot.Of)],
            state.IsBlackedOut,
            state.Receiver,
            [.. state.Strays.Where(stray => !network.TakenInterfaces.Takes(stray.Origin.Interface))],
            network,
            Shows.Snapshot(state.Players),
            _guard.RecentFailures()
        );
    }

    public PixelsSnapshot SnapshotPixels() =>
        new(Revision, [.. Outputs.Select(output => new OutputPixels(output.Plan, output.CopyPixels()))]);

    public byte[]? CopyLevels(int universe) =>
        Loop.Invoke(() => Array.Find(Receiver.Universes, feed => feed.Universe.Number == universe)?.Levels.ToArray());

    private ReceivingState CopyReceivingState()
    {
        var now = _clock.Now;
        return new ReceivingState(
            _running,
            [.. _chooser.Outputs.Select(output => output.Chooser.Snapshot(now))],
            [.. Outputs.Select(output => output.Meter.Read(output.Engine.Counters, now))],
            _chooser.Sources.Blackout.IsOn,
            Receiver.Snapshot(now),
            Loop.Arrivals.CopyStrays(),
            [.. Shows.Players.All.Select(player => player.Snapshot())]
        );
    }

    /// <param name="Choices">These, and the rates, are in the order of the built plan's outputs.</param>
    private sealed record ReceivingState(
        BuiltPlan Running,
        ChoiceSnapshot[] Choices,
        FrameRates[] Rates,
        bool IsBlackedOut,
        ReceiverSnapshot Receiver,
        IReadOnlyList<Stray> Strays,
        PlayerSnapshot[] Players
    );
}
