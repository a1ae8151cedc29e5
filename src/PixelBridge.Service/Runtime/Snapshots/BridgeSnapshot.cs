using PixelBridge.Protocol.Receiving;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Runtime.Receiving;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Runtime.Snapshots;

/// <summary>
/// The running service at one moment. It never changes, so any thread may read it. The status, the findings, the log and the control
/// service's decisions are all made from one of these.
/// </summary>
/// <param name="TakenAt">The time since the service started.</param>
/// <param name="Revision">How many plans have been applied.</param>
/// <param name="Outputs">They are in the config's order.</param>
/// <param name="Strays">The last packet on each interface that the config leaves out.</param>
/// <param name="Failures">The parts of the service that have lately met an unexpected error.</param>
internal sealed record BridgeSnapshot(
    TimeSpan TakenAt,
    BridgePlan Plan,
    int Revision,
    IReadOnlyList<OutputSnapshot> Outputs,
    IReadOnlyList<DeviceSnapshot> Devices,
    bool IsBlackedOut,
    ReceiverSnapshot Receiver,
    IReadOnlyList<Stray> Strays,
    NetworkSnapshot Network,
    ShowsSnapshot Shows,
    IReadOnlyList<PartFailure> Failures
)
{
    /// <summary>The player of the highest show that is playing on some output. It is null when no output has a show.</summary>
    public PlayerSnapshot? TopPlayer =>
        Outputs
            .OrderBy(output => output.Choice.UnderlyingIndex)
            .Select(output => output.Choice.Player)
            .OfType<PlayerRole>()
            .Select(Shows.Player)
            .FirstOrDefault(player => player.Playing is not null);
}
