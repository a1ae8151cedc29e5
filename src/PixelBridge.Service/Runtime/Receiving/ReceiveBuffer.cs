using PixelBridge.Service.Config;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>How much the kernel must be able to hold for one of our sockets, in bytes, on the scale of net.core.rmem_max.</summary>
internal static class ReceiveBuffer
{
    /// <summary>Even a small patch asks for this much, because the broadcast universes of other nodes wait in the same buffer.</summary>
    public const int LeastAskedFor = 1024 * 1024;

    /// <summary>The buffer must hold two frames from each of two senders.</summary>
    private const int FramesHeld = 4;

    /// <summary>A packet costs the kernel up to this much, whatever its size.</summary>
    private const int KernelBytesPerPacket = 2304;

    private const int ChannelsPerDdpPacket = 1440;

    public static int NeededFor(BridgePlan plan)
    {
        var ddpPackets = plan.DdpRanges.Sum(range => range.Length) / ChannelsPerDdpPacket;
        var packetsPerFrame = Math.Max(plan.Universes.Count, ddpPackets);

        // The kernel doubles what it is asked for.
        return packetsPerFrame * FramesHeld * KernelBytesPerPacket / 2;
    }

    public static string Cure(int needed) =>
        $"Run 'sudo sysctl -w net.core.rmem_max={Math.Max(needed, LeastAskedFor)}', "
        + "and put that setting in a file in /etc/sysctl.d to keep it.";
}
