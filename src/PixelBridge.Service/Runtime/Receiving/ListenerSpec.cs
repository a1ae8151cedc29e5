using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>A UDP port to listen on, and the protocol that arrives there.</summary>
internal sealed record ListenerSpec(Transport Transport, int Port, bool Ipv6, bool LoopbackOnly)
{
    /// <summary>The ports that a plan needs, in the order in which they are opened.</summary>
    public static IReadOnlyList<ListenerSpec> For(BridgePlan plan)
    {
        var config = plan.Config;
        var specs = new List<ListenerSpec>();
        if (plan.DdpRanges.Count > 0)
        {
            specs.Add(new ListenerSpec(Transport.Ddp, config.DdpPort, Ipv6: false, config.IsLoopbackOnly));
        }

        if (config.ArtNet.Enabled)
        {
            specs.Add(new ListenerSpec(Transport.ArtNet, config.ArtNet.Port, Ipv6: false, config.IsLoopbackOnly));
        }

        if (config.Sacn.Enabled)
        {
            specs.Add(new ListenerSpec(Transport.Sacn, config.Sacn.Port, Ipv6: false, config.IsLoopbackOnly));
            if (config.Sacn.Ipv6)
            {
                specs.Add(new ListenerSpec(Transport.Sacn, config.Sacn.Port, Ipv6: true, config.IsLoopbackOnly));
            }
        }

        return specs;
    }
}
