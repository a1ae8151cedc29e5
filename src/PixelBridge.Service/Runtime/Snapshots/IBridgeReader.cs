using PixelBridge.Service.Config;

namespace PixelBridge.Service.Runtime.Snapshots;

/// <summary>All that a reader may have of the running service. Everything that it gives is immutable, and any thread may call it.</summary>
internal interface IBridgeReader
{
    /// <summary>The config that is running.</summary>
    BridgePlan Plan { get; }

    /// <summary>It waits for the receiving thread, which answers between two packets.</summary>
    BridgeSnapshot Snapshot();

    PixelsSnapshot SnapshotPixels();

    /// <returns>A copy of a universe's merged levels, or null if the config does not use that universe.</returns>
    byte[]? CopyLevels(int universe);
}
