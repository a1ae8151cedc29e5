using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>A mapped universe, with what consoles are told about the outputs behind it.</summary>
/// <param name="UsedSlots">
/// How many slots the outputs take, counted from the first. A sender does not win by later slots, so a backup that sends 512 slots is
/// still outranked by a main desk that sends 510.
/// </param>
internal sealed record UniversePlan(
    Universe Universe,
    Failsafe Failsafe = Failsafe.Hold,
    int TopFrameRate = 0,
    int UsedSlots = Universe.Slots
);

/// <summary>What the outputs do on loss of data. The numbers are those of ArtPollReply's Status3.</summary>
internal enum Failsafe
{
    Hold = 0,
    Zero = 1,

    /// <summary>This is Art-Net's name for a stored look. Here it is the onLoss colour.</summary>
    Scene = 3,
}
