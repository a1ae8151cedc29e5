using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.MultiSync;
using PixelBridge.Service.Shows.Playback;
using PixelBridge.Service.Shows.Recording;

namespace PixelBridge.Service.Runtime.Snapshots;

/// <summary>The players, the recorder and the MultiSync remote at one moment.</summary>
/// <param name="Recording">The recording that is being made, or else the last one. It is null if there has been none.</param>
/// <param name="StuckFolders">The folders whose disks have not answered a request or the recorder.</param>
internal sealed record ShowsSnapshot(
    ShowFolder Folder,
    IReadOnlyList<PlayerSnapshot> Players,
    MultiSyncSnapshot MultiSync,
    RecordingState? Recording,
    IReadOnlyList<StuckFolder> StuckFolders
)
{
    public PlayerSnapshot Player(PlayerRole role) => Players.First(player => player.Role == role);
}
