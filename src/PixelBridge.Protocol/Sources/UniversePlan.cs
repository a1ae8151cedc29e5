using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>A mapped universe, with what consoles are told about the outputs behind it.</summary>
/// <param name="UsedSlots">No output takes a later one. A backup that sends 512 slots under a main desk's 510 is outranked all the same.</param>
internal sealed record UniversePlan(
    Universe Universe,
    Failsafe Failsafe = Failsafe.Hold,
    int TopFrameRate = 0,
    int UsedSlots = Universe.Slots
);

/// <summary>What the outputs do on loss of data, numbered as in ArtPollReply's Status3.</summary>
internal enum Failsafe
{
    Hold = 0,
    Zero = 1,
    Scene = 3,
}
