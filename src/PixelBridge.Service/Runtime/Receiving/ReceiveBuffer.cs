using PixelBridge.Service.Config;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>How much the kernel must be able to hold for us, on the scale of net.core.rmem_max.</summary>
internal static class ReceiveBuffer
{
    /// <summary>Asked for even by a small patch: other nodes' broadcast universes queue here too.</summary>
    public const int Generous = 1024 * 1024;

    /// <summary>
    /// Two frames from each of two senders. A packet costs the kernel up to 2,304 bytes whatever its size,
    /// and the kernel doubles what it is asked for.
    /// </summary>
    public static int NeededFor(BridgePlan plan) =>
        Math.Max(plan.Universes.Count, plan.DdpRanges.Sum(range => range.Length) / 1440) * 4 * 2304 / 2;

    public static string Cure(int needed) =>
        $"Run 'sudo sysctl -w net.core.rmem_max={Math.Max(needed, Generous)}', and put that setting in a file in /etc/sysctl.d to keep it.";
}
